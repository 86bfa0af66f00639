/* The descriptors on which src/archive works in the page. Close each with close(). */
#ifndef VT_WEB_UVC_DESCRIPTORS_H
#define VT_WEB_UVC_DESCRIPTORS_H

#include "base/buffer.h"

/* Each gives -1, with the cause in errno, if too many are open. */
int vt_web_open_input(size_t file); /* the item of the request's "files" with that index */
int vt_web_open_output(void);       /* an empty file in memory */

/* What has been written to an output. */
vt_bytes vt_web_written(int descriptor);

/* How much of an input has been read, from 0 to 1, since it was opened or that was forgotten. */
double vt_web_share_read(int descriptor);
void vt_web_forget_reading(int descriptor);

#endif
