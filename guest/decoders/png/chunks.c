/* Reads PNG chunks and checks their CRCs (5.3). */
#include "../checksum.h"
#include "png.h"

void chunk_begin(png_file *png) {
    uint64_t offset = reader_offset(&png->in);
    uint8_t head[8];
    read_bytes(&png->in, head, 8);
    png->chunk = (png_chunk){offset, big32(head + 4), big32(head), crc32_add(0, (span){head + 4, 4})};
    for (uint32_t i = 4; i < 8; i++)
        if ((head[i] | 0x20) < 'a' || (head[i] | 0x20) > 'z')
            damaged("a chunk's type is not four letters", offset);
    if (png->chunk.left > INT32_MAX) damaged(chunk_named(png, "the .... chunk is impossibly long"), offset);
    if (offset + 12 + png->chunk.left > png->in.limit)
        damaged(chunk_named(png, "the file ends inside its .... chunk"), png->in.limit);
}

span chunk_read_some(png_file *png) {
    if (!png->chunk.left) return (span){0};
    span piece = read_some(&png->in, png->chunk.left);
    png->chunk.left -= piece.size;
    png->chunk.crc = crc32_add(png->chunk.crc, piece);
    return piece;
}

bool chunk_end(png_file *png) {
    while (png->chunk.left) chunk_read_some(png);
    uint8_t crc[4];
    read_bytes(&png->in, crc, 4);
    if (big32(crc) == png->chunk.crc) return true;
    if (chunk_is_critical(png))
        damaged(chunk_named(png, "the .... chunk has a wrong CRC"), png->chunk.offset);
    warn(chunk_named(png, "the .... chunk has a wrong CRC and is left out of the view"), png->chunk.offset);
    return false;
}

span chunk_read_all(png_file *png) {
    static byte_list data;
    data.size = 0;
    read_bytes(&png->in, list_extend(&data, png->chunk.left), png->chunk.left);
    png->chunk.left = 0;
    png->chunk.crc = crc32_add(png->chunk.crc, list_span(&data));
    return chunk_end(png) ? list_span(&data) : (span){0};
}

void chunk_skip(png_file *png) {
    reader_seek(&png->in, reader_offset(&png->in) + png->chunk.left + 4);
}

bool chunk_is_critical(const png_file *png) {
    return png->chunk.type >> 24 < 'a';
}

const char *chunk_named(const png_file *png, const char *text) {
    static char named[100];
    uint32_t letters = png->chunk.type, i = 0;
    for (; text[i] && i < sizeof named - 1; i++) {
        named[i] = text[i];
        if (text[i] != '.' || !letters) continue;
        named[i] = (char)(letters >> 24);
        letters <<= 8;
    }
    named[i] = 0;
    return named;
}
