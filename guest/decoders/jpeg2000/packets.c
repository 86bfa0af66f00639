/* Reads the header of a packet (B.9 and B.10), and tells each code-block where its new bytes lie. */
#include "tile.h"

enum { MAX_TREE_LEVELS = 16, SOP_SIZE = 6 };

/* The pieces that the header has named so far, in the order of the body. */
static byte_list named;

void open_packets(packet_source *source, const codestream *stream, const tile_part *first) {
    static reader in;
    static byte_list headers;
    source->part = first;
    source->in = &in;
    read_stretch(&in, first->start, first->end);
    headers.size = 0;
    source->is_packed = stream->has_ppm;
    for (const tile_part *part = first; part; part = part->next) {
        list_add(&headers, part->packed_headers);
        source->is_packed |= gather_packed_headers(&part->segments, PPT, &headers);
    }
    source->packed = list_span(&headers);
}

static uint64_t bytes_left(const packet_source *source) {
    return source->part->end - reader_offset(source->in);
}

bool has_packets(packet_source *source) {
    while (!bytes_left(source) && source->part->next) {
        source->part = source->part->next;
        read_stretch(source->in, source->part->start, source->part->end);
    }
    return source->is_packed ? source->packed.size : bytes_left(source);
}

static _Noreturn void packet_damaged(const packet_source *source, const char *cause) {
    damaged(cause, reader_offset(source->in));
}

static uint32_t header_byte(packet_source *source) {
    if (source->is_packed ? !source->packed.size : !bytes_left(source))
        packet_damaged(source, "a packet's header runs past the end of its tile-part");
    if (!source->is_packed) return read_byte(source->in);
    source->packed.size--;
    return *source->packed.data++;
}

/* B.10.1. A byte that follows FF has only seven bits. */
static uint32_t header_bit(packet_source *source) {
    if (!source->bits_left) {
        source->bits_left = source->byte == 0xFF ? 7 : 8;
        source->byte = header_byte(source);
        if (source->byte >> source->bits_left) packet_damaged(source, "a packet's header has a marker in it");
    }
    return source->byte >> --source->bits_left & 1;
}

static uint32_t header_bits(packet_source *source, uint32_t count) {
    uint32_t value = 0;
    while (count--) value = value << 1 | header_bit(source);
    return value;
}

/* Where the nodes of a tag tree lie. Level 0 has the leaves. */
typedef struct {
    uint32_t levels, size, widths[MAX_TREE_LEVELS], starts[MAX_TREE_LEVELS];
} tree_shape;

static void shape_tree(tree_shape *shape, uint32_t width, uint32_t height) {
    shape->levels = shape->size = 0;
    for (;; width = (width + 1) / 2, height = (height + 1) / 2) {
        shape->widths[shape->levels] = width;
        shape->starts[shape->levels++] = shape->size;
        shape->size += width * height;
        if (width * height == 1) return;
    }
}

/* B.10.2. Reads until a leaf is known, or is known to be at least `bound`. Returns 0 in the first case, and
 * in the second the side of the square of leaves of which the same is true. */
static uint32_t read_tag(packet_source *source, const tree_shape *shape, tag_node *tree, uint32_t x,
                         uint32_t y, uint32_t bound) {
    uint16_t least = 0;
    for (uint32_t level = shape->levels; level--;) {
        tag_node *node = &tree[shape->starts[level] + (y >> level) * shape->widths[level] + (x >> level)];
        if (node->least < least) node->least = least;
        while (!node->known && node->least < bound) {
            node->known = header_bit(source);
            node->least += !node->known;
        }
        if (!node->known) return 1u << level;
        least = node->least;
    }
    return 0;
}

/* Table B.4 */
static uint32_t read_pass_count(packet_source *source) {
    static const uint8_t widths[] = {1, 1, 2, 5};
    uint32_t count = 1;
    for (uint32_t i = 0; i < sizeof widths; i++) {
        uint32_t more = header_bits(source, widths[i]);
        count += more;
        if (more + 1 < 1u << widths[i]) return count;
    }
    return count + header_bits(source, 7);
}

static void add_piece(packet_source *source, code_block *block, uint32_t passes) {
    uint32_t bits = block->length_bits + 31 - (uint32_t)__builtin_clz(passes);
    uint32_t size = bits <= 32 ? header_bits(source, bits) : UINT32_MAX;
    if (size > MAX_BLOCK_BYTES) packet_damaged(source, "a code-block has an impossible length");
    piece *added = tile_memory(1, sizeof *added);
    *added = (piece){.size = size & 0xFFFFFF, .passes = (uint8_t)passes};
    *(block->last ? &block->last->next : &block->first) = added;
    block->last = added;
    block->passes = (uint8_t)(block->passes + passes);
    *(piece **)list_extend(&named, sizeof(piece *)) = added;
}

