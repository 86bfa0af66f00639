/* Turns PNG's ancillary chunks (11.3) into properties. None of them can make a file damaged: one that is
 * malformed, repeated or out of place gets a warning and is kept as it stands, in an Other. */
#include "../inflate.h"
#include "png.h"

static byte_list body; /* of the property being put together */

static bool was_sent(const png_file *png, picture_tag tag) {
    return png->sent >> tag & 1;
}

static uint32_t colour_samples(const png_file *png) {
    return png->colour == COLOUR_GREY ? 1 : 3;
}

/* Splits data into exactly count numbers of `size` bytes each. */
static bool split_numbers(span data, uint32_t size, uint32_t *numbers, uint32_t count) {
    if (data.size != size * count) return false;
    for (uint32_t i = 0; i < count; i++, data.data += size)
        numbers[i] = size == 4 ? big32(data.data) : size == 2 ? big16(data.data) : *data.data;
    return true;
}

/* Sends a chunk that holds nothing but numbers, if all of them lie from least to most. */
static bool take_numbers(picture_tag tag, span data, uint32_t size, uint32_t count, uint32_t least,
                         uint32_t most) {
    uint32_t numbers[8];
    if (!split_numbers(data, size, numbers, count)) return false;
    for (uint32_t i = 0; i < count; i++)
        if (numbers[i] < least || numbers[i] > most) return false;
    send_numbers(tag, numbers, count);
    return true;
}

static bool take_gamma(png_file *png, span data) {
    (void)png;
    return take_numbers(TAG_GAMMA, data, 4, 1, 1, INT32_MAX);
}

static bool take_chromaticities(png_file *png, span data) {
    (void)png;
    return take_numbers(TAG_CHROMATICITIES, data, 4, 8, 0, INT32_MAX);
}

static bool take_intent(png_file *png, span data) {
    (void)png;
    return take_numbers(TAG_INTENT, data, 1, 1, 0, 3);
}

static bool take_significant_bits(png_file *png, span data) {
    uint32_t most = png->colour == COLOUR_PALETTE ? 8 : png->depth;
    return take_numbers(TAG_SIGNIFICANT_BITS, data, 1, colour_samples(png) + png->has_alpha, 1, most);
}

static bool take_background(png_file *png, span data) {
    if (png->colour == COLOUR_PALETTE)
        return png->palette_size && take_numbers(TAG_BACKGROUND, data, 1, 1, 0, png->palette_size - 1);
    return take_numbers(TAG_BACKGROUND, data, 2, colour_samples(png), 0, (1u << png->depth) - 1);
}

static bool take_transparency(png_file *png, span data) {
    if (png->colour == COLOUR_PALETTE) {
        if (!data.size || data.size > png->palette_size) return false;
        for (uint32_t i = 0; i < data.size; i++) png->palette[i][6] = png->palette[i][7] = data.data[i];
        return true;
    }
    uint32_t key[3], count = colour_samples(png);
    if (png->has_alpha || !split_numbers(data, 2, key, count)) return false;
    for (uint32_t i = 0; i < count; i++) key[i] &= (1u << png->depth) - 1; /* only the low bits count */
    send_numbers(TAG_TRANSPARENT, key, count);
    return true;
}

static bool take_resolution(png_file *png, span data) {
    (void)png;
    if (data.size != 9 || data.data[8] > 1) return false;
    uint32_t unit = data.data[8] ? UNIT_METRE : UNIT_UNKNOWN;
    uint32_t across = big32(data.data), down = big32(data.data + 4);
    if (across && down) send_numbers(TAG_RESOLUTION, (uint32_t[]){unit, across, 1, down, 1}, 5);
    return across && down;
}

static bool take_time(png_file *png, span data) {
    (void)png;
    if (data.size != 7) return false;
    const uint8_t *at = data.data;
    if (at[2] < 1 || at[2] > 12 || at[3] < 1 || at[3] > 31 || at[4] > 23 || at[5] > 59 || at[6] > 60)
        return false;
    send_numbers(TAG_TIME, (uint32_t[]){big16(at), at[2], at[3], at[4], at[5], at[6]}, 6);
    return true;
}

static bool take_exif(png_file *png, span data) {
    uint32_t resolution[5]; /* in PNG only the pHYs chunk counts */
    if (data.size < 2 || !(same_bytes(data.data, "II", 2) || same_bytes(data.data, "MM", 2))) return false;
    send_exif(data, png->chunk.offset, resolution);
    return true;
}

/* Takes the bytes before the next zero, and the zero. Without one it takes all that is left. */
static span take_field(span *data) {
    span field = {data->data, 0};
    while (field.size < data->size && field.data[field.size]) field.size++;
    *data = span_from(*data, smaller(field.size + 1, data->size));
    return field;
}

typedef struct {
    span compressed;
    byte_list expanded;
    uint32_t allowance; /* for all chunks together, so that many small bombs cost no more than one */
} expansion;

static span give_compressed(void *context) {
    expansion *self = context;
    span all = self->compressed;
    self->compressed.size = 0;
    return all;
}

static bool keep_expanded(void *context, span bytes) {
    expansion *self = context;
    self->allowance -= smaller(bytes.size, self->allowance);
    if (self->allowance) list_add(&self->expanded, bytes);
    return self->allowance && self->expanded.size <= PICTURE_MAX_PROPERTY;
}

/* Replaces data by its expansion. False if it is malformed or far too large. */
static bool expand(span *data) {
    static expansion work = {.allowance = 3 * PICTURE_MAX_PROPERTY};
    work.compressed = *data;
    work.expanded.size = 0;
    if (!work.allowance || inflate_zlib(&(inflate_io){&work, give_compressed, keep_expanded})) return false;
    *data = list_span(&work.expanded);
    return work.allowance && data->size <= PICTURE_MAX_PROPERTY;
}

