/* The two ways to read a codeword segment: the MQ arithmetic decoder (annex C), and raw bits (D.6). */
#ifndef MQ_H
#define MQ_H

#include "../decoder.h"

/* The state of a context: the estimate Qe times 2^16, then the numbers of the states that follow a less and a
 * more probable symbol, in 8 and 7 bits, and in the lowest bit the more probable symbol. */
typedef uint32_t mq_state;

enum { MQ_ROWS = 47 };

/* State 2 * I + S is row I of table C.2, with S as its more probable symbol. */
extern mq_state mq_states[2 * MQ_ROWS];
void mq_make_states(void);

/* The registers have the standard's names. A segment must be followed by two bytes FF. */
typedef struct {
    uint32_t A, C, CT;
    const uint8_t *BP;
} mq_decoder;

/* Figure C.19 */
INLINE void mq_byte_in(mq_decoder *mq) {
    uint32_t next = mq->BP[1];
    mq->CT = 8;
    if (mq->BP[0] != 0xFF) {
        mq->BP++;
        mq->C += next << 8;
    } else if (next > 0x8F) {
        mq->C += 0xFF00;
    } else {
        mq->BP++;
        mq->C += next << 9;
        mq->CT = 7;
    }
}

/* Figure C.20 */
INLINE mq_decoder mq_begin(const uint8_t *bytes) {
    mq_decoder mq = {.A = 0x8000, .C = (uint32_t)bytes[0] << 16, .BP = bytes};
    mq_byte_in(&mq);
    mq.C <<= 7;
    mq.CT -= 7;
    return mq;
}

/* Figures C.15 to C.18 */
INLINE uint32_t mq_decode(mq_decoder *mq, mq_state *context) {
    uint32_t state = *context, Qe = state >> 16, less_probable;
    mq->A -= Qe;
    if (mq->C >> 16 >= Qe) {
        mq->C -= Qe << 16;
        if (mq->A >= 0x8000) return state % 2;
        less_probable = mq->A < Qe;
    } else {
        less_probable = mq->A >= Qe;
        mq->A = Qe;
    }
    *context = mq_states[state >> (1 + 7 * less_probable) & 127];
    do {
        if (!mq->CT) mq_byte_in(mq);
        mq->A *= 2;
        mq->C *= 2;
        mq->CT--;
    } while (mq->A < 0x8000);
    return (state + less_probable) % 2;
}

/* For raw bits, C is the byte in hand and BP the next. */
INLINE mq_decoder raw_begin(const uint8_t *bytes) {
    return (mq_decoder){.BP = bytes};
}

INLINE uint32_t raw_decode(mq_decoder *raw) {
    if (!raw->CT) {
        raw->CT = raw->C == 0xFF ? 7 : 8;
        if (raw->C != 0xFF || *raw->BP <= 0x8F) raw->C = *raw->BP++;
    }
    return raw->C >> --raw->CT & 1;
}

#endif
