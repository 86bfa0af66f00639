/* The names and spellings that the writer and the reader of a bag share (docs/bags.md). */
#ifndef VT_ARCHIVE_BAG_LAYOUT_H
#define VT_ARCHIVE_BAG_LAYOUT_H

#include "archive/view.h"
#include "base/buffer.h"

#include <vitrine/bag.h>

#define VT_PAYLOAD "data/"
#define VT_DECODERS "uvc/decoders/"
#define VT_OBJECTS "uvc/objects" /* by its path in the payload, what an emulator is given for a file */
#define VT_VIEWS "uvc/views.tsv"
#define VT_SKIPPED "uvc/skipped.tsv"
#define VT_ATTRIBUTES "uvc/attributes.tsv"
#define VT_VERSION_LABEL "Vitrine-Bag-Version"
#define VT_VIEWS_HEADER_1 "path\tformat\tdecoder\tview_sha256\tchecked_against\tresult\tnote"
#define VT_VIEWS_HEADER VT_VIEWS_HEADER_1 "\tpronom\trestored_as\tcontents"
#define VT_SKIPPED_HEADER "path\tkind\ttarget"
#define VT_ATTRIBUTES_HEADER "path\tkind\tmodified\tpermissions"

enum { VT_LAYOUT_VERSION = 2 };

typedef enum {
    VT_COLUMN_PATH,
    VT_COLUMN_FORMAT,
    VT_COLUMN_DECODER,
    VT_COLUMN_VIEW,
    VT_COLUMN_CHECKED_AGAINST,
    VT_COLUMN_RESULT,
    VT_COLUMN_NOTE,
    VT_COLUMN_PRONOM, /* version 1 lacks this and the rest */
    VT_COLUMN_RESTORED_AS,
    VT_COLUMN_CONTENTS,
    VT_COLUMN_COUNT,
} vt_views_column;

/* A limit on decoding that pack was given. bag-info.txt records it for whoever decodes the files again. */
typedef struct {
    const char *label, *option;
    uint64_t value; /* 0 if it was not given */
} vt_given_limit;

enum { VT_GIVEN_LIMITS = 3 };
vt_given_limit vt_given_limit_of(const vt_bag_options *options, size_t index);

/* The word for the result column, and for a finding's kind. */
const char *vt_view_word(const vt_view_result *view);

bool vt_result_has_view(const char *word);

bool vt_is_decoder_name(const char *name);

/* What `restore` makes of a file: a rendering of its view, a copy, or both. */
typedef struct {
    vt_rendering rendering;
    bool copy;
} vt_restoring;

/* As the column restored_as has it: "png", "copy", "copy+png". */
void vt_word_restoring(vt_restoring plan, char *text, size_t size);
bool vt_parse_restoring(const char *text, vt_restoring *plan);

/* Each appends one line. */
void vt_put_manifest_line(vt_buffer *out, const char *digest, const char *path);
void vt_put_row(vt_buffer *out, const char *const *fields, size_t count);

/* Decodes a manifest's path in place. Before BagIt 1.0 a percent sign was not encoded. */
void vt_decode_manifest_path(char *path, bool percent_too);

/* Splits a row in place and decodes its fields. False unless there are exactly count. */
bool vt_split_row(char *row, char **fields, size_t count);

/* False unless text is exactly 2 * size hexadecimal digits. */
bool vt_parse_hex(const char *text, uint8_t *bytes, size_t size);

#endif