/* Takes the byte that names the method of compression, and expands what follows. */
static bool expand_after_method(span *data) {
    if (!data->size || *data->data) return false;
    *data = span_from(*data, 1);
    return expand(data);
}

static bool take_profile(png_file *png, span data) {
    span name = take_field(&data);
    if (!expand_after_method(&data) || !data.size) return false;
    add_latin1(&body, name);
    send_property(TAG_PROFILE, data, png->chunk.offset);
    send_property(TAG_PROFILE_NAME, list_span(&body), png->chunk.offset);
    return true;
}

/* The pieces are the language, the translated keyword and the text. */
static void send_text(const png_file *png, span keyword, const span pieces[3],
                      void (*add)(byte_list *, span)) {
    add_latin1(&body, keyword);
    for (uint32_t i = 0; i < 3; i++) {
        *list_extend(&body, 1) = 0;
        add(&body, pieces[i]);
    }
    send_property(TAG_TEXT, list_span(&body), png->chunk.offset);
}

/* tEXt and zTXt */
static bool take_latin1_text(png_file *png, span data) {
    span keyword = take_field(&data);
    if (png->chunk.type >> 24 == 'z' && !expand_after_method(&data)) return false;
    send_text(png, keyword, (span[3]){[2] = data}, add_latin1);
    return true;
}

static bool take_international_text(png_file *png, span data) {
    span keyword = take_field(&data);
    if (data.size < 4 || data.data[0] > 1 || (data.data[0] && data.data[1])) return false;
    bool compressed = data.data[0];
    data = span_from(data, 2);
    span language = take_field(&data), translation = take_field(&data);
    if (compressed && !expand(&data)) return false;
    if (keyword.size == 17 && same_bytes(keyword.data, "XML:com.adobe.xmp", 17) && !was_sent(png, TAG_XMP)) {
        png->sent |= 1u << TAG_XMP;
        send_property(TAG_XMP, data, png->chunk.offset);
        return true;
    }
    send_text(png, keyword, (span[]){language, translation, data}, add_utf8);
    return true;
}

typedef struct {
    uint32_t type;
    picture_tag tag;
    enum { ANYWHERE, BEFORE_PIXELS, BEFORE_PALETTE } place;
    bool (*take)(png_file *png, span data);
} chunk_rule;

static const chunk_rule rules[] = {
    {CHUNK('g', 'A', 'M', 'A'), TAG_GAMMA, BEFORE_PALETTE, take_gamma},
    {CHUNK('c', 'H', 'R', 'M'), TAG_CHROMATICITIES, BEFORE_PALETTE, take_chromaticities},
    {CHUNK('s', 'R', 'G', 'B'), TAG_INTENT, BEFORE_PALETTE, take_intent},
    {CHUNK('i', 'C', 'C', 'P'), TAG_PROFILE, BEFORE_PALETTE, take_profile},
    {CHUNK('s', 'B', 'I', 'T'), TAG_SIGNIFICANT_BITS, BEFORE_PALETTE, take_significant_bits},
    {CHUNK('b', 'K', 'G', 'D'), TAG_BACKGROUND, BEFORE_PIXELS, take_background},
    {CHUNK('t', 'R', 'N', 'S'), TAG_TRANSPARENT, BEFORE_PIXELS, take_transparency},
    {CHUNK('p', 'H', 'Y', 's'), TAG_RESOLUTION, BEFORE_PIXELS, take_resolution},
    {CHUNK('t', 'I', 'M', 'E'), TAG_TIME, ANYWHERE, take_time},
    {CHUNK('e', 'X', 'I', 'f'), TAG_EXIF, ANYWHERE, take_exif},
    {CHUNK('t', 'E', 'X', 't'), TAG_TEXT, ANYWHERE, take_latin1_text},
    {CHUNK('z', 'T', 'X', 't'), TAG_TEXT, ANYWHERE, take_latin1_text},
    {CHUNK('i', 'T', 'X', 't'), TAG_TEXT, ANYWHERE, take_international_text},
};

/* Returns NULL, or why the chunk was not taken. */
static const char *follow_rule(png_file *png, const chunk_rule *rule, span data) {
    if ((rule->place != ANYWHERE && png->data_offset) || (rule->place == BEFORE_PALETTE && png->palette_size))
        return "the .... chunk is out of place and has no effect";
    if (rule->tag != TAG_TEXT && was_sent(png, rule->tag)) return "a second .... chunk has no effect";
    body.size = 0;
    if (!rule->take(png, data)) return "the .... chunk is malformed or too large, and has no effect";
    png->sent |= UINT64_C(1) << rule->tag;
    return NULL;
}

void png_take_ancillary(png_file *png) {
    uint32_t type = png->chunk.type;
    uint64_t offset = png->chunk.offset;
    bool oversized = png->chunk.left > PICTURE_MAX_PROPERTY;
    if (oversized) warn(chunk_named(png, "a .... chunk of more than 16 MiB is left out of the view"), offset);
    if (type == CHUNK('a', 'c', 'T', 'L'))
        warn("this is an animated PNG, and the view holds only its default image", offset);
    if (oversized || type == CHUNK('f', 'c', 'T', 'L') || type == CHUNK('f', 'd', 'A', 'T')) {
        chunk_skip(png);
        return;
    }
    span data = chunk_read_all(png);
    if (!data.data) return;
    for (const chunk_rule *rule = rules; rule < rules + sizeof rules / sizeof *rules; rule++) {
        if (rule->type != type) continue;
        const char *objection = follow_rule(png, rule, data);
        if (!objection) return;
        warn(chunk_named(png, objection), offset);
    }
    send_other(chunk_named(png, "PNG ...."), data, offset);
}
