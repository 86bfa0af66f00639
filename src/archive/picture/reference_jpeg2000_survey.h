/* The few facts about a JPEG 2000 file that the check needs and OpenJPEG keeps to itself. */
#ifndef VT_ARCHIVE_PICTURE_REFERENCE_JPEG2000_SURVEY_H
#define VT_ARCHIVE_PICTURE_REFERENCE_JPEG2000_SURVEY_H

#include "archive/picture/picture.h"

typedef struct {
    bool is_boxed, has_header_box;
    bool has_palette, has_definitions;
    bool has_ppm, has_ppt;
    bool is_irreversible; /* some header names the 9/7 wavelet */
    uint32_t colour;      /* as the view numbers it, from the first colour box that tells; or 0 */
    uint32_t columns;     /* of the palette, if they are mapped to the channels in order and are unsigned */
    vt_buffer palette;    /* such a palette as the view has it */
} vt_jpeg2000_survey;

/* Takes what it can find, and judges nothing. The caller frees the palette. */
vt_jpeg2000_survey vt_survey_jpeg2000(int input, uint64_t size);

#endif
