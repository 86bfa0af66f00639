/* Checks the order and the form of each message, so that what comes after may rely on both. */
#include "archive/sound/reader.h"

#include "archive/kind.h"
#include "base/text.h"

#include <inttypes.h>

static uint32_t next_header_type(const vt_sound_reader *reader) {
    return SOUND_CHANNELS + reader->header_messages;
}

static bool is_in_order(const vt_sound_reader *reader, uint32_t type) {
    if (next_header_type(reader) <= SOUND_LENGTH) return type == next_header_type(reader);
    if (reader->part_left || type == SOUND_BYTES) return reader->part_left && type == SOUND_BYTES;
    if (type == SOUND_SAMPLES) return !reader->samples_have_ended;
    return type >= SOUND_TEXT && type <= SOUND_LAST_PROPERTY;
}

static bool read_number(vt_sound *sound, uint32_t type, uint32_t number) {
    bool is_float = sound->coding == CODING_FLOAT;
    switch (type) {
    case SOUND_CHANNELS: sound->channels = number; return number && number <= SOUND_MAX_CHANNELS;
    case SOUND_RATE: sound->rate = number; return true;
    case SOUND_CODING: sound->coding = number; return number == CODING_INTEGER || number == CODING_FLOAT;
    case SOUND_WIDTH:
        sound->width = number;
        return number && number <= 8 && (!is_float || number % 4 == 0) &&
               vt_sound_frame_size(sound) <= SOUND_MAX_FRAME;
    default:
        sound->depth = number;
        return number == 8 * sound->width || (!is_float && number && number < 8 * sound->width);
    }
}

static bool read_header(vt_sound *sound, uint32_t type, vt_bytes body) {
    if (type < SOUND_LAYOUT) return body.size == 4 && read_number(sound, type, vt_get_number(body, 0));
    if (body.size != 8) return type == SOUND_LENGTH && !body.size;
    if (type == SOUND_LAYOUT) {
        sound->layout = vt_get_number(body, 0);
        sound->speakers = vt_get_number(body, 1);
        return sound->layout == LAYOUT_SPEAKERS || (sound->layout <= LAYOUT_AMBISONIC && !sound->speakers);
    }
    sound->has_length = true;
    sound->length = vt_get_long_number(body, 0);
    return sound->length <= INT64_MAX / vt_sound_frame_size(sound);
}

static bool take_texts(vt_bytes *body, int count) {
    for (int i = 0; i < count; i++) {
        vt_bytes field = vt_split_field(body);
        if (!field.data || !vt_is_utf8(field)) return false;
    }
    return true;
}

static bool read_part(vt_sound_reader *reader, vt_bytes body) {
    vt_bytes name = vt_split_field(&body);
    if (!name.size || name.size > SOUND_MAX_PART_NAME || body.size != 8) return false;
    for (size_t i = 0; i < name.size; i++)
        if (name.data[i] < ' ' || name.data[i] > '~') return false;
    memcpy(reader->part_name, name.data, name.size + 1);
    reader->part_left = vt_get_long_number(body, 0);
    return true;
}

static bool read_property(vt_sound_reader *reader, uint32_t type, vt_bytes body) {
    reader->samples_have_ended = reader->frames > 0;
    switch (type) {
    case SOUND_TEXT: return take_texts(&body, 2) && vt_is_utf8(body);
    case SOUND_MARK: return body.size == 16;
    case SOUND_PICTURE: return take_texts(&body, 3);
    case SOUND_PART: return read_part(reader, body);
    case SOUND_BYTES:
        if (!body.size || body.size > reader->part_left) return false;
        reader->part_left -= body.size;
        return true;
    default: return true;
    }
}

static bool read_body(vt_sound_reader *reader, uint32_t type, vt_bytes body) {
    if (type > SOUND_SAMPLES) return read_property(reader, type, body);
    if (type < SOUND_SAMPLES) {
        reader->header_messages++;
        return read_header(&reader->sound, type, body);
    }
    reader->frames += body.size / vt_sound_frame_size(&reader->sound);
    return body.size && body.size % vt_sound_frame_size(&reader->sound) == 0;
}

static vt_status refuse_length(const vt_sound_reader *reader, vt_error *error) {
    return VT_FAIL(error, VT_FAILED, "it declared %" PRIu64 " frames and sent %" PRIu64, reader->sound.length,
                   reader->frames);
}

vt_status vt_sound_read(vt_sound_reader *reader, uint32_t type, vt_bytes body, vt_error *error) {
    if (!is_in_order(reader, type)) return vt_refuse_misplaced(&vt_sound_kind, type, error);
    if (body.size > SOUND_MAX_MESSAGE)
        return VT_FAIL(error, VT_LIMIT, "a message of type %" PRIu32 " (%s) is past the limit of %d MiB",
                       type, vt_kind_tag_name(&vt_sound_kind, type), SOUND_MAX_MESSAGE >> 20);
    if (!read_body(reader, type, body)) return vt_refuse_malformed(&vt_sound_kind, type, error);
    return reader->sound.has_length && reader->frames > reader->sound.length ? refuse_length(reader, error)
                                                                             : VT_OK;
}

vt_status vt_sound_read_end(const vt_sound_reader *reader, vt_error *error) {
    if (next_header_type(reader) <= SOUND_LENGTH)
        return VT_FAIL(error, VT_FAILED, "it stopped inside the header of its view");
    if (reader->part_left)
        return VT_FAIL(error, VT_FAILED, "it stopped inside the part '%s'", reader->part_name);
    return reader->sound.has_length && reader->frames != reader->sound.length ? refuse_length(reader, error)
                                                                              : VT_OK;
}
