/* Notes the properties that a library gives. Only a hash of each is kept, since some are large. */
#include "archive/sound/reference.h"

#include "archive/view_io.h"
#include "base/hash.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>

enum { MAX_EXPECTED = 1 << 17 };

size_t vt_sound_reference_bytes(const vt_sound_reference *reference, uint64_t offset, void *into,
                                size_t size) {
    size_t got = 0;
    if (offset >= reference->size) return 0;
    return vt_read_at(reference->input, reference->start + offset, into, size, &got) ? got : 0;
}

static uint64_t hash_more(uint64_t hash, vt_bytes bytes) {
    return vt_hash64(hash, bytes.data, bytes.size);
}

uint64_t vt_sound_property_hash(uint32_t type, vt_bytes body) {
    return hash_more(vt_hash64_step(VT_HASH64_START, type), body);
}

static uint64_t hash_long_number(uint64_t hash, uint64_t number) {
    for (int shift = 56; shift >= 0; shift -= 8) hash = vt_hash64_step(hash, number >> shift & 0xFF);
    return hash;
}

/* As the schema says, what is not UTF-8 is Latin-1. */
static uint64_t hash_text(uint64_t hash, vt_bytes text) {
    if (vt_is_utf8(text)) return hash_more(hash, text);
    for (size_t i = 0; i < text.size; i++) {
        uint8_t code = text.data[i];
        if (code >= 0x80) hash = vt_hash64_step(hash, 0xC0u | code >> 6);
        hash = vt_hash64_step(hash, code >= 0x80 ? 0x80u | (code & 0x3F) : code);
    }
    return hash;
}

static uint64_t hash_field(uint64_t hash, vt_bytes text) {
    if (text.size) text.size = strnlen((const char *)text.data, text.size);
    return vt_hash64_step(hash_text(hash, text), 0);
}

static void expect(vt_sound_reference *reference, uint64_t hash, const char *kind, vt_bytes name) {
    if (reference->expected.count == MAX_EXPECTED || vt_map_get(&reference->expected_by_hash, hash)) return;
    vt_sound_expectation expected = {0};
    size_t length = (size_t)snprintf(expected.what, sizeof expected.what, "%s", kind);
    for (size_t i = 0; i < name.size && length + 1 < sizeof expected.what; i++)
        expected.what[length++] = (char)(name.data[i] >= ' ' && name.data[i] <= '~' ? name.data[i] : '?');
    if (VT_PUSH(reference->expected, expected) &&
        !vt_map_put(&reference->expected_by_hash, hash, reference->expected.count))
        reference->expected.failed = true;
}

static uint64_t hash_start(uint32_t type, const char *first_field) {
    return hash_field(vt_sound_property_hash(type, (vt_bytes){0}), vt_text_bytes(first_field));
}

void vt_expect_text(vt_sound_reference *reference, const char *source, vt_bytes keyword, vt_bytes value) {
    char kind[24];
    snprintf(kind, sizeof kind, "the %s text ", source);
    expect(reference, hash_text(hash_field(hash_start(SOUND_TEXT, source), keyword), value), kind, keyword);
}

void vt_expect_mark(vt_sound_reference *reference, uint64_t number, uint64_t frame) {
    char place[24];
    snprintf(place, sizeof place, "%" PRIu64, frame);
    uint64_t hash = hash_long_number(vt_sound_property_hash(SOUND_MARK, (vt_bytes){0}), number);
    expect(reference, hash_long_number(hash, frame), "the mark at frame ", vt_text_bytes(place));
}

void vt_expect_picture(vt_sound_reference *reference, uint32_t use, const char *media_type,
                       const char *description, vt_bytes file) {
    char digits[12];
    snprintf(digits, sizeof digits, "%" PRIu32, use);
    uint64_t hash = hash_field(hash_start(SOUND_PICTURE, digits), vt_text_bytes(media_type));
    hash = hash_more(hash_field(hash, vt_text_bytes(description)), file);
    expect(reference, hash, "a picture of the type ", vt_text_bytes(media_type));
}

void vt_expect_part(vt_sound_reference *reference, const char *name, vt_bytes start, vt_bytes rest) {
    uint64_t hash = hash_long_number(hash_start(SOUND_PART, name), start.size + rest.size);
    expect(reference, hash_more(hash_more(hash, start), rest), "the part ", vt_text_bytes(name));
}
