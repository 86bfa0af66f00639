/* A tagged view as XML that a person can read through: long bodies are cut, and long runs of one tag. */
#ifndef VT_WEB_UVC_EXCERPT_H
#define VT_WEB_UVC_EXCERPT_H

#include "archive/view_xml.h"

typedef struct {
    vt_xml_view xml;
    uint32_t last_type;
    uint64_t run;      /* messages of that type, one after another */
    uint64_t left_out; /* since the last that was written */
} vt_excerpt;

vt_excerpt vt_excerpt_begin(void);
void vt_excerpt_add(vt_excerpt *self, const vt_view_kind *kind, const vt_uvc_message *message);

/* Replies with the text, and frees the excerpt. */
void vt_excerpt_end(vt_excerpt *self, const char *key);

#endif
