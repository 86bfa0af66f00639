/* Reads the fields of a WAV file's metadata chunks, which a FLAC file may carry too. */
#ifndef SOUND_CHUNKS_H
#define SOUND_CHUNKS_H

#include "sound.h"

#define CHUNK_IS(id, name) same_bytes(id, name, 4)

enum { CHUNK_HEADER = 8, BEXT_FIXED_SIZE = 602, CUE_POINT_SIZE = 24 };

/* Whether four bytes can be the name of a chunk. */
bool is_chunk_id(const uint8_t *id);

/* Whether send_chunk finds anything to read in such a chunk. */
bool chunk_has_fields(const uint8_t *id);

/* Sends a little-endian chunk as a Part, and then its fields as Text and Marks. */
void send_chunk(const uint8_t *id, span contents);

#endif
