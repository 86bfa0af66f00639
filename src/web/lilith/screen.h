/* Sends a Lilith's screen to the page. */
#ifndef VT_WEB_LILITH_SCREEN_H
#define VT_WEB_LILITH_SCREEN_H

#include <vitrine/machine.h>

/* Replies with the object "screen": Dots of web/src/machines/lilith/display.ts. */
void vt_reply_screen(const vt_screen *screen);

#endif
