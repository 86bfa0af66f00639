/* Checks the order, the size and the range of each message of a picture view. */
#include "archive/picture/reader.h"

#include "base/text.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_PICTURES = 1 << 16 };

static bool are_numbers(vt_bytes body, size_t count, uint32_t least, uint32_t most) {
    if (body.size != 4 * count) return false;
    for (size_t i = 0; i < count; i++)
        if (vt_get_number(body, i) < least || vt_get_number(body, i) > most) return false;
    return true;
}

static bool has_fields(vt_bytes body, int count) {
    while (count--)
        if (!vt_split_field(&body).data) return false;
    return true;
}

static bool is_resolution(vt_bytes body) {
    return body.size == 20 && vt_get_number(body, 0) <= UNIT_METRE &&
           are_numbers((vt_bytes){body.data + 4, 16}, 4, 1, UINT32_MAX);
}

static bool is_time(vt_bytes body) {
    static const uint32_t most[6] = {65535, 12, 31, 23, 59, 60};
    if (body.size != 24) return false;
    for (size_t i = 0; i < 6; i++)
        if (vt_get_number(body, i) > most[i]) return false;
    return vt_get_number(body, 1) && vt_get_number(body, 2);
}

static bool is_well_formed(const vt_picture *picture, uint32_t tag, vt_bytes body) {
    uint32_t colour = picture->colour, largest = vt_picture_largest_sample(picture);
    switch (tag) {
    case TAG_WIDTH:
    case TAG_HEIGHT: return are_numbers(body, 1, 1, UINT32_MAX);
    case TAG_COLOUR: return are_numbers(body, 1, COLOUR_GREY, COLOUR_YCBCR);
    case TAG_DEPTH: return are_numbers(body, 1, 1, 16);
    case TAG_ALPHA:
        return are_numbers(body, 1, ALPHA_NONE,
                           colour <= COLOUR_RGB ? ALPHA_PREMULTIPLIED : colour != COLOUR_PALETTE);
    case TAG_PALETTE: return body.size && body.size % 8 == 0 && body.size <= 8 << 16;
    case TAG_TRANSPARENT:
        return colour <= COLOUR_RGB && !picture->alpha &&
               are_numbers(body, vt_picture_colours(picture), 0, largest);
    case TAG_PROFILE: return body.size;
    case TAG_PROFILE_NAME: return vt_is_utf8(body);
    case TAG_GAMMA: return are_numbers(body, 1, 1, INT32_MAX);
    case TAG_CHROMATICITIES: return are_numbers(body, 8, 0, INT32_MAX);
    case TAG_INTENT: return are_numbers(body, 1, 0, 3);
    case TAG_SIGNIFICANT_BITS:
        return colour == COLOUR_PALETTE ? are_numbers(body, 3, 1, 16)
                                        : are_numbers(body, vt_picture_samples(picture), 1, picture->depth);
    case TAG_BACKGROUND: return are_numbers(body, vt_picture_colours(picture), 0, largest);
    case TAG_RESOLUTION: return is_resolution(body);
    case TAG_ORIENTATION: return are_numbers(body, 1, 1, 8);
    case TAG_TIME: return is_time(body);
    case TAG_TEXT: return has_fields(body, 3) && vt_is_utf8(body);
    case TAG_OTHER: return has_fields(body, 1);
    case TAG_DELAY: return body.size == 8 && vt_get_number(body, 1);
    case TAG_PLAYS: return body.size == 4;
    case TAG_SIGNED: return are_numbers(body, vt_picture_samples(picture), 0, 1);
    default: return true;
    }
}

static vt_status read_header(vt_picture_reader *reader, uint32_t tag, uint32_t value, vt_error *error) {
    vt_picture *picture = &reader->picture;
    if (tag == TAG_WIDTH) {
        vt_picture_free(picture);
        *reader = (vt_picture_reader){.pictures = reader->pictures + 1};
    }
    if (reader->pictures > MAX_PICTURES)
        return VT_FAIL(error, VT_LIMIT, "the view has more than the limit of %d pictures", MAX_PICTURES);
    if (value > PICTURE_MAX_SIDE)
        return VT_FAIL(error, VT_LIMIT, "a side of %" PRIu32 " pixels is past the limit of %d", value,
                       PICTURE_MAX_SIDE);
    uint32_t *fields[] = {&picture->width, &picture->height, &picture->colour, &picture->depth,
                          &picture->alpha};
    *fields[tag - TAG_WIDTH] = value;
    return VT_OK;
}

