/* What the machines use of zlib; see libraries.c. */
#ifndef EMULATORS_ZLIB_H
#define EMULATORS_ZLIB_H

#include <stddef.h>
#include <stdint.h>

uint32_t crc32_z(uint32_t crc, const uint8_t *bytes, size_t size);

#endif
