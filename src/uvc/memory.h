/* The sparse, bit-addressed memory of one segment, shared by the fast and native engines.
 *
 * A page keeps its bytes backwards: byte i of the page is at host offset 4095 - i. The UVC is big-endian, so
 * a whole-byte field is then a little-endian number to the host, and a guest that lays its own little-endian
 * memory out backwards walks forwards through the host's. */
#ifndef VT_UVC_MEMORY_H
#define VT_UVC_MEMORY_H

#include "uvc/engine.h"

/* {0} is a memory in which nothing was written. */
typedef struct {
    vt_map pages;        /* page number to its host bytes, for the pages outside the flat range */
    uint64_t page_count; /* written so far, flat ones included */
    /* Pages flat_first to flat_end - 1 may lie side by side, so that native code reaches them by arithmetic.
     * Byte address x of that range is flat[flat_end * 4096 - 1 - x], and is readable whether written or not.
     */
    uint64_t flat_first, flat_end;
    uint8_t *flat;
    uint64_t *flat_limits; /* for host offset p: flat_limits[p / 4096] is 0, or its page's end once written */
} vt_uvc_memory;

/* How far flat_limits lies before flat, so that one pointer reaches both. */
static inline uint64_t vt_uvc_flat_limits_bytes(uint64_t pages) {
    return (pages * sizeof(uint64_t) + VT_UVC_PAGE_BYTES - 1) / VT_UVC_PAGE_BYTES * VT_UVC_PAGE_BYTES;
}

/* The pointer that was put in a map as a number; NULL for 0. */
static inline void *vt_as_pointer(uint64_t value) {
    return (void *)(uintptr_t)value; /* NOLINT(performance-no-int-to-ptr) */
}

/* Reserves address space for that range of pages in an empty memory. False if the host will not. */
bool vt_uvc_memory_make_flat(vt_uvc_memory *memory, uint64_t first_page, uint64_t end_page);
void vt_uvc_memory_free(vt_uvc_memory *memory);

/* A page's host bytes, or NULL if it was never written. */
uint8_t *vt_uvc_memory_page(const vt_uvc_memory *memory, uint64_t number);

/* Makes the pages that `length` bits at `address` lie in, taking each new one from *room. Every write needs
 * this first. On failure *room is negative if the limit was the cause, and otherwise the host was. */
bool vt_uvc_memory_claim(vt_uvc_memory *memory, uint64_t address, uint64_t length, int64_t *room);

/* Fields of at most 64 bits. */
uint64_t vt_uvc_memory_load(const vt_uvc_memory *memory, uint64_t address, unsigned length);
void vt_uvc_memory_store(vt_uvc_memory *memory, uint64_t address, unsigned length, uint64_t value);

/* Strings laid out as the body of a message. */
void vt_uvc_memory_read(const vt_uvc_memory *memory, uint64_t address, uint64_t length, uint8_t *string);
void vt_uvc_memory_write(vt_uvc_memory *memory, uint64_t address, uint64_t length, const uint8_t *string);

#endif
