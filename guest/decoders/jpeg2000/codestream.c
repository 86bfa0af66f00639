/* Walks a codestream from its first marker to its last (A.2 to A.5), without reading any packet. */
#include "codestream.h"

enum { MAX_TILES = 65535, SOT_SIZE = 12 };
enum { FIRST_CINEMA_PROFILE = 3, LAST_CINEMA_PROFILE = 6, USES_PART_2 = 0x8000, USES_PART_15 = 0x4000 };
enum { FIRST_BARE_MARKER = 0xFF30, LAST_BARE_MARKER = 0xFF3F };
enum { FIRST_PART_2_MARKER = 0xFF70, LAST_PART_2_MARKER = 0xFF79, QPD = 0xFF5A, QPC };

static void check_capabilities(uint32_t bits, uint64_t offset) {
    static const char *const extensions[12] = {
        "a variable DC offset (JPEG 2000 part 2)",
        "variable scalar quantisation (JPEG 2000 part 2)",
        "trellis-coded quantisation (JPEG 2000 part 2)",
        "visual masking (JPEG 2000 part 2)",
        "single-sample overlap (JPEG 2000 part 2)",
        "an arbitrary decomposition (JPEG 2000 part 2)",
        "an arbitrary wavelet (JPEG 2000 part 2)",
        "a symmetric wavelet of its own (JPEG 2000 part 2)",
        "a multiple component transform (JPEG 2000 part 2)",
        "a non-linear point transform (JPEG 2000 part 2)",
        "a region of arbitrary shape (JPEG 2000 part 2)",
        "quantisation by precinct (JPEG 2000 part 2)",
    };
    if (bits & USES_PART_15) unsupported("high-throughput coding (HTJ2K)", offset);
    for (uint32_t i = 0; i < 12 && bits & USES_PART_2; i++)
        if (bits >> i & 1) unsupported(extensions[i], offset);
}

static void take_components(codestream *stream, fields *from) {
    uint32_t count = take(from, 2);
    if (!count || from->rest.size != 3 * count) damaged("the number of components is wrong", from->offset);
    if (count > MAX_COMPONENTS) unsupported("more than 5 components", from->offset);
    stream->component_count = count;
    for (component *c = stream->components; c < stream->components + count; c++) {
        uint32_t kind = take(from, 1);
        c->depth = kind % 128 + 1;
        c->is_signed = kind >= 128;
        c->dx = take(from, 1);
        c->dy = take(from, 1);
        if (c->depth > 38 || !c->dx || !c->dy)
            damaged("a component has an impossible depth or spacing", from->offset);
        if (c->depth > MAX_DEPTH) unsupported("samples of more than 16 bits", from->offset);
        stream->deepest = larger(stream->deepest, c->depth);
    }
}

/* A.5.1 */
static void read_size(codestream *stream, fields from) {
    area *image = &stream->image;
    uint32_t capabilities = take(&from, 2);
    check_capabilities(capabilities, from.offset);
    stream->is_for_cinema = capabilities >= FIRST_CINEMA_PROFILE && capabilities <= LAST_CINEMA_PROFILE;
    uint32_t *numbers[8] = {&image->x1,          &image->y1,           &image->x0,       &image->y0,
                            &stream->tile_width, &stream->tile_height, &stream->tile_x0, &stream->tile_y0};
    for (uint32_t i = 0; i < 8; i++) *numbers[i] = take(&from, 4);
    if (image->x0 >= image->x1 || image->y0 >= image->y1) damaged("the picture has no pixels", from.offset);
    if (stream->tile_x0 > image->x0 || image->x0 - stream->tile_x0 >= stream->tile_width ||
        stream->tile_y0 > image->y0 || image->y0 - stream->tile_y0 >= stream->tile_height)
        damaged("the first tile lies outside the picture", from.offset);
    stream->tiles_across = quotient_up(image->x1 - stream->tile_x0, stream->tile_width);
    stream->tiles_down = quotient_up(image->y1 - stream->tile_y0, stream->tile_height);
    uint64_t tiles = (uint64_t)stream->tiles_across * stream->tiles_down;
    if (tiles > MAX_TILES) damaged("the picture has more than 65535 tiles", from.offset);
    stream->tiles = allocate(tiles * sizeof *stream->tiles);
    take_components(stream, &from);
}

static void sort_segment(codestream *stream, note_list *segments, note found) {
    uint32_t marker = found.kind;
    if (marker == TLM || marker == PLM || marker == PLT) return; /* these only help to find packets */
    if (marker == SEC) unsupported("protected data (JPSEC)", found.offset);
    if (marker == QPD || marker == QPC || (marker >= FIRST_PART_2_MARKER && marker <= LAST_PART_2_MARKER))
        unsupported("a marker segment of JPEG 2000 part 2", found.offset);
    if (marker == SIZ && stream->tiles) damaged("there is a second SIZ segment", found.offset);
    if (marker == SIZ) read_size(stream, read_note(&found));
    bool codes = marker == COD || marker == COC || (marker >= QCD && marker <= PPT);
    if (!codes && marker != SIZ && marker != CAP && marker != CRG && marker != COM)
        warn("a marker segment of an unknown kind has no effect", found.offset);
    add_note(codes ? segments : &stream->remarks, marker, found.offset, found.size);
}

