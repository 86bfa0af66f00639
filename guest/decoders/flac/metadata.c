/* Reads the metadata blocks (8). Each is kept as it stands, except for pictures, which have a tag of their
 * own, and padding that is all zeros. */
#include "flac.h"

#include "../sound_chunks.h"

enum { STREAMINFO, PADDING, APPLICATION, SEEKTABLE, VORBIS_COMMENT, CUESHEET, PICTURE, FORBIDDEN = 127 };
enum { STREAMINFO_SIZE = 34 };

typedef struct {
    uint32_t type;
    span contents;
    uint64_t offset;
} block;

static void walk_blocks(flac_file *flac, void (*take)(flac_file *, const block *)) {
    static byte_list contents;
    uint8_t header[4];
    source_read(&flac->in, header, 4);
    if (!same_bytes(header, "fLaC", 4)) damaged("the FLAC signature is wrong", source_place(&flac->in, 4));
    do {
        source_read(&flac->in, header, 4);
        block found = {.type = header[0] & 0x7F, .offset = source_place(&flac->in, 4)};
        if (found.type == FORBIDDEN) damaged("a metadata block has the forbidden type 127", found.offset);
        uint32_t size = big32(header) & 0xFFFFFF;
        contents.size = 0;
        source_read(&flac->in, list_extend(&contents, size), size);
        found.contents = list_span(&contents);
        take(flac, &found);
    } while (!(header[0] & 0x80));
}

/* Takes bytes off the front. If there are too few, `rest` is left without data, and stays so. */
static span take_bytes(span *rest, uint32_t count) {
    static const uint8_t zeros[8];
    if (!rest->data || count > rest->size) {
        *rest = (span){0};
        return (span){zeros, 0};
    }
    span taken = {rest->data, count};
    *rest = span_from(*rest, count);
    return taken;
}

/* 8.6. Returns whether the block is whole. */
static bool walk_comments(flac_file *flac, span rest, void (*take)(flac_file *, span name, span value)) {
    take_bytes(&rest, little32(take_bytes(&rest, 4).data));
    for (uint32_t count = little32(take_bytes(&rest, 4).data); count && rest.data; count--) {
        span comment = take_bytes(&rest, little32(take_bytes(&rest, 4).data));
        uint32_t equals = 0;
        while (equals < comment.size && comment.data[equals] != '=') equals++;
        if (equals < comment.size)
            take(flac, (span){comment.data, equals}, span_from(comment, equals + 1));
        else if (comment.size)
            take(flac, text_span(""), comment);
    }
    return rest.data;
}

