/* The calls that identify one file, the first of the request's "files", and decode it with a bundled module.
 */
#include "base/file.h"
#include "web/uvc/descriptors.h"
#include "web/uvc/showing.h"

#include <unistd.h>

static void reply_identity(vt_identity identity) {
    vt_reply_identity(identity.name, identity.pronom, identity.format ? identity.format->decoder : NULL);
}

static vt_status decode(int input, const char *path, const vt_format *format, vt_error *error) {
    vt_uvc_program *decoder = NULL;
    vt_status status = vt_uvc_load(vt_format_module(format), VT_UVC_FAST, &decoder, error);
    if (status != VT_OK) return status;
    vt_showing showing;
    vt_view_request request = {.decoder = decoder,
                               .input = input,
                               .name = path,
                               .rendering =
                                   vt_request_whole("asXml", 0) ? VT_RENDER_XML : format->kind->renderings[0],
                               .output = vt_showing_begin(&showing, input)};
    vt_view_result result;
    vt_view_take(&request, &result);
    vt_showing_end(&showing, &result);
    vt_uvc_free(decoder);
    return VT_OK;
}

vt_status vt_show_with_bundled(int input, const char *path, vt_error *error) {
    vt_identity identity = vt_identify(input, path);
    vt_status status = identity.format ? decode(input, path, identity.format, error) : VT_OK;
    reply_identity(identity);
    return status;
}

/* Opens the file, and makes sure that the browser can still read it. */
static vt_status open_first(int *input, const char **path, vt_error *error) {
    uint8_t byte;
    *path = vt_request_text("files.0.path");
    *input = vt_web_open_input(0);
    if (*input >= 0 && pread(*input, &byte, 1, 0) >= 0) return VT_OK;
    close(*input);
    return VT_FAIL(error, VT_REFUSED, "%s cannot be read; it may have been moved or changed", *path);
}

VT_WEB_CALL(uvc_identify) {
    int input;
    const char *path;
    vt_status status = open_first(&input, &path, error);
    if (status != VT_OK) return status;
    reply_identity(vt_identify(input, path));
    close(input);
    return VT_OK;
}

VT_WEB_CALL(uvc_view) {
    int input;
    const char *path;
    vt_status status = open_first(&input, &path, error);
    if (status != VT_OK) return status;
    status = vt_show_with_bundled(input, path, error);
    close(input);
    vt_reply_list("bundled");
    for (size_t i = 0; vt_format_at(i); i++)
        if (vt_format_module(vt_format_at(i)).size) vt_reply_text(NULL, vt_format_at(i)->name);
    vt_reply_close();
    return status;
}
