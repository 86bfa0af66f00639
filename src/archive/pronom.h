/* Names a file's format as PRONOM, the registry of the National Archives of the United Kingdom, does. */
#ifndef VT_ARCHIVE_PRONOM_H
#define VT_ARCHIVE_PRONOM_H

#include "archive/identify.h"

/* Takes an identity with the format, if any, and its name. Sets what more it can tell. */
void vt_pronom_refine(const vt_specimen *file, vt_identity *identity);

typedef struct {
    const char *identifier;
    const char *short_name;     /* ours */
    const char *name, *version; /* PRONOM's; the version may be empty */
} vt_pronom;

/* NULL unless it is an identifier that vt_pronom_refine gives. */
const vt_pronom *vt_pronom_find(const char *identifier);

#endif
