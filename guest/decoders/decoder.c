/* Memory, input and remarks, on top of the channel's stream types. */
#include "decoder.h"

#include "view.h"

#include <uvc.h>

enum { PAGE_SIZE = 1 << 16, READ_SIZE = 1 << 14, LARGEST_READ = 1 << 16, MAX_WARNINGS = 20 };

span before_zero(span text) {
    uint32_t size = 0;
    while (size < text.size && text.data[size]) size++;
    return (span){text.data, size};
}

span text_span(const char *text) {
    return before_zero((span){(const uint8_t *)text, UINT32_MAX});
}

static void say(const char *text) {
    uvc_send(UVC_STDERR, text, text_span(text).size);
}

static void remark(const char *kind, const char *cause, uint64_t offset) {
    char digits[22] = {[20] = '\n'}, *first = digits + 20;
    do *--first = (char)('0' + offset % 10);
    while (offset /= 10);
    say(kind);
    say(cause);
    say(", at byte ");
    say(first);
}

static _Noreturn void give_up(uint32_t status, const char *kind, const char *cause, uint64_t offset) {
    remark(kind, cause, offset);
    uvc_send_number(UVC_EXIT, status, 8);
    uvc_stop();
}

void doubt(const char *cause, uint64_t offset) {
    static bool said;
    if (!said) remark("doubt: ", cause, offset);
    said = true;
}

void warn(const char *cause, uint64_t offset) {
    static uint32_t count;
    if (count == MAX_WARNINGS) return;
    count++;
    remark("warning: ", cause, offset);
}

void damaged(const char *cause, uint64_t offset) {
    give_up(EXIT_DAMAGED, "damaged: ", cause, offset);
}

void unsupported(const char *cause, uint64_t offset) {
    give_up(EXIT_UNSUPPORTED, "unsupported: ", cause, offset);
}

void too_large(const char *cause, uint64_t offset) {
    give_up(EXIT_LIMIT, "limit: ", cause, offset);
}

#ifdef __wasm__
static uint8_t *new_pages(uint32_t count) {
    size_t first = __builtin_wasm_memory_grow(0, count);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): Wasm gives new memory by the number of its page */
    return first == SIZE_MAX ? NULL : (uint8_t *)(first * PAGE_SIZE);
}

void *allocate(uint64_t size) {
    static uint8_t *next;
    static uint32_t left;
    size = (size + 7) / 8 * 8;
    if (size > left) {
        uint32_t pages = (uint32_t)(size / PAGE_SIZE) + 1;
        next = size < UINT32_MAX - PAGE_SIZE ? new_pages(pages) : NULL;
        if (!next) too_large("the file needs more memory than the decoder can have", 0);
        left = pages * PAGE_SIZE;
    }
    next += size;
    left -= (uint32_t)size;
    return next - size;
}
#endif

uint8_t *list_extend(byte_list *list, uint32_t count) {
    if (!list->data || count > list->capacity - list->size) {
        list->capacity = list->size + count + list->capacity + 256;
        uint8_t *larger = allocate(list->capacity);
        if (list->data) copy_bytes(larger, list->data, list->size);
        list->data = larger;
    }
    list->size += count;
    return list->data + list->size - count;
}

void list_add(byte_list *list, span bytes) {
    if (bytes.size) copy_bytes(list_extend(list, bytes.size), bytes.data, bytes.size);
}

uint64_t input_size(void) {
    uvc_send_number(UVC_SIZE, 0, 0);
    return uvc_receive_number();
}

void read_input_at(uint64_t offset, uint8_t *into, uint32_t count) {
    if (count) uvc_send_number(UVC_SEEK, offset, 64);
    for (uint32_t done = 0; done < count;) {
        uint32_t wanted = smaller(count - done, LARGEST_READ);
        uvc_send_number(UVC_READ, wanted, 32);
        uint32_t got = (uint32_t)uvc_receive(into + done, wanted);
        if (!got) damaged("the file ends too soon", offset + done);
        done += got;
    }
}

void show_progress(uint32_t bytes) {
    static uint32_t unshown;
    for (unshown += bytes; unshown >= PROGRESS_BYTES; unshown -= PROGRESS_BYTES) input_size();
}

void reader_open(reader *in, uint64_t start, uint64_t limit) {
    uint32_t capacity = limit - start < READ_SIZE ? (uint32_t)(limit - start) + 1 : READ_SIZE;
    uint8_t *buffer = allocate(capacity);
    *in = (reader){buffer, buffer, start, limit, buffer, capacity};
}

void reader_seek(reader *in, uint64_t offset) {
    if (offset > in->limit) damaged("the file ends too soon", in->limit);
    if (offset <= in->end_offset && in->end_offset - offset <= (uint32_t)(in->end - in->buffer)) {
        in->next = in->end - (uint32_t)(in->end_offset - offset);
    } else {
        in->next = in->end = in->buffer;
        in->end_offset = offset;
    }
}

bool reader_fill(reader *in) {
    if (in->next < in->end) return true;
    uint64_t left = in->limit - in->end_offset;
    if (!left) return false;
    uint32_t wanted = left < in->capacity ? (uint32_t)left : in->capacity;
    uvc_send_number(UVC_SEEK, in->end_offset, 64);
    uvc_send_number(UVC_READ, wanted, 32);
    size_t got = uvc_receive(in->buffer, wanted);
    in->next = in->buffer;
    in->end = in->buffer + got;
    in->end_offset += got;
    return got > 0;
}

span read_some(reader *in, uint32_t most) {
    if (!reader_fill(in)) damaged("the file ends too soon", in->end_offset);
    span piece = {in->next, smaller(most, (uint32_t)(in->end - in->next))};
    in->next += piece.size;
    return piece;
}

uint32_t read_byte(reader *in) {
    return *read_some(in, 1).data;
}

void read_bytes(reader *in, uint8_t *into, uint32_t count) {
    while (count) {
        span piece = read_some(in, count);
        copy_bytes(into, piece.data, piece.size);
        into += piece.size;
        count -= piece.size;
    }
}
