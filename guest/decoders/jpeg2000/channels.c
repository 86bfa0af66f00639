/* Works out which samples make up a pixel: components become channels through the palette and the mapping,
 * and channels become colours and opacity through the colour space and their definitions (I.5.3). */
#include "jp2.h"

enum { ENUMERATED = 1, RESTRICTED_PROFILE, ANY_PROFILE, PROFILE_SPACE_AT = 16 };
enum { IS_COLOUR, IS_OPACITY, IS_PREMULTIPLIED };
enum { DIRECT, THROUGH_PALETTE, MAX_ENTRIES = 1024 };

static const char too_many_channels[] = "more channels than a picture's colours and its opacity";

typedef struct {
    uint32_t entries, columns;
    uint8_t kinds[MAX_COMPONENTS]; /* the depth less 1, plus 128 if signed */
    uint16_t values[MAX_ENTRIES][MAX_COMPONENTS];
} palette;

static uint32_t largest(uint32_t depth) {
    return (1u << depth) - 1;
}

static uint16_t deepened(uint32_t value, uint32_t from, uint32_t to) {
    return (uint16_t)((value * largest(to) + largest(from) / 2) / largest(from));
}

/* I.5.3.4. Signed entries are offset, as signed samples are. */
static void read_palette(palette *self, fields from) {
    self->entries = take(&from, 2);
    self->columns = take(&from, 1);
    if (!self->entries || self->entries > MAX_ENTRIES || !self->columns)
        damaged("the palette has an impossible size", from.offset);
    if (self->columns > MAX_COMPONENTS) unsupported(too_many_channels, from.offset);
    for (uint32_t i = 0; i < self->columns; i++) {
        self->kinds[i] = (uint8_t)take(&from, 1);
        if (self->kinds[i] % 128 >= MAX_DEPTH) unsupported("a palette of more than 16 bits", from.offset);
    }
    for (uint32_t entry = 0; entry < self->entries; entry++) {
        for (uint32_t i = 0; i < self->columns; i++) {
            uint32_t depth = self->kinds[i] % 128 + 1, offset = self->kinds[i] / 128 << (depth - 1);
            self->values[entry][i] = (uint16_t)((take(&from, divide_up(depth, 8)) + offset) & largest(depth));
        }
    }
}

static channel direct_channel(const codestream *stream, uint32_t c) {
    return (channel){c, stream->components[c].depth, stream->components[c].is_signed, NULL};
}

/* An index outside the palette is taken as the nearest that is in it. */
static channel palette_channel(const codestream *stream, uint32_t c, const palette *table, uint32_t column) {
    uint32_t count = 1u << stream->components[c].depth,
             zero = stream->components[c].is_signed ? count / 2 : 0;
    channel self = {c, table->kinds[column] % 128 + 1, table->kinds[column] >= 128, allocate(2 * count)};
    for (uint32_t i = 0; i < count; i++)
        self.levels[i] = table->values[smaller(larger(i, zero) - zero, table->entries - 1)][column];
    return self;
}

/* I.5.3.5. True if the channels are just the palette's columns, in order. */
static bool read_mapping(jp2_file *file, const palette *table, fields from) {
    bool is_plain = true;
    file->channel_count = 0;
    do {
        uint32_t c = take(&from, 2), kind = take(&from, 1), column = take(&from, 1);
        if (c >= file->stream.component_count || kind > THROUGH_PALETTE || (kind && column >= table->columns))
            damaged("the component mapping names what is not there", from.offset);
        if (file->channel_count == MAX_COMPONENTS) unsupported(too_many_channels, from.offset);
        is_plain &= kind == THROUGH_PALETTE && column == file->channel_count && table->kinds[column] < 128;
        file->channels[file->channel_count++] = kind == DIRECT
                                                    ? direct_channel(&file->stream, c)
                                                    : palette_channel(&file->stream, c, table, column);
    } while (from.rest.size);
    return is_plain && file->channel_count == table->columns;
}

/* Table I.10, and table M.25 of T.801. */
static uint32_t enumerated_colour(uint32_t space, const char **lacked) {
    switch (space) {
    case 15:
    case 17: return COLOUR_GREY;
    case 16:
    case 21: return COLOUR_RGB;
    case 12: return COLOUR_CMYK;
    case 18: return COLOUR_YCBCR;
    case 0: *lacked = "the bi-level colour space in which 1 is black (JPX)"; return 0;
    case 14: *lacked = "the colour space CIELab (JPX)"; return 0;
    case 13: *lacked = "the colour space YCCK (JPX)"; return 0;
    default: *lacked = "a colour space other than grey, sRGB, ROMM RGB, sYCC and CMYK (JPX)"; return 0;
    }
}

static uint32_t profile_colour(span profile, const char **lacked) {
    uint32_t space = profile.size < PROFILE_SPACE_AT + 4 ? 0 : big32(profile.data + PROFILE_SPACE_AT);
    if (space == BOX('G', 'R', 'A', 'Y')) return COLOUR_GREY;
    if (space == BOX('R', 'G', 'B', ' ')) return COLOUR_RGB;
    if (space == BOX('C', 'M', 'Y', 'K')) return COLOUR_CMYK;
    if (space) *lacked = "a profile for other colours than grey, RGB and CMYK";
    return 0;
}

/* I.5.3.3. The first box that is understood counts; 0 if none tells. */
static uint32_t read_colour(jp2_file *file) {
    const char *lacked = NULL;
    uint64_t offset = 0;
    for (const note *box = file->boxes.first; box; box = box->next) {
        if (box->kind != COLOUR_BOX) continue;
        fields from = read_note(box);
        uint32_t method = take(&from, COLOUR_BOX_HEAD) >> 16, colour = 0;
        if (method == ENUMERATED) colour = enumerated_colour(take(&from, 4), &lacked);
        if (method == RESTRICTED_PROFILE || method == ANY_PROFILE)
            colour = profile_colour(from.rest, &lacked);
        if (colour && method != ENUMERATED) file->profile = box;
        if (colour) return colour;
        offset = box->offset;
    }
    if (lacked) unsupported(lacked, offset);
    return 0;
}

