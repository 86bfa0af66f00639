/* Keeps a segment's pages and moves bits in and out of them.
 *
 * With its bytes backwards a page is one little-endian number of 32768 bits, in which the lowest UVC address
 * is the most significant bit. Writes that change nothing are skipped, so that zeros cost no real memory. */
#include "uvc/memory.h"

#include "base/numbers.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { PAGE_BYTES = VT_UVC_PAGE_BYTES, PAGE_BITS = PAGE_BYTES * 8 };

static size_t reserved_bytes(uint64_t pages) {
    return (size_t)(vt_uvc_flat_limits_bytes(pages) + pages * PAGE_BYTES);
}

bool vt_uvc_memory_make_flat(vt_uvc_memory *memory, uint64_t first_page, uint64_t end_page) {
    uint64_t pages = end_page - first_page;
    if (end_page <= first_page || pages > SIZE_MAX / 2 / PAGE_BYTES) return false;
    void *start = mmap(NULL, reserved_bytes(pages), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) return false;
    madvise(start, reserved_bytes(pages), MADV_NOHUGEPAGE); /* or one counted page could take 2 MiB */
    *memory = (vt_uvc_memory){.flat_first = first_page,
                              .flat_end = end_page,
                              .flat = (uint8_t *)start + vt_uvc_flat_limits_bytes(pages),
                              .flat_limits = start};
    return true;
}

void vt_uvc_memory_free(vt_uvc_memory *memory) {
    for (size_t i = 0; i < memory->pages.capacity; i++) free(vt_as_pointer(memory->pages.entries[i].value));
    vt_map_free(&memory->pages);
    if (memory->flat) munmap(memory->flat_limits, reserved_bytes(memory->flat_end - memory->flat_first));
    *memory = (vt_uvc_memory){0};
}

static bool is_flat(const vt_uvc_memory *memory, uint64_t number) {
    return number >= memory->flat_first && number < memory->flat_end;
}

uint8_t *vt_uvc_memory_page(const vt_uvc_memory *memory, uint64_t number) {
    if (!is_flat(memory, number)) return vt_as_pointer(vt_map_get(&memory->pages, number));
    uint64_t index = memory->flat_end - 1 - number;
    return memory->flat_limits[index] ? memory->flat + index * PAGE_BYTES : NULL;
}

static bool add_page(vt_uvc_memory *memory, uint64_t number) {
    if (is_flat(memory, number)) {
        uint64_t index = memory->flat_end - 1 - number;
        memory->flat_limits[index] = (index + 1) * PAGE_BYTES;
        return true;
    }
    uint8_t *page = calloc(PAGE_BYTES, 1);
    if (page && vt_map_put(&memory->pages, number, (uintptr_t)page)) return true;
    free(page);
    return false;
}

bool vt_uvc_memory_claim(vt_uvc_memory *memory, uint64_t address, uint64_t length, int64_t *room) {
    if (!length) return true;
    for (uint64_t number = address / PAGE_BITS; number <= (address + length - 1) / PAGE_BITS; number++) {
        if (vt_uvc_memory_page(memory, number)) continue;
        *room -= PAGE_BYTES;
        if (*room < 0 || !add_page(memory, number)) return false;
        memory->page_count++;
    }
    return true;
}

/* The eight host bytes that hold as much as possible of a field, from its first bit on. */
typedef struct {
    unsigned offset; /* of those bytes in the page */
    unsigned shift;  /* of the part within them */
    unsigned length; /* of the part, 1 to 64 */
} window;

static window window_at(uint64_t address, unsigned length) {
    unsigned bit = (unsigned)(address % PAGE_BITS);
    unsigned first_byte = (unsigned)vt_least(bit / 8, PAGE_BYTES - 8);
    unsigned available = 64 - (bit - first_byte * 8);
    unsigned taken = (unsigned)vt_least(length, available);
    return (window){PAGE_BYTES - 8 - first_byte, available - taken, taken};
}

static uint64_t get_word(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

static void put_word(uint8_t *bytes, uint64_t value) {
    uint64_t word = htole64(value);
    if (get_word(bytes) != value) memcpy(bytes, &word, sizeof word);
}

uint64_t vt_uvc_memory_load(const vt_uvc_memory *memory, uint64_t address, unsigned length) {
    uint64_t value = 0;
    while (length) {
        const uint8_t *page = vt_uvc_memory_page(memory, address / PAGE_BITS);
        window part = window_at(address, length);
        address += part.length;
        length -= part.length;
        if (page) value |= (get_word(page + part.offset) >> part.shift & vt_ones(part.length)) << length;
    }
    return value;
}

void vt_uvc_memory_store(vt_uvc_memory *memory, uint64_t address, unsigned length, uint64_t value) {
    while (length) {
        window part = window_at(address, length);
        uint8_t *bytes = vt_uvc_memory_page(memory, address / PAGE_BITS) + part.offset;
        uint64_t mask = vt_ones(part.length) << part.shift;
        address += part.length;
        length -= part.length;
        put_word(bytes, (get_word(bytes) & ~mask) | (value >> length << part.shift & mask));
    }
}

/* How many whole words of a string can move at once: those that are byte-aligned and in one page. */
static size_t aligned_words(uint64_t address, uint64_t length) {
    return address % 8 ? 0 : (size_t)(vt_least(length, PAGE_BITS - address % PAGE_BITS) / 64);
}

static size_t offset_of_word(uint64_t address, size_t index) {
    return PAGE_BYTES - (size_t)(address % PAGE_BITS / 8) - 8 * (index + 1);
}

/* Each of these two moves the start of a string, and returns its bits: whole bytes unless it is the end. */
static uint64_t read_part(const vt_uvc_memory *memory, uint64_t address, uint64_t length, uint8_t *string) {
    size_t words = aligned_words(address, length);
    if (!words) {
        unsigned count = (unsigned)vt_least(length, 64);
        uint64_t word = htobe64(vt_uvc_memory_load(memory, address, count) << (64 - count));
        memcpy(string, &word, (count + 7) / 8);
        return count;
    }
    const uint8_t *page = vt_uvc_memory_page(memory, address / PAGE_BITS);
    for (size_t i = 0; i < words; i++) {
        uint64_t word = page ? htobe64(get_word(page + offset_of_word(address, i))) : 0;
        memcpy(string + 8 * i, &word, sizeof word);
    }
    return words * 64;
}

static uint64_t write_part(vt_uvc_memory *memory, uint64_t address, uint64_t length, const uint8_t *string) {
    size_t words = aligned_words(address, length);
    uint64_t word = 0;
    if (!words) {
        unsigned count = (unsigned)vt_least(length, 64);
        memcpy(&word, string, (count + 7) / 8);
        vt_uvc_memory_store(memory, address, count, be64toh(word) >> (64 - count));
        return count;
    }
    uint8_t *page = vt_uvc_memory_page(memory, address / PAGE_BITS);
    for (size_t i = 0; i < words; i++) {
        memcpy(&word, string + 8 * i, sizeof word);
        put_word(page + offset_of_word(address, i), be64toh(word));
    }
    return words * 64;
}

void vt_uvc_memory_read(const vt_uvc_memory *memory, uint64_t address, uint64_t length, uint8_t *string) {
    for (uint64_t done = 0; done < length;)
        done += read_part(memory, address + done, length - done, string + done / 8);
}

void vt_uvc_memory_write(vt_uvc_memory *memory, uint64_t address, uint64_t length, const uint8_t *string) {
    for (uint64_t done = 0; done < length;)
        done += write_part(memory, address + done, length - done, string + done / 8);
}