/* Reads up to and including the marker `last`. */
static void read_header(codestream *stream, reader *in, note_list *segments, uint32_t last) {
    for (uint32_t marker; (marker = read_number(in, 2)) != last;) {
        uint64_t offset = reader_offset(in) - 2;
        if (!stream->tiles && marker != SIZ) damaged("the codestream does not begin with SIZ", offset);
        if (marker < FIRST_BARE_MARKER || marker == SOC || (marker >= SOT && marker <= SOD) || marker == EOC)
            damaged("a header has other bytes where a marker segment should be", offset);
        if (marker <= LAST_BARE_MARKER) continue;
        uint32_t length = read_number(in, 2);
        if (length < 2) damaged("a marker segment has an impossible length", offset);
        reader_seek(in, offset + 2 + length);
        sort_segment(stream, segments, (note){NULL, marker, offset + 4, length - 2});
    }
}

/* A.7.4 and A.7.5. Each segment begins with its place in the order. */
bool gather_packed_headers(const note_list *segments, uint32_t marker, byte_list *headers) {
    if (!find_note(segments, marker)) return false;
    const note *ordered[256] = {0};
    for (const note *segment = segments->first; segment; segment = segment->next) {
        if (segment->kind != marker) continue;
        fields from = read_note(segment);
        uint32_t place = take(&from, 1);
        if (ordered[place]) damaged("two segments of packet headers have one number", segment->offset);
        ordered[place] = segment;
    }
    for (uint32_t i = 0; i < 256; i++)
        if (ordered[i]) list_add(headers, span_from(read_note(ordered[i]).rest, 1));
    return true;
}

static span take_packed_headers(fields *packed) {
    uint32_t size = take(packed, 4);
    if (size > packed->rest.size) damaged("the PPM segments end too soon", packed->offset);
    span share = {packed->rest.data, size};
    packed->rest = span_from(packed->rest, size);
    return share;
}

/* A tile-part that does not give its length runs up to the EOC at the codestream's end. */
static uint64_t end_of_last_part(const codestream *stream) {
    fields last = read_note(&(note){.offset = stream->end - 2, .size = 2});
    return take(&last, 2) == EOC ? stream->end - 2 : stream->end;
}

/* A.4.2, after the SOT marker. */
static tile_part *read_tile_part(codestream *stream, reader *in) {
    uint64_t start = reader_offset(in) - 2;
    uint32_t size = read_number(in, 2), index = read_number(in, 2), length = read_number(in, 4);
    uint32_t number = read_byte(in), declared = read_byte(in);
    if (size != SOT_SIZE - 2) damaged("an SOT segment has a wrong length", start);
    if (index >= stream->tiles_across * stream->tiles_down) damaged("a tile's number is too large", start);
    tile_parts *parts = &stream->tiles[index];
    if (number != parts->found++) damaged("a tile-part is missing or out of order", start);
    if (declared) parts->declared = declared;
    if (parts->declared && number >= parts->declared && !stream->surplus_parts++)
        warn("a tile has more parts than it declares", start);

    tile_part *part = allocate(sizeof *part);
    *(parts->last ? &parts->last->next : &parts->first) = part;
    if (length != SOT_SIZE) read_header(stream, in, &part->segments, SOD); /* some empty ones lack SOD */
    part->start = reader_offset(in);
    part->end = length ? start + length : end_of_last_part(stream);
    if (part->end < part->start) damaged("a tile-part is shorter than its header", start);
    reader_seek(in, part->end);
    return parts->last = part;
}

void read_tile_parts(codestream *stream) {
    reader *in = &stream->in;
    byte_list headers = {0};
    stream->has_ppm = gather_packed_headers(&stream->segments, PPM, &headers);
    fields packed = {list_span(&headers), stream->start};
    uint32_t marker = SOT;
    while (marker == SOT) {
        tile_part *part = read_tile_part(stream, in);
        if (stream->has_ppm) part->packed_headers = take_packed_headers(&packed);
        marker = stream->end - part->end < 2 ? 0 : read_number(in, 2);
    }
    uint64_t offset = reader_offset(in);
    stream->has_end = marker == EOC;
    if (!stream->has_end)
        doubt("the last tile-part is not followed by EOC", offset);
    else if (offset < stream->end)
        warn("bytes follow the end of the codestream", offset);
}

void read_main_header(codestream *stream, uint64_t start, uint64_t end) {
    reader *in = &stream->in;
    stream->start = start;
    stream->end = end;
    reader_open(in, start, end);
    if (read_number(in, 2) != SOC) damaged("the codestream does not begin with SOC", start);
    read_header(stream, in, &stream->segments, SOT);
    if (!stream->tiles || !find_note(&stream->segments, COD) || !find_note(&stream->segments, QCD))
        damaged("the main header lacks SIZ, COD or QCD", reader_offset(in) - 2);
    read_coding(stream, &stream->segments, &stream->defaults);
}
