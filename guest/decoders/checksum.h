/* The checksums of PNG and zlib. Each continues from the sum of the bytes before. */
#ifndef CHECKSUM_H
#define CHECKSUM_H

#include "decoder.h"

/* Start from 0. */
uint32_t crc32_add(uint32_t crc, span bytes);

/* Start from 1. */
uint32_t adler32_add(uint32_t adler, span bytes);

#endif
