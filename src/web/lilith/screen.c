/* The call that shows the screen of the started program, as of its present step. */
#include "web/lilith/screen.h"

#include "web/started.h"

void vt_reply_screen(const vt_screen *screen) {
    vt_reply_object("screen");
    vt_reply_number("width", screen->width);
    vt_reply_number("height", screen->height);
    vt_reply_bytes("dots", vt_buffer_bytes(&screen->dots));
    vt_reply_close();
}

VT_WEB_CALL(lilith_screen) {
    vt_debugger *debugger = NULL;
    vt_screen screen = {0};
    vt_status status = vt_web_debugger(&debugger, error);
    if (status == VT_OK) status = vt_machine_screen(vt_debug_machine(debugger), &screen, error);
    if (status == VT_OK) vt_reply_screen(&screen);
    vt_buffer_free(&screen.dots);
    return status;
}
