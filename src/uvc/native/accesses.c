/* Lowers reads and writes of memory. A whole word at a byte's address, within a range that the host can
 * reserve in one piece, is one host access; anything else goes through the library. */
#include "uvc/native/lowering.h"

#include "uvc/engine.h"

#include <inttypes.h>

#define PAGE_BITS ((vt_wide)VT_UVC_PAGE_BYTES * 8)
#define MOST_FLAT_PAGES (UINT64_C(1) << 22) /* 16 GiB of address space for one segment */

/* The length of the access if it is a word at a byte's address, else 0. */
static unsigned word_bits(const vt_lowering *self, const vt_fact *address, vt_id length) {
    const vt_line *line = &self->body.lines.items[length];
    bool is_word = line->offset == 8 || line->offset == 16 || line->offset == 32 || line->offset == 64;
    bool aligned = address->low % 8 == 0 && address->stride % 8 == 0;
    return line->role == VT_LINE_CONSTANT && is_word && aligned ? (unsigned)line->offset : 0;
}

/* Stretches the memory's flat range over all that the access can touch. Gives its number, or -1. */
static int cover(vt_native_code *summary, uint32_t memory, const vt_fact *address, unsigned bits) {
    vt_native_flat wanted = {memory, (uint64_t)(address->low / PAGE_BITS),
                             (uint64_t)((address->high + bits - 1) / PAGE_BITS) + 1};
    unsigned range = 0;
    while (range < summary->flat_count && summary->flats[range].memory != memory) range++;
    if (range < summary->flat_count) {
        const vt_native_flat *flat = &summary->flats[range];
        if (flat->first_page < wanted.first_page) wanted.first_page = flat->first_page;
        if (flat->end_page > wanted.end_page) wanted.end_page = flat->end_page;
    }
    if (range == VT_NATIVE_MOST_FLAT || wanted.end_page - wanted.first_page > MOST_FLAT_PAGES) return -1;
    summary->flats[range] = wanted;
    if (range == summary->flat_count) summary->flat_count++;
    return (int)range;
}

typedef struct {
    unsigned bits;
    int range;    /* -1 if the access is not flat */
    vt_id offset; /* in the host's bytes, to be added to the range's END */
} flat_access;

static flat_access find_flat(vt_lowering *self, const vt_step *step, vt_id address, vt_id length) {
    const vt_fact *fact = &step->proof.operands[1];
    flat_access access = {.bits = word_bits(self, fact, length), .range = -1};
    if (access.bits && !step->site.own_memory)
        access.range = cover(&self->summary, step->site.memory, fact, access.bits);
    if (access.range >= 0)
        access.offset = vt_scaled(&self->body, vt_exact_quotient(&self->body, address, 8), -1,
                                  -(vt_wide)(access.bits / 8));
    return access;
}

vt_id vt_lower_load(vt_lowering *self, const vt_step *step, vt_id address, vt_id length) {
    flat_access flat = find_flat(self, step, address, length);
    if (flat.range < 0)
        return vt_add_text(&self->body, VT_LINE_READ, VT_OF(address, length),
                           "m->load(m, " VT_MEMORY ", $0, $1)", VT_MEMORY_OF(step));
    return vt_add_text(&self->body, VT_LINE_READ, VT_OF(flat.offset), "LOAD(%u, %d, $0)", flat.bits,
                       flat.range);
}

void vt_lower_store(vt_lowering *self, const vt_step *step, vt_id address, vt_id length, vt_id value) {
    flat_access flat = find_flat(self, step, address, length);
    if (flat.range < 0)
        vt_add_text(&self->body, VT_LINE_STATEMENT, VT_OF(address, length, value),
                    "m->store(m, " VT_NOW ", " VT_MEMORY ", $0, $1, $2);", VT_NOW_OF(self),
                    VT_MEMORY_OF(step));
    else
        vt_add_text(&self->body, VT_LINE_STATEMENT, VT_OF(flat.offset, value),
                    "STORE(%u, %d, $0, $1, " VT_NOW ");", flat.bits, flat.range, VT_NOW_OF(self));
}
