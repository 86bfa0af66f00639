/* Gives expat's handlers the events that web/src/engine/xml.ts finds in a whole document. */
#include "web/call.h"

#include <expat.h>
#include <stdlib.h>

/* As in xml.ts. An error's kind is ERROR plus its enum XML_Error. */
enum { START, END, TEXT, ERROR };

typedef struct {
    uint32_t kind, offset, size;
    uint32_t strings_size; /* of the name and the attributes, or of the text, with a zero after each */
} event;

VT_WEB_IMPORT("xml", "read") void xml_read(const char *text, int size);
VT_WEB_IMPORT("xml", "next") bool xml_next(event *next);
VT_WEB_IMPORT("xml", "copy") void xml_copy(char *strings);

struct XML_ParserStruct {
    void *data;
    XML_StartHandler *start;
    XML_EndHandler *end;
    XML_TextHandler *text;
    event now;
    bool is_stopped;
};

XML_Parser XML_ParserCreate(const char *encoding) {
    (void)encoding;
    return calloc(1, sizeof(struct XML_ParserStruct));
}

void XML_ParserFree(XML_Parser parser) {
    free(parser);
}

void XML_SetUserData(XML_Parser parser, void *data) {
    parser->data = data;
}

void XML_SetElementHandler(XML_Parser parser, XML_StartHandler *start, XML_EndHandler *end) {
    parser->start = start;
    parser->end = end;
}

void XML_SetCharacterDataHandler(XML_Parser parser, XML_TextHandler *text) {
    parser->text = text;
}

static void start_element(XML_Parser parser, const char *name) {
    const char *end = name + parser->now.strings_size;
    size_t count = 0;
    for (const char *at = name; at < end; at++) count += !*at;
    const char **attributes = vt_request_memory(count * sizeof *attributes), **next = attributes;
    for (const char *at = name + strlen(name) + 1; at < end; at += strlen(at) + 1) *next++ = at;
    parser->start(parser->data, name, attributes);
}

int XML_Parse(XML_Parser parser, const char *text, int size, int is_final) {
    (void)is_final;
    xml_read(text, size);
    while (!parser->is_stopped && xml_next(&parser->now)) {
        if (parser->now.kind >= ERROR) return XML_STATUS_ERROR;
        char *strings = vt_request_memory(parser->now.strings_size);
        xml_copy(strings);
        if (parser->now.kind == START) start_element(parser, strings);
        if (parser->now.kind == END) parser->end(parser->data, strings);
        if (parser->now.kind == TEXT) parser->text(parser->data, strings, (int)parser->now.strings_size - 1);
    }
    return parser->is_stopped ? XML_STATUS_ERROR : XML_STATUS_OK;
}

void XML_StopParser(XML_Parser parser, bool is_resumable) {
    (void)is_resumable;
    parser->is_stopped = true;
}

XML_Index XML_GetCurrentByteIndex(XML_Parser parser) {
    return (XML_Index)parser->now.offset;
}

int XML_GetCurrentByteCount(XML_Parser parser) {
    return (int)parser->now.size;
}

enum XML_Error XML_GetErrorCode(XML_Parser parser) {
    return parser->now.kind >= ERROR ? (enum XML_Error)(parser->now.kind - ERROR) : XML_ERROR_NONE;
}

const char *XML_ErrorString(enum XML_Error cause) {
    switch (cause) {
    case XML_ERROR_NO_ELEMENTS: return "no element found";
    case XML_ERROR_TAG_MISMATCH: return "mismatched tag";
    case XML_ERROR_UNDEFINED_ENTITY: return "undefined entity; the workbench knows only those of XML itself";
    default: return "not well-formed (invalid token)";
    }
}