/* B.10.6 and B.10.7 */
static void read_contribution(packet_source *source, code_block *block, uint32_t style) {
    uint32_t end = block->passes + read_pass_count(source);
    if (end > UINT8_MAX) packet_damaged(source, "a code-block has an impossible number of passes");
    /* OpenJPEG writes this when a coefficient outgrows the guard bits. */
    if (end + 2 > 3u * block->planes)
        doubt("a code-block has more passes than bit planes", reader_offset(source->in));
    while (block->length_bits <= 32 && header_bit(source)) block->length_bits++;
    for (uint32_t pass = block->passes; pass < end; pass++)
        if (pass + 1 == end || ends_segment(style, pass)) add_piece(source, block, pass + 1 - block->passes);
}

static void begin_block(packet_source *source, code_block *block, uint32_t planes) {
    if (planes > MAX_PLANES) unsupported("more than 62 bit planes", reader_offset(source->in));
    block->planes = (uint8_t)planes;
    block->length_bits = 3;
}

/* The code-blocks that a precinct has in a band. */
static area blocks_of(const resolution *level, const band *part, uint32_t precinct) {
    uint32_t across = width_of(level->precincts), halved = level->lower != NULL;
    return cell_within(part->grid, level->precincts.x0 + precinct % across,
                       level->precincts.y0 + precinct / across,
                       level->precinct_x_bits - halved - part->block_x_bits,
                       level->precinct_y_bits - halved - part->block_y_bits);
}

/* One tree gives each code-block's first layer, and another its leading planes of zeros. */
static void read_band(packet_source *source, band *part, area blocks, uint32_t precinct, uint32_t layer) {
    tree_shape shape;
    shape_tree(&shape, width_of(blocks), height_of(blocks));
    if (!part->trees[precinct]) part->trees[precinct] = tile_memory(2 * shape.size, sizeof(tag_node));
    tag_node *first_layers = part->trees[precinct], *zeros = first_layers + shape.size;
    code_block *row = part->blocks + (blocks.y0 - part->grid.y0) * width_of(part->grid);
    for (uint32_t y = 0; y < height_of(blocks); y++, row += width_of(part->grid)) {
        for (uint32_t x = 0; x < width_of(blocks); x++) {
            code_block *block = &row[blocks.x0 - part->grid.x0 + x];
            uint32_t absent =
                block->first ? !header_bit(source) : read_tag(source, &shape, first_layers, x, y, layer + 1);
            if (absent) {
                x |= absent - 1;
                continue;
            }
            if (!block->first) {
                if (read_tag(source, &shape, zeros, x, y, part->planes))
                    packet_damaged(source, "a code-block has passes but no bit planes");
                begin_block(source, block, part->planes - zeros[y * width_of(blocks) + x].least);
            }
            read_contribution(source, block, part->style);
        }
    }
    show_progress(height_of(blocks));
}

/* A.8.1. Where SOP segments are allowed, any packet may still go without. */
static void skip_sop(packet_source *source) {
    uint64_t start = reader_offset(source->in);
    if (!source->rules->may_have_sop || bytes_left(source) < SOP_SIZE) return;
    reader_seek(source->in, read_number(source->in, 2) == SOP ? start + SOP_SIZE : start);
}

static void end_header(packet_source *source) {
    if (source->byte == 0xFF) header_byte(source);
    source->byte = source->bits_left = 0;
    if (!source->rules->has_eph) return;
    uint32_t first = header_byte(source);
    if ((first << 8 | header_byte(source)) != EPH)
        packet_damaged(source, "a packet's header does not end with EPH");
}

static void pass_body(packet_source *source) {
    uint64_t offset = reader_offset(source->in);
    for (uint32_t at = 0; at < named.size; at += sizeof(piece *)) {
        piece *each = *(piece **)(named.data + at);
        each->offset = offset;
        offset += each->size;
    }
    if (offset > source->part->end) packet_damaged(source, "a packet runs past the end of its tile-part");
    reader_seek(source->in, offset);
}

void read_packet(packet_source *source, resolution *level, uint32_t precinct, uint32_t layer) {
    source->ran_out = !has_packets(source);
    if (source->ran_out) return;
    named.size = 0;
    skip_sop(source);
    bool has_blocks = header_bit(source);
    for (band *part = level->bands; has_blocks && part < level->bands + level->band_count; part++) {
        area blocks = blocks_of(level, part, precinct);
        if (!is_empty(blocks)) read_band(source, part, blocks, precinct, layer);
    }
    end_header(source);
    pass_body(source);
}