/* 8.2, and the order of the channels in 9.1.3. */
static void read_streaminfo(flac_file *flac, const block *found) {
    static const uint16_t usual_speakers[MAX_CHANNELS] = {0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
    const uint8_t *info = found->contents.data;
    if (flac->header.channels) damaged("there is a second STREAMINFO block", found->offset);
    if (found->contents.size < STREAMINFO_SIZE) damaged("the STREAMINFO block is too short", found->offset);
    sound_header *header = &flac->header;
    uint32_t fields = big32(info + 10);
    header->rate = fields >> 12;
    header->channels = (fields >> 9 & 7) + 1;
    header->depth = (fields >> 4 & 31) + 1;
    header->length = (uint64_t)(fields & 15) << 32 | big32(info + 14);
    if (header->depth < 4) damaged("the samples have fewer than 4 bits", found->offset);
    if (!header->length) header->length = UNKNOWN_LENGTH;
    if (!header->layout) header->speakers = usual_speakers[header->channels - 1];
    header->layout = LAYOUT_SPEAKERS;
    header->coding = CODING_INTEGER;
    header->width = divide_up(header->depth, 8);
    copy_bytes(flac->signature, info + 18, 16);
    flac->signature_offset = found->offset + 4 + 18;
    flac->has_signature = little64(info + 18) || little64(info + 26);
}

static uint32_t capital(uint32_t letter) {
    return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
}

/* 8.6.2 */
static void note_channel_mask(flac_file *flac, span name, span value) {
    span wanted = text_span("WAVEFORMATEXTENSIBLE_CHANNEL_MASK");
    if (name.size != wanted.size || value.size < 3 || value.data[0] != '0' || capital(value.data[1]) != 'X')
        return;
    for (uint32_t i = 0; i < name.size; i++)
        if (capital(name.data[i]) != wanted.data[i]) return;
    uint32_t mask = 0;
    for (uint32_t i = 2; i < value.size; i++) {
        uint32_t letter = capital(value.data[i]);
        if (letter - '0' > 9 && letter - 'A' > 5) return;
        mask = mask << 4 | (letter <= '9' ? letter - '0' : letter - 'A' + 10);
    }
    flac->header.layout = LAYOUT_SPEAKERS;
    flac->header.speakers = mask;
}

static void note_block(flac_file *flac, const block *found) {
    if (found->type == STREAMINFO)
        read_streaminfo(flac, found);
    else if (!flac->header.channels)
        warn("a metadata block comes before STREAMINFO", found->offset);
    if (found->type == VORBIS_COMMENT) walk_comments(flac, found->contents, note_channel_mask);
}

void flac_read_header(flac_file *flac) {
    walk_blocks(flac, note_block);
    if (!flac->header.channels) damaged("there is no STREAMINFO block", source_place(&flac->in, 0));
}

static void send_comment(flac_file *flac, span name, span value) {
    (void)flac;
    send_text("Vorbis", name, value);
}

static bool read_comments(flac_file *flac, span contents) {
    span rest = contents, vendor = take_bytes(&rest, little32(take_bytes(&rest, 4).data));
    if (vendor.size) send_text("file", text_span("Vendor"), vendor);
    return walk_comments(flac, contents, send_comment);
}

static uint64_t take_long(span *rest) {
    const uint8_t *bytes = take_bytes(rest, 8).data;
    return (uint64_t)big32(bytes) << 32 | big32(bytes + 4);
}

/* 8.7.1. Each index point becomes a Mark; the track that leads out has none. */
static void read_track(span *rest, uint32_t *marks) {
    static byte_list label;
    uint64_t start = take_long(rest);
    uint32_t number = *take_bytes(rest, 1).data;
    span isrc = before_zero(take_bytes(rest, 12));
    take_bytes(rest, 14);
    label.size = 0;
    list_add(&label, text_span("Track "));
    add_digits(&label, number, 10, 2);
    if (isrc.size) send_text("ISRC", list_span(&label), isrc);
    list_add(&label, text_span(", index "));
    for (uint32_t count = *take_bytes(rest, 1).data, kept = label.size; count; count--, label.size = kept) {
        uint64_t offset = take_long(rest);
        add_digits(&label, *take_bytes(rest, 4).data, 10, 2);
        if (!rest->data) return;
        send_mark(++*marks, start + offset);
        send_mark_text("label", *marks, list_span(&label));
    }
}

/* 8.7 */
static bool read_cuesheet(span rest) {
    span catalogue = before_zero(take_bytes(&rest, 128));
    if (catalogue.size) send_text("file", text_span("CatalogueNumber"), catalogue);
    take_bytes(&rest, 8 + 259);
    for (uint32_t count = *take_bytes(&rest, 1).data, marks = 0; count && rest.data; count--)
        read_track(&rest, &marks);
    return rest.data;
}

/* 8.8. Returns whether the Picture has all that the block holds. */
static bool read_picture(span rest) {
    static const char *const names[4] = {"Width", "Height", "Depth", "Colours"};
    uint32_t use = big32(take_bytes(&rest, 4).data);
    span media_type = take_bytes(&rest, big32(take_bytes(&rest, 4).data));
    span description = take_bytes(&rest, big32(take_bytes(&rest, 4).data));
    const uint8_t *numbers = take_bytes(&rest, 16).data;
    span file = take_bytes(&rest, big32(take_bytes(&rest, 4).data));
    if (!rest.data) return false;
    send_picture(use, media_type, description, file);
    for (uint32_t i = 0; i < 4; i++) send_decimal("picture", names[i], big32(numbers + 4 * i));
    return !rest.size;
}

/* With --keep-foreign-metadata, flac stores each chunk of a WAV file in a block of the application "riff". */
static void read_application(span contents) {
    if (contents.size < 4 + CHUNK_HEADER || !CHUNK_IS(contents.data, "riff")) return;
    const uint8_t *id = contents.data + 4;
    span chunk = {id + CHUNK_HEADER, little32(id + 4)};
    if (is_chunk_id(id) && !CHUNK_IS(id, "RIFF") && chunk.size <= contents.size - 4 - CHUNK_HEADER)
        send_chunk(id, chunk);
}

static bool is_blank(span bytes) {
    return !bytes.size || (!*bytes.data && same_bytes(bytes.data, bytes.data + 1, bytes.size - 1));
}

static void keep_block(const block *found) {
    static const char *const names[] = {"STREAMINFO",     "PADDING",  "APPLICATION", "SEEKTABLE",
                                        "VORBIS_COMMENT", "CUESHEET", "PICTURE"};
    static byte_list number;
    number.size = 0;
    add_digits(&number, found->type, 10, 1);
    send_part("FLAC ", found->type <= PICTURE ? text_span(names[found->type]) : list_span(&number),
              found->contents);
}

static void send_block(flac_file *flac, const block *found) {
    if (found->type == PADDING && is_blank(found->contents)) return;
    if (found->type == PICTURE && read_picture(found->contents)) return;
    keep_block(found);
    if (found->type == APPLICATION) read_application(found->contents);
    if (found->type == PICTURE || (found->type == VORBIS_COMMENT && !read_comments(flac, found->contents)) ||
        (found->type == CUESHEET && !read_cuesheet(found->contents)))
        warn("a malformed metadata block is kept as it stands", found->offset);
}

void flac_send_blocks(flac_file *flac) {
    walk_blocks(flac, send_block);
}
