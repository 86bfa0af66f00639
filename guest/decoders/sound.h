/* Sends the messages of the sound view (sound.schema): the header, then properties and samples. */
#ifndef SOUND_H
#define SOUND_H

#include "decoder.h"
#include "sound_view.h"
#include "text.h"

#define UNKNOWN_LENGTH UINT64_MAX

enum { SOUND_PIECE = 1 << 16 }; /* bytes: worth a message, and still at home in a processor's cache */

typedef struct {
    uint32_t channels, rate, coding, width, depth, layout, speakers;
    uint64_t length;
} sound_header;

void send_sound_header(const sound_header *header);
void send_samples(const uint8_t *frames, uint32_t size);

/* Text may be UTF-8 or Latin-1, and a zero byte ends a keyword. */
void send_text(const char *source, span keyword, span value);
void send_decimal(const char *source, const char *keyword, uint64_t number);
void send_mark(uint32_t number, uint64_t frame);

/* A Text whose keyword is the number of a Mark. */
void send_mark_text(const char *source, uint32_t number, span value);
void send_picture(uint32_t use, span media_type, span description, span file);

/* A Part that is in memory, and one that is copied from the input. Its name is `kind` and then `id`. */
void send_part(const char *kind, span id, span contents);
void copy_part(const char *kind, span id, uint64_t offset, uint64_t size);

/* Adds at least so many digits. */
void add_digits(byte_list *list, uint64_t number, uint32_t base, uint32_t digits);

/* Each is one store, the least significant byte first, since that is the order of the machine that C sees. */
INLINE void put_little16(uint8_t *at, uint32_t value) {
    uint16_t half = (uint16_t)value;
    copy_bytes(at, &half, 2);
}

INLINE void put_little64(uint8_t *at, uint64_t value) {
    copy_bytes(at, &value, 8);
}

#endif
