/* Reads the marker segments that say how tiles are coded (A.6). */
#include "codestream.h"

enum { OWN_PRECINCTS = 1, MAY_HAVE_SOP = 2, HAS_EPH = 4 };
enum { HIGH_THROUGHPUT = 64 };
enum { UNQUANTISED, DERIVED, EXPOUNDED };

static block_coding take_block_coding(fields *from, uint32_t flags) {
    block_coding self = {.levels = take(from, 1)};
    self.block_x_bits = take(from, 1) + 2;
    self.block_y_bits = take(from, 1) + 2;
    self.style = take(from, 1);
    uint32_t wavelet = take(from, 1);
    self.reversible = wavelet == 1;
    if (self.style >= HIGH_THROUGHPUT) unsupported("high-throughput coding (HTJ2K)", from->offset);
    if (wavelet > 1) unsupported("an arbitrary wavelet (JPEG 2000 part 2)", from->offset);
    if (self.levels > MAX_LEVELS) damaged("there are more than 32 levels of decomposition", from->offset);
    if (self.block_x_bits + self.block_y_bits > 12) damaged("the code-blocks are too large", from->offset);
    for (uint32_t r = 0; r <= self.levels; r++) {
        uint32_t bits = flags & OWN_PRECINCTS ? take(from, 1) : 0xFF;
        if (r && (bits % 16 == 0 || bits / 16 == 0)) damaged("the precincts are too small", from->offset);
        self.precinct_bits[r] = (uint8_t)bits;
    }
    return self;
}

static quantisation take_quantisation(fields *from) {
    uint32_t first = take(from, 1), style = first % 32;
    quantisation self = {.guard_bits = first / 32};
    if (style > EXPOUNDED) unsupported("a kind of quantisation from JPEG 2000 part 2", from->offset);
    do self.steps[self.count++] = (uint16_t)(style == UNQUANTISED ? take(from, 1) / 8 * 2048 : take(from, 2));
    while (style != DERIVED && from->rest.size && self.count < MAX_BANDS);
    /* E.1.1.1: the exponent falls by one from each level to the next. */
    for (; style == DERIVED && self.count < MAX_BANDS; self.count++) {
        uint32_t fall = smaller((self.count - 1) / 3, self.steps[0] / 2048);
        self.steps[self.count] = (uint16_t)(self.steps[0] - fall * 2048);
    }
    return self;
}

static uint32_t take_order(fields *from) {
    uint32_t order = take(from, 1);
    if (order > CPRL) damaged("the progression order is unknown", from->offset);
    return order;
}

progression take_progression(fields *from) {
    progression self = {.resolution_start = take(from, 1)};
    self.component_start = take(from, 1);
    self.layer_end = take(from, 2);
    self.resolution_end = take(from, 1);
    self.component_end = take(from, 1);
    if (!self.component_end) self.component_end = 256;
    self.order = take_order(from);
    return self;
}

static void read_cod(fields from, coding *into) {
    uint32_t flags = take(&from, 1);
    into->may_have_sop = flags & MAY_HAVE_SOP;
    into->has_eph = flags & HAS_EPH;
    into->order = take_order(&from);
    into->layers = take(&from, 2);
    uint32_t transform = take(&from, 1);
    into->mixes_colours = transform;
    if (flags > (OWN_PRECINCTS | MAY_HAVE_SOP | HAS_EPH))
        unsupported("a shifted grid of code-blocks (JPEG 2000 part 2)", from.offset);
    if (transform > 1) unsupported("a multiple component transform (JPEG 2000 part 2)", from.offset);
    if (!into->layers) damaged("the number of layers is 0", from.offset);
    into->blocks[0] = take_block_coding(&from, flags);
    for (uint32_t c = 1; c < MAX_COMPONENTS; c++) into->blocks[c] = into->blocks[0];
}

static void read_qcd(fields from, coding *into) {
    into->quantisers[0] = take_quantisation(&from);
    for (uint32_t c = 1; c < MAX_COMPONENTS; c++) into->quantisers[c] = into->quantisers[0];
}

static void read_for_component(const codestream *stream, const note *segment, coding *into) {
    fields from = read_note(segment);
    uint32_t c = take(&from, 1);
    if (c >= stream->component_count) damaged("a marker segment is for an absent component", from.offset);
    if (segment->kind == COC) into->blocks[c] = take_block_coding(&from, take(&from, 1));
    if (segment->kind == QCC) into->quantisers[c] = take_quantisation(&from);
    if (segment->kind != RGN) return;
    if (take(&from, 1)) unsupported("a region of arbitrary shape (JPEG 2000 part 2)", from.offset);
    into->region_shifts[c] = (uint8_t)take(&from, 1);
}

/* What is said of one component overrides what the same header says of all, whichever comes first. */
void read_coding(const codestream *stream, const note_list *segments, coding *into) {
    for (const note *segment = segments->first; segment; segment = segment->next) {
        if (segment->kind == COD) read_cod(read_note(segment), into);
        if (segment->kind == QCD) read_qcd(read_note(segment), into);
    }
    for (const note *segment = segments->first; segment; segment = segment->next)
        if (segment->kind == COC || segment->kind == QCC || segment->kind == RGN)
            read_for_component(stream, segment, into);
}
