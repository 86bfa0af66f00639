/* Reads pieces of a file, from its head or a window where it can, and searches them. */
#include "archive/pronom/probe.h"

#include "archive/view_io.h"
#include "base/numbers.h"
#include "base/text.h"

static size_t fill(const vt_probe *probe, uint64_t offset, uint8_t *bytes, size_t count) {
    size_t got = 0;
    return bytes && vt_read_at(probe->file->descriptor, offset, bytes, count, &got) ? got : 0;
}

static bool covers(uint64_t start, size_t size, uint64_t offset, size_t count) {
    return offset >= start && offset - start <= size && count <= size - (offset - start);
}

vt_bytes vt_probe_read(vt_probe *probe, uint64_t offset, size_t count) {
    const vt_specimen *file = probe->file;
    offset = vt_least(offset, file->size);
    count = (size_t)vt_least(count, file->size - offset);
    if (!count) return (vt_bytes){0};
    if (covers(0, file->head.size, offset, count)) return (vt_bytes){file->head.data + offset, count};
    if (count > VT_PROBE_WINDOW) {
        vt_buffer_truncate(&probe->span, 0);
        uint8_t *bytes = vt_buffer_extend(&probe->span, count);
        return (vt_bytes){bytes, fill(probe, offset, bytes, count)};
    }
    if (!covers(probe->window_at, probe->window_size, offset, count)) {
        probe->window_at = offset;
        probe->window_size = fill(probe, offset, probe->window, sizeof probe->window);
    }
    size_t start = (size_t)(offset - probe->window_at);
    return (vt_bytes){probe->window + start, (size_t)vt_least(count, probe->window_size - start)};
}

vt_bytes vt_after(vt_bytes bytes, vt_bytes mark) {
    const uint8_t *found = bytes.size ? memmem(bytes.data, bytes.size, mark.data, mark.size) : NULL;
    if (!found) return (vt_bytes){0};
    return (vt_bytes){found + mark.size, bytes.size - (size_t)(found - bytes.data) - mark.size};
}

bool vt_mentions(vt_bytes bytes, const char *text) {
    return vt_after(bytes, vt_text_bytes(text)).data;
}
