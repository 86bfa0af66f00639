/* Keeps what stands around a sound file's own bytes: the tags that music players add, and anything else. */
#ifndef SOUND_TAGS_H
#define SOUND_TAGS_H

#include "sound.h"

/* Where the file's own bytes begin, after any ID3v2 tags. */
uint64_t skip_leading_tags(uint64_t file_size);

/* Where the ID3 and APE tags at the end of the file begin; not before `start`. */
uint64_t find_trailing_tags(uint64_t start, uint64_t file_size);

/* Sends that stretch as Parts. What is no tag gets a warning. */
void send_surroundings(uint64_t start, uint64_t end);

#endif
