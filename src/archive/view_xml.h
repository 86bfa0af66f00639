/* Writes a view out as XML while it arrives. */
#ifndef VT_ARCHIVE_VIEW_XML_H
#define VT_ARCHIVE_VIEW_XML_H

#include "archive/kind.h"
#include "archive/view_io.h"

/* Start with the output's descriptor set, and all else zero. Free the output's buffer at the end. */
typedef struct {
    vt_output output;
    bool started;
    const char *open; /* the element that holds the messages for now, or NULL */
} vt_xml_view;

/* Takes each message once its kind has accepted it. With a NULL kind the messages can be any module's. */
vt_status vt_xml_view_add(vt_xml_view *xml, const vt_view_kind *kind, const vt_uvc_message *message,
                          vt_error *error);
vt_status vt_xml_view_end(vt_xml_view *xml, vt_error *error);

#endif
