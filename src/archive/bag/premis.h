/* Writes uvc/premis.xml, a PREMIS 3 record of a bag, as the rows of views.tsv go by (docs/standards.md). */
#ifndef VT_ARCHIVE_BAG_PREMIS_H
#define VT_ARCHIVE_BAG_PREMIS_H

#include "archive/bag/layout.h"

#include <stdio.h>

#define VT_PREMIS "uvc/premis.xml"

typedef VT_ARRAY(char *) vt_premis_names;

/* {0} may be freed. */
typedef struct {
    FILE *out;
    FILE *events; /* PREMIS wants them after all objects, so they wait in a file without a name */
    const char *date;
    vt_premis_names decoders, libraries;
    uint64_t validations;
    vt_buffer text;
} vt_premis;

/* Each returns false with the cause in errno. */

/* Takes over `output`, an empty file. `folder` is an open folder on the same disk. date, as in "2001-12-31",
 * is borrowed. vt_premis_free must follow either way. */
bool vt_premis_begin(vt_premis *premis, int output, int folder, const char *date);

bool vt_premis_add_file(vt_premis *premis, const char *const row[VT_COLUMN_COUNT], uint64_t size,
                        const char *sha256);

/* For each module that the bag holds, once, at any time before the end. */
bool vt_premis_add_decoder(vt_premis *premis, const char *name, vt_bytes module);

/* Completes and closes the output. */
bool vt_premis_end(vt_premis *premis);
void vt_premis_free(vt_premis *premis);

#endif
