/* CRC-32 (ISO 3309, as in the PNG standard's annex D) and Adler-32 (RFC 1950, section 8.2). */
#include "checksum.h"

/* remainders[n][b] is what is left of the byte b once n more bytes have passed. */
static uint32_t remainders[4][256];

static void make_remainders(void) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t value = byte;
        for (uint32_t bit = 0; bit < 8; bit++) value = value & 1 ? value >> 1 ^ 0xEDB88320 : value >> 1;
        remainders[0][byte] = value;
    }
    for (uint32_t n = 1; n < 4; n++)
        for (uint32_t byte = 0; byte < 256; byte++)
            remainders[n][byte] = remainders[n - 1][byte] >> 8 ^ remainders[0][remainders[n - 1][byte] & 255];
}

uint32_t crc32_add(uint32_t crc, span bytes) {
    if (!remainders[0][1]) make_remainders();
    const uint8_t *at = bytes.data;
    crc = ~crc;
    for (uint32_t left = bytes.size / 4; left; left--, at += 4) {
        crc ^= little32(at);
        crc = remainders[3][crc & 255] ^ remainders[2][crc >> 8 & 255] ^ remainders[1][crc >> 16 & 255] ^
              remainders[0][crc >> 24];
    }
    for (uint32_t left = bytes.size % 4; left; left--) crc = crc >> 8 ^ remainders[0][(crc ^ *at++) & 255];
    return ~crc;
}

enum { ADLER_MODULUS = 65521, ADLER_RUN = 5552 /* the most bytes whose sums fit in 32 bits */ };

uint32_t adler32_add(uint32_t adler, span bytes) {
    uint32_t sum = adler & 0xFFFF, sum_of_sums = adler >> 16;
    while (bytes.size) {
        uint32_t run = smaller(bytes.size, ADLER_RUN);
        const uint8_t *at = bytes.data;
        for (uint32_t left = run / 4; left; left--, at += 4) {
            sum_of_sums += sum += at[0];
            sum_of_sums += sum += at[1];
            sum_of_sums += sum += at[2];
            sum_of_sums += sum += at[3];
        }
        for (uint32_t left = run % 4; left; left--) sum_of_sums += sum += *at++;
        sum %= ADLER_MODULUS;
        sum_of_sums %= ADLER_MODULUS;
        bytes = span_from(bytes, run);
    }
    return sum_of_sums << 16 | sum;
}
