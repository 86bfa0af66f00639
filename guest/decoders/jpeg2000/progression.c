/* Reads a tile's packets in the order in which they were written (B.12). */
#include "tile.h"

/* One resolution of one component, and how far a progression has come through it. */
typedef struct {
    resolution *level;
    uint32_t r, c;
    uint64_t x_spacing, y_spacing; /* of its samples on the reference grid */
    uint32_t next;                 /* a layer in the orders by layer, and else a precinct */
    uint32_t end;
    uint32_t rank[4]; /* of the packets that are next */
} cursor;

typedef struct {
    const codestream *stream;
    tile *owner;
    packet_source source;
    cursor cursors[MAX_COMPONENTS * (MAX_LEVELS + 1)];
    uint32_t cursor_count, order, layer_end;
} sequence;

static bool goes_by_layer(uint32_t order) {
    return order == LRCP || order == RLCP;
}

/* Each order is that of some of five keys. A precinct's place is that of its corner on the reference grid,
 * or of the tile's edge if it begins outside. */
static void set_rank(const sequence *self, cursor *at) {
    enum { L, R, C, Y, X };
    static const uint8_t orders[5][4] = {[LRCP] = {L, R, C, C},
                                         [RLCP] = {R, L, C, C},
                                         [RPCL] = {R, Y, X, C},
                                         [PCRL] = {Y, X, C, R},
                                         [CPRL] = {C, Y, X, R}};
    const resolution *level = at->level;
    uint64_t x = level->precincts.x0 + at->next % width_of(level->precincts);
    uint64_t y = level->precincts.y0 + at->next / width_of(level->precincts);
    uint32_t keys[5] = {
        [L] = at->next,
        [R] = at->r,
        [C] = at->c,
        [Y] = larger((uint32_t)((y << level->precinct_y_bits) * at->y_spacing), self->owner->extent.y0),
        [X] = larger((uint32_t)((x << level->precinct_x_bits) * at->x_spacing), self->owner->extent.x0),
    };
    for (uint32_t i = 0; i < 4; i++) at->rank[i] = keys[orders[self->order][i]];
}

static bool comes_before(const cursor *a, const cursor *b) {
    for (uint32_t i = 0; i < 4; i++)
        if (a->rank[i] != b->rank[i]) return a->rank[i] < b->rank[i];
    return false;
}

/* A progression covers all the precincts of a resolution alike, and omits layers that were read before. */
static void add_cursor(sequence *self, uint32_t c, uint32_t r) {
    const tile_component *owner = &self->owner->components[c];
    resolution *level = &owner->resolutions[r];
    if (!level->precinct_count || level->layers_read >= self->layer_end) return;
    cursor *at = &self->cursors[self->cursor_count++];
    *at = (cursor){.level = level,
                   .r = r,
                   .c = c,
                   .x_spacing = (uint64_t)self->stream->components[c].dx << (owner->levels - r),
                   .y_spacing = (uint64_t)self->stream->components[c].dy << (owner->levels - r),
                   .next = goes_by_layer(self->order) ? level->layers_read : 0,
                   .end = goes_by_layer(self->order) ? self->layer_end : level->precinct_count};
    set_rank(self, at);
}

static void advance(sequence *self, cursor *at) {
    packet_source *source = &self->source;
    if (goes_by_layer(self->order))
        for (uint32_t precinct = 0; precinct < at->level->precinct_count && !source->ran_out; precinct++)
            read_packet(source, at->level, precinct, at->next);
    else
        for (uint32_t layer = at->level->layers_read; layer < self->layer_end && !source->ran_out; layer++)
            read_packet(source, at->level, at->next, layer);
    if (++at->next < at->end) {
        set_rank(self, at);
    } else {
        at->level->layers_read = self->layer_end;
        *at = self->cursors[--self->cursor_count];
    }
}

static void follow(sequence *self, progression way) {
    self->order = way.order;
    self->layer_end = smaller(way.layer_end, self->source.rules->layers);
    self->cursor_count = 0;
    for (uint32_t c = way.component_start; c < smaller(way.component_end, self->stream->component_count); c++)
        for (uint32_t r = way.resolution_start; r < way.resolution_end; r++)
            if (r <= self->owner->components[c].levels) add_cursor(self, c, r);
    while (self->cursor_count && !self->source.ran_out) {
        cursor *first = self->cursors;
        for (cursor *at = first + 1; at < self->cursors + self->cursor_count; at++)
            if (comes_before(at, first)) first = at;
        advance(self, first);
    }
}

/* False if the header has no POC segment. */
static bool follow_changes(sequence *self, const note_list *segments) {
    for (const note *segment = segments->first; segment; segment = segment->next)
        if (segment->kind == POC)
            for (fields from = read_note(segment); from.rest.size;) follow(self, take_progression(&from));
    return find_note(segments, POC) != NULL;
}

void read_packets(const codestream *stream, const tile_parts *parts, const coding *rules, tile *owner) {
    sequence self;
    self.stream = stream;
    self.owner = owner;
    self.source = (packet_source){.rules = rules};
    open_packets(&self.source, stream, parts->first);
    bool has_changes = false;
    for (const tile_part *part = parts->first; part; part = part->next)
        has_changes |= follow_changes(&self, &part->segments);
    if (!has_changes && !follow_changes(&self, &stream->segments))
        follow(&self, (progression){rules->order, rules->layers, 0, MAX_LEVELS + 1, 0, MAX_COMPONENTS});

    /* A file may be thinned by dropping whole packets, but then nothing else is missing from it. */
    if (self.source.ran_out && (!stream->has_end || parts->found < parts->declared))
        damaged("a tile's last parts are missing", parts->last->end);
    if (self.source.ran_out) warn("a tile lacks its last packets", parts->last->end);
    if (has_packets(&self.source))
        doubt("a tile has bytes after its last packet", reader_offset(self.source.in));
}
