/* Reads out the chunks bext (EBU Tech 3285), LIST and cue (Microsoft's RIFF specification of 1991), and those
 * that hold XML. A malformed chunk yields the fields that can be found; its Part has all of it anyway. */
#include "sound_chunks.h"

static byte_list value;

bool is_chunk_id(const uint8_t *id) {
    for (uint32_t i = 0; i < 4; i++)
        if (id[i] < ' ' || id[i] > '~') return false;
    return true;
}

static void send_value(const char *source, span keyword) {
    send_text(source, keyword, list_span(&value));
    value.size = 0;
}

static void send_umid(const uint8_t *umid) {
    static const uint8_t zeros[32];
    uint32_t size = same_bytes(umid + 32, zeros, 32) ? 32 : 64; /* basic or extended */
    if (size == 32 && same_bytes(umid, zeros, 32)) return;
    for (uint32_t i = 0; i < size; i++) add_digits(&value, umid[i], 16, 2);
    send_value("bext", text_span("UMID"));
}

static void send_loudness(const uint8_t *fields) {
    static const char *const names[] = {"LoudnessValue", "LoudnessRange", "MaxTruePeakLevel",
                                        "MaxMomentaryLoudness", "MaxShortTermLoudness"};
    for (uint32_t i = 0; i < 5; i++) {
        uint32_t hundredths = little16(fields + 2 * i);
        if (hundredths == 0x7FFF) continue; /* not measured */
        if (hundredths > 0x7FFF) {
            hundredths = 0x10000 - hundredths;
            list_add(&value, text_span("-"));
        }
        add_digits(&value, hundredths / 100, 10, 1);
        list_add(&value, text_span("."));
        add_digits(&value, hundredths % 100, 10, 2);
        send_value("bext", text_span(names[i]));
    }
}

static void read_bext(span chunk) {
    static const struct {
        const char *name;
        uint32_t size;
    } texts[] = {{"Description", 256},
                 {"Originator", 32},
                 {"OriginatorReference", 32},
                 {"OriginationDate", 10},
                 {"OriginationTime", 8}};
    if (chunk.size < BEXT_FIXED_SIZE) return;
    const uint8_t *at = chunk.data;
    for (uint32_t i = 0; i < 5; at += texts[i++].size)
        send_text("bext", text_span(texts[i].name), before_zero((span){at, texts[i].size}));
    uint32_t version = little16(at + 8);
    send_decimal("bext", "TimeReference", little64(at));
    send_decimal("bext", "Version", version);
    send_umid(at + 10);
    if (version >= 2) send_loudness(at + 74);
    send_text("bext", text_span("CodingHistory"), before_zero(span_from(chunk, BEXT_FIXED_SIZE)));
}

/* A label, a note or the text of a region: a cue point's number, `skip` more bytes, and the text. */
static void read_cue_text(const char *source, span item, uint32_t skip) {
    if (item.size >= 4 + skip)
        send_mark_text(source, little32(item.data), before_zero(span_from(item, 4 + skip)));
}

static void read_list(span list) {
    for (uint32_t at = 4; at + CHUNK_HEADER <= list.size;) {
        const uint8_t *id = list.data + at;
        span item = {id + CHUNK_HEADER, little32(id + 4)};
        at += CHUNK_HEADER;
        if (!little32(id) || item.size > list.size - at) return;
        if (CHUNK_IS(id, "labl"))
            read_cue_text("label", item, 0);
        else if (CHUNK_IS(id, "note"))
            read_cue_text("note", item, 0);
        else if (CHUNK_IS(id, "ltxt"))
            read_cue_text("region", item, 16);
        else if (CHUNK_IS(list.data, "INFO") || CHUNK_IS(list.data, "adtl"))
            send_text("INFO", (span){id, 4}, before_zero(item));
        at += item.size;
        /* Some writers leave out the byte that pads an odd size. */
        bool goes_on = at + CHUNK_HEADER <= list.size && is_chunk_id(list.data + at);
        if (item.size % 2 && !(goes_on && little32(list.data + at + 4) <= list.size - at - CHUNK_HEADER))
            at++;
    }
}

static void read_cue(span chunk) {
    if (chunk.size < 4) return;
    uint32_t count = smaller(little32(chunk.data), (chunk.size - 4) / CUE_POINT_SIZE);
    for (const uint8_t *point = chunk.data + 4; count--; point += CUE_POINT_SIZE)
        send_mark(little32(point), little32(point + 20));
}

static bool holds_xml(const uint8_t *id) {
    return CHUNK_IS(id, "iXML") || CHUNK_IS(id, "axml") || CHUNK_IS(id, "aXML") || CHUNK_IS(id, "_PMX");
}

bool chunk_has_fields(const uint8_t *id) {
    return CHUNK_IS(id, "bext") || CHUNK_IS(id, "LIST") || CHUNK_IS(id, "cue ") || CHUNK_IS(id, "fact") ||
           holds_xml(id);
}

/* XML in UTF-16 has a zero among its first four bytes, and is left to its Part. */
static void read_xml(const uint8_t *id, span chunk) {
    span text = before_zero(chunk);
    if (text.size >= 4) send_text("XML", (span){id, 4}, text);
}

void send_chunk(const uint8_t *id, span contents) {
    send_part("RIFF ", (span){id, 4}, contents);
    if (CHUNK_IS(id, "bext")) read_bext(contents);
    if (CHUNK_IS(id, "LIST")) read_list(contents);
    if (CHUNK_IS(id, "cue ")) read_cue(contents);
    if (CHUNK_IS(id, "fact") && contents.size >= 4) send_decimal("fact", "Length", little32(contents.data));
    if (holds_xml(id)) read_xml(id, contents);
}