static vt_status read_property(vt_picture_reader *reader, uint32_t tag, vt_bytes body, vt_error *error) {
    if (tag == TAG_TEXT || tag == TAG_OTHER || !vt_tag_name(tag)) {
        reader->repeated_size += body.size;
        reader->repeated_count++;
    } else if (reader->tags_seen >> tag & 1) {
        return VT_FAIL(error, VT_FAILED, "it sent %s twice for one picture", vt_tag_name(tag));
    } else {
        reader->tags_seen |= UINT64_C(1) << tag;
    }
    if (body.size > PICTURE_MAX_PROPERTY || reader->repeated_size > PICTURE_MAX_PROPERTY ||
        reader->repeated_count > PICTURE_MAX_PROPERTY_COUNT)
        return VT_FAIL(error, VT_LIMIT, "the view's properties are past the limit of %d MiB or %d pieces",
                       PICTURE_MAX_PROPERTY >> 20, PICTURE_MAX_PROPERTY_COUNT);
    vt_picture_add(&reader->picture, tag, body);
    return reader->picture.bodies.failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

/* The first bytes of all the samples, ORed. */
static unsigned high_bytes(vt_bytes row, size_t sample_size) {
    uint8_t all[8] = {0};
    size_t at = 0;
    for (; at + sizeof all <= row.size; at += sizeof all)
        for (size_t i = 0; i < sizeof all; i++) all[i] |= row.data[at + i];
    for (; at < row.size; at++) all[at % sizeof all] |= row.data[at];
    unsigned high = 0;
    for (size_t i = 0; i < sizeof all; i += sample_size) high |= all[i];
    return high;
}

static vt_status read_row(vt_picture_reader *reader, vt_bytes row, vt_error *error) {
    const vt_picture *picture = &reader->picture;
    if (picture->colour == COLOUR_PALETTE && !(reader->tags_seen >> TAG_PALETTE & 1))
        return VT_FAIL(error, VT_FAILED, "it sent rows of indices and no Palette");
    if (row.size != vt_picture_row_size(picture))
        return VT_FAIL(error, VT_FAILED, "it sent %zu bytes for row %" PRIu32 ", not %" PRIu64, row.size,
                       reader->rows, vt_picture_row_size(picture));
    if (picture->depth % 8 && high_bytes(row, picture->depth > 8 ? 2 : 1) >> picture->depth % 8)
        return VT_FAIL(error, VT_FAILED, "it sent a sample of more than %" PRIu32 " bits in row %" PRIu32,
                       picture->depth, reader->rows);
    reader->rows++;
    return VT_OK;
}

static bool is_in_place(const vt_picture_reader *reader, uint32_t type) {
    if (reader->last_type < TAG_ALPHA) return type == reader->last_type + 1;
    if (reader->rows == reader->picture.height) return type == TAG_WIDTH;
    return type == TAG_ROW || (!reader->rows && type >= TAG_PALETTE && type <= TAG_LAST_PROPERTY);
}

vt_status vt_picture_read(vt_picture_reader *reader, uint32_t type, vt_bytes body, vt_error *error) {
    if (!is_in_place(reader, type)) return vt_refuse_misplaced(&vt_picture_kind, type, error);
    if (!is_well_formed(&reader->picture, type, body))
        return vt_refuse_malformed(&vt_picture_kind, type, error);
    vt_status status = type < TAG_ROW    ? read_header(reader, type, vt_get_number(body, 0), error)
                       : type == TAG_ROW ? read_row(reader, body, error)
                                         : read_property(reader, type, body, error);
    reader->last_type = type;
    return status;
}

vt_status vt_picture_read_end(const vt_picture_reader *reader, vt_error *error) {
    if (reader->last_type < TAG_ALPHA)
        return VT_FAIL(error, VT_FAILED, "it stopped without sending a picture");
    if (reader->rows < reader->picture.height)
        return VT_FAIL(error, VT_FAILED, "it stopped after %" PRIu32 " of %" PRIu32 " rows", reader->rows,
                       reader->picture.height);
    return VT_OK;
}
