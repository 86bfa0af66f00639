/* What the parts of the FLAC decoder share. Numbers of sections are those of RFC 9639. */
#ifndef FLAC_H
#define FLAC_H

#include "../sound.h"

enum { MAX_CHANNELS = 8, MAX_BLOCK = 1 << 16, MAX_ORDER = 32 };

/* source.c: the bytes of the FLAC stream, which lie in the file as they are or in Ogg pages. */
typedef struct {
    uint64_t offset, end; /* in the file: of the next byte, and where the stream must stop */
    bool is_ogg, has_ended;
    uint32_t serial, next_page;
    uint64_t page_offset;
    span page; /* what is left of its contents */
} source;

void source_open(source *in, uint64_t start, uint64_t end);

/* Reads at least one byte and at most `most`; none at the stream's end. */
uint32_t source_read_some(source *in, uint8_t *into, uint32_t most);
void source_read(source *in, uint8_t *into, uint32_t count);

/* Where in the file the byte lies that was read so many bytes ago; in Ogg, where the last page does. */
uint64_t source_place(const source *in, uint32_t back);

/* bits.c: the bits of the frames, and their CRC-16. */
typedef struct {
    uint64_t cache; /* the next bits, from the top down, then zeros */
    uint32_t count; /* of those bits */
    const uint8_t *next, *end;
    const uint8_t *unsummed; /* the first byte that is not yet in `crc` */
    uint32_t crc, padding;   /* the bytes of zeros that stand in for what is past the stream's end */
    source *in;
} bit_reader;

void bits_open(bit_reader *bits, source *in);
uint32_t read_bits(bit_reader *bits, uint32_t count);  /* up to 32 */
int64_t read_signed(bit_reader *bits, uint32_t count); /* up to 33 */
uint32_t read_unary(bit_reader *bits);
void read_rice(bit_reader *bits, uint32_t parameter, int64_t *into, uint32_t count);

/* These three are for the start of a byte. The CRC is that of the bytes since it was last taken. */
uint32_t peek_16_bits(bit_reader *bits);
bool bits_have_ended(bit_reader *bits);
uint32_t take_crc(bit_reader *bits);

uint64_t bits_place(const bit_reader *bits);

/* Gives up; if the bits ran out first, that is named as the cause. */
_Noreturn void bad_frame(const bit_reader *bits, const char *cause);

/* md5.c */
typedef struct {
    uint32_t state[4];
    uint8_t block[64];
    uint64_t size;
} md5;

void md5_begin(md5 *sum);
void md5_add(md5 *sum, span bytes);
bool md5_equals(md5 *sum, const uint8_t *expected);

typedef struct {
    source in;
    bit_reader bits;
    sound_header header;
    uint8_t signature[16]; /* the MD5 of the samples, or zeros */
    uint64_t signature_offset;

    uint32_t block_size;
    int64_t *samples[MAX_CHANNELS]; /* of the present frame, each with MAX_ORDER zeros before it */
    uint64_t length, next_number, next_sample;

    bool has_signature;
    md5 sum;
    uint32_t waiting; /* bytes of samples that have not been sent */
} flac_file;

/* metadata.c. Each walks over all the blocks: the first to fill in the header, the second to send them. */
void flac_read_header(flac_file *flac);
void flac_send_blocks(flac_file *flac);

/* frame.c decodes the next frame into `samples`, and subframe.c one channel of it. */
void flac_read_frame(flac_file *flac);
void flac_read_subframe(bit_reader *bits, uint32_t depth, int64_t *samples, uint32_t count);

/* output.c takes those samples, and in the end sends the last of them. */
void flac_put_frame(flac_file *flac);
void flac_flush(flac_file *flac);

#endif