static uint32_t samples_of(uint32_t colour) {
    return colour == COLOUR_GREY ? 1 : colour == COLOUR_CMYK ? 4 : 3;
}

/* Where nothing tells, a second and third component that are coarser than the first are colour differences.
 */
static uint32_t guess_colour(const jp2_file *file) {
    const component *c = file->stream.components;
    if (file->channel_count < 3) return COLOUR_GREY;
    bool coarser = c[1].dx == c[2].dx && c[1].dy == c[2].dy && c[1].dx * c[1].dy > c[0].dx * c[0].dy;
    return coarser ? COLOUR_YCBCR : COLOUR_RGB;
}

static void choose_colour(jp2_file *file) {
    file->colour = read_colour(file);
    if (file->colour && samples_of(file->colour) <= file->channel_count) return;
    if (file->boxes.first)
        warn("no colour space fits the channels, so it is guessed from their number", file->stream.start);
    else if (file->stream.is_for_cinema)
        warn("the samples of digital cinema are X'Y'Z', and are given as if they were RGB", 0);
    file->profile = NULL;
    file->colour = guess_colour(file);
}

/* I.5.3.6 */
static void read_definitions(jp2_file *file, fields from) {
    channel ordered[MAX_COMPONENTS] = {0};
    uint32_t colours = samples_of(file->colour);
    for (uint32_t count = take(&from, 2); count; count--) {
        uint32_t index = take(&from, 2), kind = take(&from, 2), colour = take(&from, 2);
        if (index >= file->channel_count) damaged("a channel that is not there is defined", from.offset);
        if (kind > IS_PREMULTIPLIED || (kind == IS_COLOUR && colour > colours))
            unsupported("a channel that is neither a colour nor the opacity", from.offset);
        if (kind != IS_COLOUR) file->alpha = kind == IS_OPACITY ? ALPHA_STRAIGHT : ALPHA_PREMULTIPLIED;
        ordered[kind != IS_COLOUR ? colours : colour ? colour - 1 : index] = file->channels[index];
    }
    for (uint32_t i = 0; i < larger(file->channel_count, colours + !!file->alpha); i++)
        if (!ordered[i].depth || i == file->channel_count)
            damaged("the channel definitions do not give each channel one purpose", from.offset);
    if (file->alpha == ALPHA_PREMULTIPLIED && file->colour > COLOUR_RGB)
        unsupported("premultiplied opacity with CMYK or sYCC", from.offset);
    copy_bytes(file->channels, ordered, sizeof ordered);
}

static void define_channels(jp2_file *file) {
    const note *definitions = find_note(&file->boxes, CHANNELS_BOX);
    uint32_t spare = file->channel_count - samples_of(file->colour);
    if (spare > 1) unsupported(too_many_channels, file->stream.start);
    if (definitions) {
        read_definitions(file, read_note(definitions));
    } else if (spare) {
        warn("the last channel has no definition, and is taken as the opacity", file->stream.start);
        file->alpha = ALPHA_STRAIGHT;
    }
}

/* The view keeps the indices where its own palette can stand for the file's. */
static void keep_palette(jp2_file *file, const palette *table) {
    for (uint32_t entry = 0; entry < table->entries; entry++) {
        for (uint32_t i = 0; i < 4; i++) {
            uint32_t column = i % table->columns;
            uint32_t value =
                i < 3 ? deepened(table->values[entry][column], table->kinds[column] + 1, 16) : 0xFFFF;
            list_add(&file->palette, (span){(uint8_t[]){(uint8_t)(value >> 8), (uint8_t)value}, 2});
        }
    }
    file->colour = COLOUR_PALETTE;
    file->channel_count = 1;
    file->channels[0] = direct_channel(&file->stream, 0);
}

static void equalise_depths(jp2_file *file) {
    channel *end = file->channels + file->channel_count;
    for (const channel *each = file->channels; each < end; each++)
        file->depth = larger(file->depth, each->depth);
    for (channel *each = file->channels; each < end; each++) {
        if (each->depth == file->depth) continue;
        uint32_t count = 1u << file->stream.components[each->component].depth;
        uint16_t *levels = allocate(2 * count);
        for (uint32_t i = 0; i < count; i++)
            levels[i] = deepened(each->levels ? each->levels[i] : i, each->depth, file->depth);
        each->levels = levels;
    }
}

void arrange_channels(jp2_file *file) {
    static palette table;
    const codestream *stream = &file->stream;
    const note *colours = find_note(&file->boxes, PALETTE_BOX),
               *mapping = find_note(&file->boxes, MAPPING_BOX);
    file->channel_count = stream->component_count;
    for (uint32_t c = 0; c < stream->component_count; c++) file->channels[c] = direct_channel(stream, c);
    if (colours && !mapping) warn("a palette without a component mapping has no effect", colours->offset);
    if (mapping && !colours) damaged("there is a component mapping but no palette", mapping->offset);
    if (mapping) read_palette(&table, read_note(colours));
    bool is_plain = mapping && read_mapping(file, &table, read_note(mapping));
    choose_colour(file);
    define_channels(file);
    if (is_plain && stream->component_count == 1 && !stream->components[0].is_signed && !file->alpha &&
        file->colour <= COLOUR_RGB && !find_note(&file->boxes, CHANNELS_BOX))
        keep_palette(file, &table);
    equalise_depths(file);
}
