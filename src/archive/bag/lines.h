/* Reads a tag file a line at a time, as UTF-8. What is wrong with the file becomes a problem of the job. */
#ifndef VT_ARCHIVE_BAG_LINES_H
#define VT_ARCHIVE_BAG_LINES_H

#include "archive/bag/job.h"

#include <iconv.h>

typedef struct {
    vt_job *job;
    const char *path, *encoding;
    int input;
    bool converts;
    iconv_t converter;
    char raw[4096], text[4 * 4096];
    size_t raw_size, text_at, text_size;
    vt_buffer line;
    size_t number;   /* of the line last returned, from 1 */
    size_t mistakes; /* reported so far */
    bool after_cr, had_byte_order_mark, ended, broken;
} vt_lines;

bool vt_encoding_is_known(const char *encoding);

/* vt_lines_close must follow. A file that cannot be opened has no lines. */
void vt_lines_open(vt_lines *lines, vt_job *job, int root, const char *path, const char *encoding);

/* The next line that is not blank, without its LF, CR or CRLF; NULL at the end. The caller may change it. */
char *vt_lines_next(vt_lines *lines);

/* Reports a mistake in the current line. After ten of them the rest of the file is left unread. */
void vt_lines_reject(vt_lines *lines, const char *format, ...) VT_PRINTF(2, 3);

/* Says whether the file was read to its end. */
bool vt_lines_close(vt_lines *lines);

#endif
