/* What the Alvis compiler uses of expat; see expat.c. */
#ifndef VT_WEB_EXPAT_H
#define VT_WEB_EXPAT_H

#include <stdbool.h>

#define XMLCALL
enum { XML_FALSE, XML_TRUE };
enum { XML_STATUS_ERROR, XML_STATUS_OK };

enum XML_Error {
    XML_ERROR_NONE,
    XML_ERROR_NO_MEMORY,
    XML_ERROR_NO_ELEMENTS,
    XML_ERROR_INVALID_TOKEN,
    XML_ERROR_TAG_MISMATCH,
    XML_ERROR_UNDEFINED_ENTITY,
    XML_ERROR_AMPLIFICATION_LIMIT_BREACH,
};

typedef long XML_Index;
typedef void XML_StartHandler(void *data, const char *name, const char **attributes);
typedef void XML_EndHandler(void *data, const char *name);
typedef void XML_TextHandler(void *data, const char *text, int length);
typedef struct XML_ParserStruct *XML_Parser;

XML_Parser XML_ParserCreate(const char *encoding);
void XML_ParserFree(XML_Parser parser);
void XML_SetUserData(XML_Parser parser, void *data);
void XML_SetElementHandler(XML_Parser parser, XML_StartHandler *start, XML_EndHandler *end);
void XML_SetCharacterDataHandler(XML_Parser parser, XML_TextHandler *text);
int XML_Parse(XML_Parser parser, const char *text, int size, int is_final);
void XML_StopParser(XML_Parser parser, bool is_resumable);
XML_Index XML_GetCurrentByteIndex(XML_Parser parser);
int XML_GetCurrentByteCount(XML_Parser parser);
enum XML_Error XML_GetErrorCode(XML_Parser parser);
const char *XML_ErrorString(enum XML_Error cause);

/* A document's own entities are never expanded, so there is nothing to limit. */
#define XML_SetParamEntityParsing(parser, when) ((void)0)
#define XML_SetBillionLaughsAttackProtectionActivationThreshold(parser, bytes) ((void)0)
#define XML_SetBillionLaughsAttackProtectionMaximumAmplification(parser, factor) ((void)0)
#define XML_SetEntityDeclHandler(parser, handler) ((void)(handler))
#define XML_SetSkippedEntityHandler(parser, handler) ((void)(handler))

#endif
