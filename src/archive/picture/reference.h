/* Reads a picture with the field's usual library, and puts what that gives into the terms of the view. */
#ifndef VT_ARCHIVE_PICTURE_REFERENCE_H
#define VT_ARCHIVE_PICTURE_REFERENCE_H

#include "archive/picture/picture.h"
#include "archive/view_io.h"

/* What a library may hold of a picture that it cannot deliver row by row. */
#define VT_REFERENCE_MEMORY (UINT64_C(8) << 30)

#define VT_TAG_BIT(tag) (UINT64_C(1) << (tag))

typedef struct {
    int input;
    vt_picture picture; /* has its header after `open`, and its properties after `finish` */
    const uint8_t *row; /* after `read_row` */
    uint64_t vouches;   /* a bit for each tag whose properties the library gives just as the file has them */
    bool has_doubts;    /* it warned of something that can be a sign of damage */
    /* Where the format lets decoders differ: by how much in a sample, and in the mean of the squares. */
    uint32_t peak_tolerance;
    double mean_square_tolerance;
    void *state; /* the library's own */
} vt_reference;

/* Each step returns VT_FAILED if the library finds the file damaged, and VT_REFUSED or VT_LIMIT if the file
 * is beyond it. After a failure only `close` follows. */
typedef struct vt_reference_library {
    void (*name)(char *text, size_t size); /* called before `open`, and even if the library is missing */
    vt_status (*open)(vt_reference *reference, vt_error *error);
    vt_status (*read_row)(vt_reference *reference, vt_error *error);
    vt_status (*finish)(vt_reference *reference, vt_error *error);
    void (*close)(vt_reference *reference); /* called if there is a state */
    bool overlooks_damage;                  /* it reads some impossible coded rows without a word */
    /* After `finish`, with the picture emptied: does for the next picture what `open` did for the first, or
     * clears *found. NULL if the format has one picture. */
    vt_status (*next)(vt_reference *reference, bool *found, vt_error *error);
} vt_reference_library;

extern const vt_reference_library vt_giflib;
extern const vt_reference_library vt_libpng;
extern const vt_reference_library vt_libtiff;
extern const vt_reference_library vt_libjpeg;
extern const vt_reference_library vt_openjpeg;

/* Adds a Text from its keyword, language, translated keyword and text. A piece is read as Latin-1 unless its
 * bit in may_be_utf8 is set and it is UTF-8. */
void vt_reference_add_text(vt_reference *reference, const vt_bytes pieces[4], unsigned may_be_utf8);

#endif
