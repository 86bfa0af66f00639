/* A segment's memory against a plain array with one byte for each bit. */
#include "check.h"
#include "uvc/memory.h"

#include <string.h>

enum { PAGE_BITS = VT_UVC_PAGE_BYTES * 8, PAGES = 6, BITS = PAGES * PAGE_BITS, LONGEST = 2 * PAGE_BITS };

typedef struct {
    vt_uvc_memory memory;
    uint64_t base, seed;
    int64_t room;
    uint8_t bits[BITS];
} pair;

/* Near the edges of pages, and byte-aligned half of the time. */
static uint64_t pick_place(pair *self, uint64_t length) {
    uint64_t r = check_random(&self->seed);
    uint64_t at = ((r >> 8) % PAGES * PAGE_BITS + (r >> 16) % 300 + BITS - 150) % (BITS - length);
    return r & 1 ? at : at / 8 * 8;
}

static uint64_t pick_length(pair *self) {
    uint64_t r = check_random(&self->seed);
    return (r >> 8) % (r % 16 == 0 ? LONGEST : r % 2 ? 65 : 300);
}

static void write_somewhere(pair *self) {
    uint8_t string[LONGEST / 8];
    uint64_t length = pick_length(self), at = pick_place(self, length);
    for (uint64_t i = 0; i * 8 < length; i++) string[i] = (uint8_t)check_random(&self->seed);
    for (uint64_t i = 0; i < length; i++) self->bits[at + i] = (uint8_t)vt_bits_get(string, i, 1);
    CHECK(vt_uvc_memory_claim(&self->memory, self->base + at, length, &self->room));
    if (length < 64 && length % 3) {
        uint64_t value = vt_bits_get(string, 0, (unsigned)length) | UINT64_MAX << length;
        vt_uvc_memory_store(&self->memory, self->base + at, (unsigned)length, value);
    } else {
        vt_uvc_memory_write(&self->memory, self->base + at, length, string);
    }
}

static void read_somewhere(pair *self) {
    uint8_t string[LONGEST / 8], expected[LONGEST / 8] = {0};
    uint64_t length = pick_length(self), at = pick_place(self, length);
    for (uint64_t i = 0; i < length; i++) expected[i / 8] |= (uint8_t)(self->bits[at + i] << (7 - i % 8));
    vt_uvc_memory_read(&self->memory, self->base + at, length, string);
    CHECK(memcmp(string, expected, (length + 7) / 8) == 0);
    if (length <= 64)
        CHECK_EQUAL(vt_uvc_memory_load(&self->memory, self->base + at, (unsigned)length),
                    vt_bits_get(expected, 0, (unsigned)length));
}

static void compare_with_array(uint64_t first_page, bool flat) {
    pair self = {.base = first_page * PAGE_BITS, .seed = first_page + flat, .room = 1 << 20};
    if (flat) CHECK(vt_uvc_memory_make_flat(&self.memory, first_page + 1, first_page + 4));
    for (int i = 0; i < 3000; i++) {
        read_somewhere(&self);
        write_somewhere(&self);
    }
    CHECK_EQUAL(self.memory.page_count, PAGES);
    CHECK_EQUAL(self.room, (1 << 20) - PAGES * VT_UVC_PAGE_BYTES);
    vt_uvc_memory_free(&self.memory);
}

static void flat_pages_lie_backwards(void) {
    vt_uvc_memory memory = {0};
    int64_t room = VT_UVC_PAGE_BYTES;
    if (!CHECK(vt_uvc_memory_make_flat(&memory, 2, 5))) return;
    CHECK(vt_uvc_memory_claim(&memory, 4 * PAGE_BITS - 16, 16, &room));
    vt_uvc_memory_store(&memory, 4 * PAGE_BITS - 16, 16, 0x1234);
    CHECK_EQUAL(memory.flat[VT_UVC_PAGE_BYTES], 0x34);
    CHECK_EQUAL(memory.flat[VT_UVC_PAGE_BYTES + 1], 0x12);
    CHECK_EQUAL(memory.flat_limits[0], 0);
    CHECK_EQUAL(memory.flat_limits[1], 2 * VT_UVC_PAGE_BYTES);
    CHECK(!vt_uvc_memory_claim(&memory, 4 * PAGE_BITS - 16, 17, &room) && room < 0);
    vt_uvc_memory_free(&memory);
}

int main(void) {
    compare_with_array(0, false);
    compare_with_array(UINT64_C(1) << 46, false);
    compare_with_array(7, true);
    flat_pages_lie_backwards();
    return check_summary();
}
