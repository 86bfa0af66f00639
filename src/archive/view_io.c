/* Reads at an offset, so that a decoder and a reference library can share one descriptor. */
#include "archive/view_io.h"

#include "base/file.h"

#include <errno.h>
#include <unistd.h>

enum { WORTH_WRITING = 1 << 16 };

bool vt_read_at(int descriptor, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got) {
    for (*got = 0; *got < capacity;) {
        ssize_t count = pread(descriptor, buffer + *got, capacity - *got, (off_t)(offset + *got));
        if (count == 0) break;
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) *got += (size_t)count;
    }
    return true;
}

vt_status vt_output_flush(vt_output *output, bool all, vt_error *error) {
    if (output->pending.failed) return VT_FAIL_MEMORY(error);
    if (!all && output->pending.size < WORTH_WRITING) return VT_OK;
    if (!vt_write_all(output->descriptor, vt_buffer_bytes(&output->pending)))
        return VT_FAIL_ERRNO(error, "cannot write the rendering");
    vt_buffer_truncate(&output->pending, 0);
    return VT_OK;
}
