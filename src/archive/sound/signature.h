/* Tells WAV and FLAC by their signatures, which an ID3 tag may have pushed from the start of the file. */
#ifndef VT_ARCHIVE_SOUND_SIGNATURE_H
#define VT_ARCHIVE_SOUND_SIGNATURE_H

#include "archive/identify.h"

/* The offset after any ID3v2 tags at the start of the file. */
uint64_t vt_sound_start(int descriptor);

bool vt_is_wav(const vt_specimen *file);
bool vt_is_flac(const vt_specimen *file);

#endif
