/* The helpers of generated code, which each generated file holds after abi.h. Every value is a u64. */
#ifndef VT_UVC_NATIVE_ABI_H
#include "uvc/native/abi.h"
#endif

typedef __UINT8_TYPE__ u8;
typedef __UINT16_TYPE__ u16;
typedef __UINT32_TYPE__ u32;
typedef __UINT64_TYPE__ u64;
typedef __INT8_TYPE__ i8;
typedef __INT16_TYPE__ i16;
typedef __INT32_TYPE__ i32;
typedef __INT64_TYPE__ i64;
typedef u8 __attribute__((may_alias)) field8;
typedef u16 __attribute__((may_alias, aligned(1))) field16;
typedef u32 __attribute__((may_alias, aligned(1))) field32;
typedef u64 __attribute__((may_alias, aligned(1))) field64;

#define MACHINE vt_native_machine *__restrict m

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define LITTLE(bits, value) (value)
#else
#define LITTLE(bits, value) (__builtin_bswap64(value) >> (64 - (bits)))
#endif

static __attribute__((noreturn, noinline, cold, unused)) void end(MACHINE, vt_fuel fuel, u64 where,
                                                                  vt_native_ending ending) {
    m->end(m, fuel, where, ending);
    __builtin_unreachable();
}

static __attribute__((noinline, cold, unused)) void claim(MACHINE, vt_fuel fuel, u64 where, u64 offset,
                                                          unsigned range_and_bytes) {
    m->claim_flat(m, fuel, where, range_and_bytes / 16, offset, range_and_bytes % 16);
}

/* Each flat range N has a pointer flatN, its size LIMITSN of flat_limits, and its last byte's address plus
 * one, ENDN. An offset was proved to lie within the range, all of which can be read. */
#define LOAD(bits, n, offset) ((u64)LITTLE(bits, *(field##bits *)(flat##n + ((offset) + END##n))))

#define STORE(bits, n, offset, value, fuel, where)                      \
    at = (offset) + END##n;                                             \
    if (at + (bits) / 8 > ((field64 *)(flat##n - LIMITS##n))[at >> 12]) \
        claim(m, fuel, where, at, (n)*16 + (bits) / 8);                 \
    *(field##bits *)(flat##n + at) = LITTLE(bits, value)

#define ENTER(cost, fuel, where) \
    if (((m->room -= (cost)) | (fuel)) < 0) end(m, fuel, where, VT_NATIVE_NO_ROOM)

#define CHECK_STACK(fuel, where) \
    if ((__UINTPTR_TYPE__)(&(char){0}) < m->stack_floor) end(m, fuel, where, VT_NATIVE_NO_STACK)

/* A large module is compiled in several parts at once, each from this same text. */
#ifdef PARTS
#define ROUTINE __attribute__((visibility("hidden")))
#else
#define ROUTINE static
#define PARTS 1
#define PART 0
#endif

/* Unless the build knows better, the parts are equal lengths of the text, and a routine belongs to the one in
 * which it starts. */
#ifndef PART_OF
#define PART_OF(offset, section) ((offset)*PARTS / TOTAL)
#define NAME(number) routine##number
#endif

static inline u64 bit_length(u64 value) {
    return value ? 64 - (u64)__builtin_clzll(value) : 0;
}

static inline u64 ones(u64 count) {
    return count < 64 ? ((u64)1 << count) - 1 : ~(u64)0;
}

static inline u64 magnitude(u64 value) {
    return (i64)value < 0 ? -value : value;
}

/* C leaves the least number over -1 undefined. */
static inline u64 signed_quotient(u64 a, u64 b) {
    return (i64)b == -1 ? -a : (u64)((i64)a / (i64)b);
}

static inline u64 signed_remainder(u64 a, u64 b) {
    return (i64)b == -1 ? 0 : (u64)((i64)a % (i64)b);
}
