/* An emulator of the Universal Virtual Computer (R. A. Lorie and R. J. van Diessen, "UVC: A Universal Virtual
 * Computer for Long-term Preservation of Digital Information", IBM Research), in ISO C99 and nothing else.
 *
 *     cc -O2 -o emulator emulator.c
 *     emulator MODULE [MAX_STEPS [MAX_MEMORY_BYTES]] < FILE
 *
 * The machine has numbered segments. Each has numbered registers, which hold a sign and any number of bits,
 * and a memory in which every bit has an address. A module is some constants and some sections of code; the
 * running program talks to the world in messages, each a type and a string of bits.
 *
 * The exit status is 0 or the program's own, 1 for a fault, 2 for unusable input and 3 for a limit.
 *
 * Contents: 1 the machine's parts, 2 tables, 3 whole numbers, 4 registers, 5 memory, 6 activations,
 * 7 instructions, 8 loading and running, 9 the channel and main. To learn the machine, read 1 and 7. */
#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* ==== 1. The machine's parts ==== */

/* clang-format off */
enum opcode {
    LOAD = 10, STORE, LSIGN, SSIGN,
    LOADR = 20, PSIGN, NSIGN, LOADC, RLEN,
    ADD = 30, SUBT, MULT, DIV,
    GRT = 40, EQU,
    NOT = 50, OR, AND,
    BR = 60, BRC, BREAK, CALL, STOP,
    IN = 70, OUT
};
/* clang-format on */

enum { FAULT = 1, REFUSED = 2, LIMIT = 3 }; /* exit statuses */
enum { FIRST_PRIVATE = 1000 };              /* segments from here up are fresh in each activation */

/* Limits are no part of the UVC: they make a faulty program end with a message. Memory is counted by rule, in
 * bytes, so that a program stops at the same step on every computer. `room` serves no other purpose. */
enum { PAGE_COST = 4096, ACTIVATION_COST = 256, REGISTER_COST = 128, SEGMENT_COST = 256, SHORT_BITS = 128 };
enum { TOIL_PER_STEP = 4096, FREE_TOIL_STEPS = 4194304 }; /* the step limit bounds work on long values too */
#define PAGE_BITS UINT32_C(32768)
#define ADDRESS_LIMIT (UINT64_C(1) << 62)
#define PRODUCT_LIMIT (UINT64_C(1) << 46)

/* Segments, registers and pages come into being, as zeros, when they are first asked for by number. Each
 * starts with an entry, by which a hash table holds it. */
typedef struct entry {
    uint64_t key;
    struct entry *next;
} entry;

typedef struct {
    entry **buckets;
    size_t size, count; /* size is a power of two, or 0 */
} table;

/* A whole number without a sign: digits in base 2^32, the lowest first. Zero has none. */
typedef struct {
    uint32_t *digits;
    uint32_t size;
} number;

typedef struct {
    entry entry;
    number value;    /* its top digit is not 0 */
    uint32_t padded; /* the length in bits is this or what the value needs, whichever is more */
    bool minus, counted;
    uint32_t few[SHORT_BITS / 32]; /* holds the digits while they fit */
} reg;

typedef struct {
    entry entry;
    uint32_t words[PAGE_BITS / 32]; /* the lowest address is the top bit of the first word */
} page;

typedef struct {
    entry entry;
    table registers, pages;
    page *recent; /* saves looking it up again */
    uint32_t code_length;
    bool is_section, is_private, counted;
} segment;

/* One call of a section. */
typedef struct activation {
    struct activation *caller;
    segment *code, *argument;
    table privates;
    uint32_t next; /* the address of its next instruction */
} activation;

typedef struct {
    table segments; /* all but the private ones */
    activation *running;
    bool flag, stopped, code_written;

    uint64_t steps, max_steps;
    uint64_t toil;  /* the work done on long values, in bits */
    int64_t room;   /* how much more memory may be used */
    number work[3]; /* space for results on their way to a register */
    reg absent;     /* stands for the operands that an instruction does not have */
    void *channel;

    uint32_t section, address; /* of the instruction in hand */
    int status;
    const char *why;
    jmp_buf end;
} machine;

/* The far end of the channel (part 9). A received body starts at the top bit of its first byte. */
static void send_message(machine *m, uint32_t type, uint32_t length, segment *s, uint64_t address);
static const uint8_t *receive_message(machine *m, uint32_t *type, uint32_t *length);

/* Ends the run from any depth. Whatever is allocated hangs from the machine, so nothing is lost. */
static void stop(machine *m, int status, const char *why) {
    m->status = status;
    m->why = why;
    longjmp(m->end, 1);
}

/* The bytes are zeros. */
static void *allocate(machine *m, uint64_t bytes) {
    void *block = bytes <= SIZE_MAX / 2 ? calloc(bytes ? (size_t)bytes : 1, 1) : NULL;
    if (!block) stop(m, LIMIT, "this computer has no more memory to give");
    return block;
}

static void need_room(machine *m, int64_t bytes) {
    if (m->room < bytes) stop(m, LIMIT, "the memory limit was reached");
}

/* ==== 2. Tables ==== */

static entry **bucket(const table *t, uint64_t key) {
    return &t->buckets[(key * UINT64_C(0x9E3779B97F4A7C15) >> 32 ^ key >> 32) & (t->size - 1)];
}

static void *find(const table *t, uint64_t key) {
    entry *e = t->size ? *bucket(t, key) : NULL;
    while (e && e->key != key) e = e->next;
    return e;
}

static void insert(table *t, entry *e) {
    e->next = *bucket(t, e->key);
    *bucket(t, e->key) = e;
    t->count++;
}

/* Empties the table and returns its entries as one chain. */
static entry *take_all(table *t) {
    entry *chain = NULL;
    for (size_t i = 0; i < t->size; i++)
        for (entry *e = t->buckets[i], *next; e; chain = e, e = next) {
            next = e->next;
            e->next = chain;
        }
    free(t->buckets);
    *t = (table){NULL, 0, 0};
    return chain;
}

/* Makes a new entry of that many bytes, after enlarging a table that is half full. */
static void *add_entry(machine *m, table *t, uint64_t key, size_t bytes) {
    if (t->count >= t->size / 2) {
        size_t size = t->size ? t->size * 4 : 4;
        table larger = {allocate(m, (uint64_t)size * sizeof(entry *)), size, 0};
        for (entry *e = take_all(t), *next; e; e = next) {
            next = e->next;
            insert(&larger, e);
        }
        *t = larger;
    }
    entry *added = allocate(m, bytes);
    added->key = key;
    insert(t, added);
    return added;
}

static inline void *find_or_add(machine *m, table *t, uint64_t key, size_t bytes) {
    void *found = find(t, key);
    return found ? found : add_entry(m, t, key, bytes);
}

/* ==== 3. Whole numbers ====
 *
 * Arithmetic on any number of digits. A language that has such numbers built in needs none of this part. */

/* The number whose lowest `count` bits, up to 32, are ones. */
static uint32_t ones(uint64_t count) {
    return count < 32 ? (UINT32_C(1) << count) - 1 : UINT32_MAX;
}

static uint32_t digit(number x, uint32_t i) {
    return i < x.size ? x.digits[i] : 0;
}

static uint64_t low_64_bits(number x) {
    return (uint64_t)digit(x, 1) << 32 | digit(x, 0);
}

static number trim(number x) {
    while (x.size && !x.digits[x.size - 1]) x.size--;
    return x;
}

/* The fewest bits that hold x, which is trimmed. */
static uint64_t bits_in(number x) {
    if (!x.size) return 0;
    uint32_t top = x.digits[x.size - 1], bits = 1;
    for (uint32_t step = 16; step; step /= 2) bits += top >> (bits - 1) >> step ? step : 0;
    return (uint64_t)(x.size - 1) * 32 + bits;
}

/* Room for a result of that many digits, which start as x. It lasts until work[w] is used again. */
static inline number draft(machine *m, int w, uint32_t size, number x) {
    number *work = &m->work[w];
    if (work->size <= size) {
        number larger = {allocate(m, ((uint64_t)size + 1) * sizeof(uint32_t)), size + 1};
        free(work->digits);
        *work = larger;
    }
    for (uint32_t i = 0; i < size; i++) work->digits[i] = digit(x, i);
    return (number){work->digits, size};
}

static const number zero = {NULL, 0};

/* Of trimmed numbers: -1, 0 or 1 as x is less than, equal to or greater than y. */
static int compare(number x, number y) {
    if (x.size != y.size) return x.size < y.size ? -1 : 1;
    for (uint32_t i = x.size; i--;)
        if (x.digits[i] != y.digits[i]) return x.digits[i] < y.digits[i] ? -1 : 1;
    return 0;
}

/* x += y * factor, where x has at least as many digits as y. Says whether the sum overflowed them. */
static bool add_to(number x, number y, uint32_t factor) {
    uint64_t carry = 0;
    for (uint32_t i = 0; i < y.size || (carry && i < x.size); i++) {
        carry += (uint64_t)digit(y, i) * factor + x.digits[i];
        x.digits[i] = (uint32_t)carry;
        carry >>= 32;
    }
    return carry;
}

/* x -= y * factor, likewise. Says whether the difference fell below zero. */
static bool subtract_from(number x, number y, uint32_t factor) {
    uint64_t owed = 0;
    for (uint32_t i = 0; i < y.size || (owed && i < x.size); i++) {
        owed += (uint64_t)digit(y, i) * factor;
        uint32_t low = (uint32_t)owed;
        owed = (owed >> 32) + (x.digits[i] < low);
        x.digits[i] -= low;
    }
    return owed;
}

/* The digits of x below position i, and those from there up. */
static number below(number x, uint32_t i) {
    return (number){x.digits, i < x.size ? i : x.size};
}

static number from(number x, uint32_t i) {
    return i < x.size ? (number){x.digits + i, x.size - i} : below(x, 0);
}

static number sum_of_halves(number x, uint32_t half, uint32_t *digits) {
    number sum = {digits, half + 1};
    for (uint32_t i = 0; i <= half; i++) digits[i] = digit(below(x, half), i);
    add_to(sum, from(x, half), 1);
    return sum;
}

enum { FEW_DIGITS = 32 };

/* Puts x * y in `digits`, as at school if either is short. Otherwise it uses Karatsuba's method: with halves
 * x1, x0 and y1, y0, the middle term is (x1 + x0)(y1 + y0) - x1 y1 - x0 y0, so three products do for four. */
static number multiply(number x, number y, uint32_t *digits, uint32_t *spare) {
    if (x.size < y.size) return multiply(y, x, digits, spare);
    number product = {digits, x.size + y.size};
    memset(digits, 0, (size_t)product.size * sizeof *digits);
    if (y.size < FEW_DIGITS) {
        for (uint32_t i = 0; i < y.size; i++) add_to(from(product, i), x, y.digits[i]);
        return product;
    }
    uint32_t half = (x.size + 1) / 2, *rest = spare + 4 * (half + 1);
    number low = multiply(below(x, half), below(y, half), digits, spare), middle;
    if (y.size <= half) {
        middle = multiply(from(x, half), y, spare, rest);
    } else {
        number high = multiply(from(x, half), from(y, half), digits + 2 * half, spare);
        middle = multiply(sum_of_halves(x, half, spare), sum_of_halves(y, half, spare + half + 1),
                          spare + 2 * (half + 1), rest);
        subtract_from(middle, low, 1);
        subtract_from(middle, high, 1);
    }
    add_to(from(product, half), trim(middle), 1);
    return product;
}

/* Long division (Knuth, The Art of Computer Programming, 4.3.1). Both numbers are first shifted until the
 * divisor's top bit is set; a digit guessed from the top digits is then at most 2 too large. */
static number divide(machine *m, number x, number y, number *remainder) {
    uint32_t shift = (uint32_t)((uint64_t)y.size * 32 - bits_in(y));
    number quotient = draft(m, 0, x.size < y.size ? 0 : x.size - y.size + 1, zero);
    number rest = draft(m, 1, x.size + 1, zero), divisor = draft(m, 2, y.size, zero);
    add_to(rest, x, UINT32_C(1) << shift);
    add_to(divisor, y, UINT32_C(1) << shift);
    for (uint32_t i = quotient.size; i--;) {
        number part = below(from(rest, i), y.size + 1);
        uint64_t guess = low_64_bits(from(part, y.size - 1)) / divisor.digits[y.size - 1];
        quotient.digits[i] = guess < UINT32_MAX ? (uint32_t)guess : UINT32_MAX;
        bool too_large = subtract_from(part, divisor, quotient.digits[i]);
        for (; too_large; quotient.digits[i]--) too_large = !add_to(part, divisor, 1);
    }
    for (uint32_t i = 0; i < rest.size; i++) rest.digits[i] = (uint32_t)(low_64_bits(from(rest, i)) >> shift);
    *remainder = rest;
    return quotient;
}

/* ==== 4. Registers ==== */

static uint32_t length_of(const reg *r) {
    uint64_t needed = bits_in(r->value);
    return needed > r->padded ? (uint32_t)needed : r->padded;
}

static int64_t bytes_for(uint32_t bits) {
    return ((int64_t)bits + 7) / 8;
}

/* The length of a long register, and 0 for a short one. */
static uint32_t long_length(const reg *r) {
    return r->value.size > SHORT_BITS / 32 || r->padded > SHORT_BITS ? length_of(r) : 0;
}

static int64_t cost_of(const reg *r) {
    return bytes_for(long_length(r));
}

/* Sets the bits of r to x, which is not r's own value, padded with zeros to that length. Keeps the sign. */
static void set_bits(machine *m, reg *r, number x, uint32_t padded) {
    x = trim(x);
    if (x.size >= UINT32_MAX / 32 && bits_in(x) > UINT32_MAX)
        stop(m, LIMIT, "a register would pass the limit of 2^32 - 1 bits");
    uint32_t *digits = x.size > SHORT_BITS / 32 ? allocate(m, (uint64_t)x.size * sizeof *digits) : r->few;
    for (uint32_t i = 0; i < x.size; i++) digits[i] = x.digits[i];
    m->room += cost_of(r);
    if (r->value.size > SHORT_BITS / 32) free(r->value.digits);
    r->value = (number){digits, x.size};
    r->padded = padded;
    m->room -= cost_of(r);
}

/* The result of arithmetic is as short as it can be, and zero is plus. */
static void set_value(machine *m, reg *r, number x, bool minus) {
    set_bits(m, r, x, 0);
    r->minus = minus && r->value.size;
}

static void set_small(machine *m, reg *r, uint64_t value, bool minus) {
    uint32_t digits[2] = {(uint32_t)value, (uint32_t)(value >> 32)};
    set_value(m, r, (number){digits, 2}, minus);
}

/* A register can hold minus zero, but its value is zero. */
static bool is_negative(const reg *r) {
    return r->minus && r->value.size;
}

static uint32_t as_word(machine *m, const reg *r, const char *complaint) {
    if (is_negative(r) || r->value.size > 1) stop(m, FAULT, complaint);
    return digit(r->value, 0);
}

static uint32_t as_length(machine *m, const reg *r) {
    return as_word(m, r, "a length is negative, or 2^32 or more");
}

static uint64_t as_address(machine *m, const reg *r) {
    if (is_negative(r)) stop(m, FAULT, "negative address");
    if (r->value.size > 2 || low_64_bits(r->value) >= ADDRESS_LIMIT)
        stop(m, LIMIT, "the address is beyond the limit of 2^62");
    return low_64_bits(r->value);
}

/* ==== 5. Memory ==== */

static inline page *page_at(segment *s, uint64_t address) {
    if (!s->recent || s->recent->entry.key != address / PAGE_BITS)
        s->recent = find(&s->pages, address / PAGE_BITS);
    return s->recent;
}

/* The `count` bits, up to 32, at an address. They lie in one word or in two. */
static inline uint32_t get_bits(segment *s, uint64_t address, uint32_t count) {
    const page *first = page_at(s, address), *second = page_at(s, address + 32);
    uint64_t pair = first ? (uint64_t)first->words[address % PAGE_BITS / 32] << 32 : 0;
    if (second) pair |= second->words[(address + 32) % PAGE_BITS / 32];
    return (uint32_t)(pair << address % 32 >> 32 >> (32 - count));
}

/* Writes the low `count` bits of value, from 1 to 32, to pages that were claimed. */
static void put_bits(segment *s, uint64_t address, uint32_t count, uint32_t value) {
    uint32_t *word = &page_at(s, address)->words[address % PAGE_BITS / 32];
    uint32_t space = 32 - (uint32_t)(address % 32), here = count < space ? count : space;
    uint32_t mask = ones(here) << (space - here);
    *word = (*word & ~mask) | (value >> (count - here) << (space - here) & mask);
    if (count > here) put_bits(s, address + here, count - here, value);
}

/* Makes the pages that a write needs. False when there is no room, which ends the run after this step. */
static bool claim(machine *m, segment *s, uint64_t address, uint32_t length) {
    if (length && address < s->code_length) m->code_written = true;
    for (uint64_t at = address; at < address + length && m->room >= 0; at += PAGE_BITS - at % PAGE_BITS) {
        if (page_at(s, at)) continue;
        add_entry(m, &s->pages, at / PAGE_BITS, sizeof(page));
        m->room -= PAGE_COST;
    }
    return m->room >= 0;
}

static uint32_t digits_for(uint32_t length) {
    return length / 32 + (length % 32 != 0);
}

/* How many bits digit i has in a string of that length: 32, but fewer in the top one. */
static uint32_t width(uint32_t length, uint32_t i) {
    return length - 32 * i < 32 ? length - 32 * i : 32;
}

/* How far into the string it starts: the most significant bit comes first. */
static uint32_t offset(uint32_t length, uint32_t i) {
    return length - 32 * i - width(length, i);
}

static void load(machine *m, reg *r, segment *s, uint64_t address, uint32_t length) {
    if (length > SHORT_BITS) need_room(m, bytes_for(length) - cost_of(r));
    if (length > SHORT_BITS) m->toil += length;
    number x = draft(m, 0, digits_for(length), zero);
    for (uint32_t i = 0; i < x.size; i++)
        x.digits[i] = get_bits(s, address + offset(length, i), width(length, i));
    set_bits(m, r, x, length);
}

static void store(machine *m, number x, segment *s, uint64_t address, uint32_t length) {
    if (!claim(m, s, address, length)) return;
    if (length > SHORT_BITS) m->toil += length;
    for (uint32_t i = 0; i < digits_for(length); i++)
        put_bits(s, address + offset(length, i), width(length, i), digit(x, i));
}

/* The string of that length that starts at bit `at` of some bytes, as a number. */
static number from_bytes(machine *m, const uint8_t *bytes, uint64_t at, uint32_t length) {
    number x = draft(m, 0, digits_for(length), zero);
    for (uint32_t i = 0; i < x.size; i++) {
        uint64_t start = at + offset(length, i), end = start + width(length, i), gathered = 0;
        for (uint64_t k = start / 8; k * 8 < end; k++) gathered = gathered << 8 | bytes[k];
        x.digits[i] = (uint32_t)(gathered >> (8 - end % 8) % 8) & ones(end - start);
    }
    return x;
}

/* The byte that starts `done` bits into a string in memory, filled up with zeros past the string's end. */
static uint8_t byte_of(segment *s, uint64_t address, uint32_t length, uint64_t done) {
    uint32_t count = length - done < 8 ? (uint32_t)(length - done) : 8;
    return (uint8_t)(get_bits(s, address + done, count) << (8 - count));
}

/* ==== 6. Activations ==== */

/* What a segment number means to the running code. Each section has a segment 1 of its own, and segment 2 is
 * the one that the caller passed. The segment with the section's code is never private. */
static inline segment *segment_named(machine *m, uint32_t name) {
    activation *a = m->running;
    if (name == 2) return a->argument;
    if (name < FIRST_PRIVATE || name == a->code->entry.key)
        return find_or_add(m, &m->segments, name == 1 ? a->code->entry.key << 32 : name, sizeof(segment));
    segment *s = find_or_add(m, &a->privates, name, sizeof(segment));
    s->is_private = true;
    return s;
}

static void free_segments(machine *m, table *segments) {
    for (entry *e = take_all(segments), *next; e; e = next) {
        segment *s = (segment *)e;
        m->room += (int64_t)s->pages.count * PAGE_COST + (s->counted ? SEGMENT_COST : 0);
        for (entry *p = take_all(&s->pages); p; p = next) {
            next = p->next;
            free(p);
        }
        for (reg *r = (reg *)take_all(&s->registers); r; r = (reg *)next) {
            next = r->entry.next;
            m->room += cost_of(r) + (r->counted ? REGISTER_COST : 0);
            if (r->value.size > SHORT_BITS / 32) free(r->value.digits);
            free(r);
        }
        next = e->next;
        free(s);
    }
}

static void enter(machine *m, segment *code, uint32_t address, segment *argument) {
    activation *a = allocate(m, sizeof *a);
    *a = (activation){m->running, code, argument, {NULL, 0, 0}, address};
    m->running = a;
    m->room -= ACTIVATION_COST + bytes_for(code->code_length);
    if (argument->is_private && !argument->counted) {
        argument->counted = true;
        m->room -= SEGMENT_COST;
    }
}

static void leave(machine *m) {
    activation *a = m->running;
    free_segments(m, &a->privates);
    m->room += ACTIVATION_COST + bytes_for(a->code->code_length);
    m->running = a->caller;
    m->stopped = !a->caller;
    free(a);
}

/* ==== 7. Instructions ====
 *
 * An instruction is an opcode of 8 bits and up to three operands of 64: a segment (32), an indirection flag
 * (1) and a register (31). LOADC goes on with a length k (32) and a string of k bits. */

static int operand_count(machine *m, uint32_t opcode) {
    /* clang-format off */
    switch (opcode) {
    case BREAK: case STOP: return 0;
    case PSIGN: case NSIGN: case LOADC: case NOT: case BR: case BRC: return 1;
    case LSIGN: case SSIGN: case LOADR: case RLEN: case ADD: case SUBT: case MULT:
    case GRT: case EQU: case OR: case AND: return 2;
    case LOAD: case STORE: case DIV: case CALL: case IN: case OUT: return 3;
    default: stop(m, FAULT, "unknown opcode"); return 0;
    }
    /* clang-format on */
}

/* Moves past that many bits of the running code, and returns where they start. */
static uint32_t pass(machine *m, uint32_t count) {
    uint32_t start = m->running->next;
    if ((uint64_t)start + count > m->running->code->code_length)
        stop(m, FAULT, "the instruction runs past the end of its section");
    m->running->next += count;
    return start;
}

/* An activation pays for the registers that its code names. Any other must be counted when it is reached. */
static inline reg *reach(machine *m, segment *s, uint32_t name, bool unpaid) {
    reg *r = find_or_add(m, &s->registers, name, sizeof(reg));
    if (unpaid && !r->counted) {
        r->counted = true;
        m->room -= REGISTER_COST;
    }
    return r;
}

/* The register that the operand at that address means, and in *s its segment. With the indirection flag, the
 * register that is named holds the number of the one that is meant. */
static reg *resolve(machine *m, uint64_t address, segment **s) {
    uint32_t name = get_bits(m->running->code, address, 32);
    uint32_t rest = get_bits(m->running->code, address + 32, 32);
    *s = segment_named(m, name);
    reg *r = reach(m, *s, rest & ones(31), name == 2 || m->code_written);
    if (rest >> 31) r = reach(m, *s, as_word(m, r, "a register number is negative, or 2^32 or more"), true);
    return r;
}

static void do_add(machine *m, reg *a, number b, bool b_minus) {
    bool b_larger = compare(a->value, b) < 0;
    number large = b_larger ? b : a->value, small = b_larger ? a->value : b;
    number result = draft(m, 0, large.size + 1, large);
    if (a->minus == b_minus)
        add_to(result, small, 1);
    else
        subtract_from(result, small, 1);
    set_value(m, a, result, b_larger ? b_minus : a->minus);
}

/* Bounds the time that one MULT or DIV can take. */
static void check_sizes(machine *m, number x, number y) {
    if (x.size + y.size > FEW_DIGITS && bits_in(x) * bits_in(y) > PRODUCT_LIMIT)
        stop(m, LIMIT, "the operands' sizes in bits multiply past the limit of 2^46");
}

static void do_multiply(machine *m, reg *a, const reg *b) {
    number x = a->value, y = b->value;
    check_sizes(m, x, y);
    uint32_t size =
        x.size + y.size; /* each halving needs half the spare digits of the last, and a few more */
    uint32_t spare = x.size < FEW_DIGITS || y.size < FEW_DIGITS ? 0 : 4 * size + 400;
    number product = multiply(x, y, draft(m, 0, size, zero).digits, draft(m, 1, spare, zero).digits);
    set_value(m, a, product, a->minus != b->minus);
}

/* The quotient is rounded towards zero. The remainder has the dividend's sign, and is written last. */
static void do_divide(machine *m, reg *a, const reg *b, reg *c) {
    bool a_minus = a->minus, signs_differ = a->minus != b->minus;
    uint64_t x = low_64_bits(a->value), y = low_64_bits(b->value);
    if (!b->value.size) stop(m, FAULT, "division by zero");
    if (a->value.size <= 2 && b->value.size <= 2 && y) { /* the same as below, only sooner */
        set_small(m, a, x / y, signs_differ);
        set_small(m, c, x % y, a_minus);
        return;
    }
    check_sizes(m, a->value, b->value);
    number remainder, quotient = divide(m, a->value, b->value, &remainder);
    set_value(m, a, quotient, signs_differ);
    set_value(m, c, remainder, a_minus);
}

static int compare_values(const reg *a, const reg *b) {
    if (is_negative(a) != is_negative(b)) return is_negative(a) ? -1 : 1;
    return is_negative(a) ? compare(b->value, a->value) : compare(a->value, b->value);
}

/* Digit i of a string of `length` ones. */
static uint32_t ones_digit(uint32_t length, uint32_t i) {
    return length > 32 * i ? ones(length - 32 * i) : 0;
}

/* The result is as long as the longer operand. OR pads the shorter with zeros, and AND pads it with ones. */
static void do_logic(machine *m, uint32_t opcode, reg *a, const reg *b) {
    uint32_t a_length = length_of(a), b_length = length_of(b);
    uint32_t length = a_length > b_length ? a_length : b_length;
    number result = draft(m, 0, digits_for(length), zero);
    for (uint32_t i = 0; i < result.size; i++) {
        uint32_t x = digit(a->value, i), y = digit(b->value, i);
        uint32_t both = (x | ~ones_digit(a_length, i)) & (y | ~ones_digit(b_length, i));
        result.digits[i] = (opcode == NOT ? ~x : opcode == OR ? x | y : both) & ones_digit(length, i);
    }
    set_bits(m, a, result, length);
}

static void do_call(machine *m, const reg *a, const reg *b, const reg *c) {
    const char *complaint = "an operand of CALL is negative, or 2^32 or more";
    uint32_t section = as_word(m, a, complaint), address = as_word(m, b, complaint);
    uint32_t argument = as_word(m, c, complaint);
    segment *code = find(&m->segments, section);
    if (code && code->is_section)
        enter(m, code, address, segment_named(m, argument));
    else
        stop(m, FAULT, "call to a missing section");
}

static void do_in(machine *m, reg *a, reg *b, const reg *c, segment *s) {
    uint32_t type, length;
    const uint8_t *body = receive_message(m, &type, &length);
    uint64_t address = length ? as_address(m, c) : 0;
    set_small(m, a, type, false);
    set_small(m, b, length, false);
    if (claim(m, s, address, length)) store(m, from_bytes(m, body, 0, length), s, address, length);
}

static void do_out(machine *m, const reg *a, const reg *b, const reg *c, segment *s) {
    uint32_t type = as_word(m, a, "a message type is negative, or 2^32 or more"), length = as_length(m, b);
    uint64_t address = length ? as_address(m, c) : 0;
    need_room(m, bytes_for(length));
    if (length > SHORT_BITS) m->toil += length;
    send_message(m, type, length, s, address);
}

/* s is the segment of the address operand, whose memory is the one meant. */
static void do_memory(machine *m, uint32_t opcode, reg *a, const reg *b, const reg *c, segment *s) {
    uint64_t address = as_address(m, b);
    if (opcode == LOAD) load(m, a, s, address, as_length(m, c));
    if (opcode == STORE) store(m, a->value, s, address, as_length(m, c));
    if (opcode == LSIGN) a->minus = get_bits(s, address, 1);
    if (opcode == SSIGN && claim(m, s, address, 1)) put_bits(s, address, 1, a->minus);
}

static void count_toil(machine *m, uint32_t opcode, uint64_t a_length, uint64_t b_length) {
    m->toil += opcode == LOADR ? b_length : a_length + b_length;
    if (opcode == MULT || opcode == DIV) m->toil += a_length * b_length / TOIL_PER_STEP;
}

/* Decodes one instruction, then finds all its operands, then acts. */
static void step(machine *m) {
    segment *code = m->running->code, *s[3] = {code, code, code};
    uint32_t opcode = get_bits(code, pass(m, 8), 8), count = (uint32_t)operand_count(m, opcode);
    uint32_t operands = pass(m, 64 * count);
    uint32_t k = opcode == LOADC ? get_bits(code, pass(m, 32), 32) : 0, string = pass(m, k);
    reg *r[3] = {&m->absent, &m->absent, &m->absent};
    for (uint32_t i = 0; i < count; i++) r[i] = resolve(m, operands + 64 * i, &s[i]);
    reg *a = r[0], *b = r[1], *c = r[2];
    if (opcode == LOADR || (opcode >= ADD && opcode <= AND))
        count_toil(m, opcode, long_length(a), long_length(b));

    switch ((enum opcode)opcode) {
    case LOAD:
    case STORE:
    case LSIGN:
    case SSIGN: do_memory(m, opcode, a, b, c, s[1]); break;
    case LOADR:
        if (a != b) set_bits(m, a, b->value, b->padded);
        a->minus = b->minus;
        break;
    case PSIGN: a->minus = false; break;
    case NSIGN: a->minus = true; break;
    case LOADC: load(m, a, code, string, k); break;
    case RLEN: set_small(m, a, length_of(b), false); break;
    case ADD: do_add(m, a, b->value, b->minus); break;
    case SUBT: do_add(m, a, b->value, !b->minus); break;
    case MULT: do_multiply(m, a, b); break;
    case DIV: do_divide(m, a, b, c); break;
    case GRT: m->flag = compare_values(a, b) > 0; break;
    case EQU: m->flag = compare_values(a, b) == 0; break;
    case NOT: do_logic(m, opcode, a, a); break;
    case OR:
    case AND: do_logic(m, opcode, a, b); break;
    case BR:
    case BRC:
        if (opcode == BR || m->flag)
            m->running->next = as_word(m, a, "a branch target is negative, or 2^32 or more");
        break;
    case BREAK: leave(m); break;
    case CALL: do_call(m, a, b, c); break;
    case STOP: m->stopped = true; break;
    case IN: do_in(m, a, b, c, s[2]); break;
    case OUT: do_out(m, a, b, c, s[2]); break;
    }
}

/* ==== 8. Loading and running ====
 *
 * A module is one string of bits, filled up with zeros to a whole byte:
 *
 *     count (32) { register (32) sign (1) length (32) string }   count (32) { segment (32) length (32) code }
 */

typedef struct {
    const uint8_t *bytes;
    uint64_t at, end; /* in bits */
} cursor;

static number take(machine *m, cursor *in, uint32_t length) {
    if (length > in->end - in->at) stop(m, REFUSED, "the module is truncated, or is not a UVC module");
    in->at += length;
    return from_bytes(m, in->bytes, in->at - length, length);
}

static uint32_t take_word(machine *m, cursor *in, uint32_t length) {
    return digit(take(m, in, length), 0);
}

static void load_constant(machine *m, cursor *in) {
    segment *s = find_or_add(m, &m->segments, 0, sizeof(segment));
    reg *r = reach(m, s, take_word(m, in, 32), false);
    r->counted = true; /* at no cost */
    r->minus = take_word(m, in, 1);
    uint32_t length = take_word(m, in, 32);
    set_bits(m, r, take(m, in, length), length);
}

static segment *load_section(machine *m, cursor *in) {
    uint32_t name = take_word(m, in, 32), length = take_word(m, in, 32);
    if (name <= 2) stop(m, REFUSED, "a section lies in segment 0, 1 or 2");
    if (find(&m->segments, name)) stop(m, REFUSED, "two sections lie in one segment");
    segment *s = add_entry(m, &m->segments, name, sizeof(segment));
    store(m, take(m, in, length), s, 0, length);
    s->is_section = true;
    s->code_length = length;
    return s;
}

/* Ends by entering the first section at its beginning, with an empty segment 2. */
static void load_module(machine *m, cursor in) {
    for (uint32_t count = take_word(m, &in, 32); count; count--) load_constant(m, &in);
    uint32_t sections = take_word(m, &in, 32);
    if (!sections) stop(m, REFUSED, "the module has no section");
    segment *first = load_section(m, &in);
    while (--sections) load_section(m, &in);
    if (in.end - in.at >= 8 || take_word(m, &in, (uint32_t)(in.end - in.at)))
        stop(m, REFUSED, "data follows the module's last section");
    m->section = (uint32_t)first->entry.key;
    enter(m, first, 0, add_entry(m, &m->segments, 2, sizeof(segment)));
    need_room(m, 0);
}

static void load_and_run(machine *m, cursor module) {
    load_module(m, module);
    m->toil = 0;
    while (!m->stopped) {
        m->section = (uint32_t)m->running->code->entry.key;
        m->address = m->running->next;
        if (m->steps >= m->max_steps) stop(m, LIMIT, "the step limit was reached");
        m->steps++;
        step(m);
        need_room(m, 0);
        if (m->toil / TOIL_PER_STEP > m->max_steps &&
            m->toil / TOIL_PER_STEP - m->max_steps > FREE_TOIL_STEPS)
            stop(m, LIMIT, "the work on long values is more than the step limit allows");
    }
}

/* Runs a module on a machine that is all zeros but for max_steps, room and channel, and sets its status. */
static void run(machine *m, const uint8_t *module, size_t size) {
    void (*volatile work)(machine *, cursor) = load_and_run; /* volatile, or compilers inline it and warn */
    if (!setjmp(m->end)) work(m, (cursor){module, 0, (uint64_t)size * 8});
    while (m->running) leave(m);
    free_segments(m, &m->segments);
    for (int w = 0; w < 3; w++) free(m->work[w].digits);
}

/* ==== 9. The channel and main ====
 *
 * A message is a line "TYPE BITS HEX" on standard output or input: its type and length in decimal, and its
 * body as a hexadecimal number. Six types stand for streams of bytes instead, and are served here. */
#ifndef UVC_WITHOUT_MAIN
#include <stdio.h>

#define READ UINT32_C(0xFFFF0000)   /* asks for up to so many bytes of input, which the next IN receives */
#define OUTPUT UINT32_C(0xFFFF0001) /* bytes for standard output */
#define ERRORS UINT32_C(0xFFFF0002) /* bytes for standard error */
#define EXIT UINT32_C(0xFFFF0003)   /* the exit status */
#define SEEK UINT32_C(0xFFFF0004)   /* the position in the input, in bytes */
#define SIZE UINT32_C(0xFFFF0005)   /* asks for the input's size in bytes, which the next IN receives */

/* A file, read no further than needed and kept in memory, since a pipe cannot go back. */
typedef struct {
    FILE *stream;
    uint8_t *bytes;
    size_t size, capacity;
} file;

typedef struct {
    file input;
    uint64_t position, wanted;
    uint32_t request; /* READ, SIZE or 0 */
    uint8_t *body;
    int exit_status;
} console;

static void give_up(int status, const char *why) {
    fprintf(stderr, "emulator: %s\n", why);
    exit(status);
}

/* Says how many bytes the file has, up to `wanted`. */
static uint64_t read_up_to(file *f, uint64_t wanted) {
    for (int byte; f->size < wanted && !feof(f->stream) && (byte = getc(f->stream)) != EOF;) {
        if (f->size == f->capacity) {
            f->capacity = f->capacity * 2 + 1024;
            f->bytes = f->capacity > f->size ? realloc(f->bytes, f->capacity) : NULL;
            if (!f->bytes) give_up(LIMIT, "this computer has no more memory to give");
        }
        f->bytes[f->size++] = (uint8_t)byte;
    }
    if (ferror(f->stream)) give_up(REFUSED, "cannot read the module or the input");
    return f->size < wanted ? f->size : wanted;
}

static void print_line(uint32_t type, uint32_t length, segment *s, uint64_t address) {
    bool started = false;
    printf("%lu %lu ", (unsigned long)type, (unsigned long)length);
    for (uint32_t i = digits_for(length); i--;) {
        unsigned long bits = get_bits(s, address + offset(length, i), width(length, i));
        if (started || bits) printf(started ? "%08lx" : "%lx", bits);
        started = started || bits;
    }
    puts(started ? "" : "0");
}

static void print_bytes(FILE *out, uint32_t length, segment *s, uint64_t address) {
    if (out == stderr) fflush(stdout);
    for (uint64_t done = 0; done < length; done += 8) putc(byte_of(s, address, length, done), out);
}

static void send_message(machine *m, uint32_t type, uint32_t length, segment *s, uint64_t address) {
    console *c = m->channel;
    uint64_t value = 0; /* of the body's last 64 bits */
    for (uint32_t i = length > 64 ? length - 64 : 0; i < length; i++)
        value = value << 1 | get_bits(s, address + i, 1);
    switch (type) {
    case READ:
    case SIZE:
        c->request = type;
        c->wanted = value < UINT32_MAX / 8 ? value : UINT32_MAX / 8;
        break;
    case OUTPUT: print_bytes(stdout, length, s, address); break;
    case ERRORS: print_bytes(stderr, length, s, address); break;
    case EXIT: c->exit_status = (int)(value & 255); break;
    case SEEK: c->position = value; break;
    default: print_line(type, length, s, address);
    }
    if (ferror(stdout)) stop(m, REFUSED, "cannot write to standard output");
}

static int peek(console *c) {
    bool exists = c->position < ADDRESS_LIMIT && read_up_to(&c->input, c->position + 1) > c->position;
    return exists ? c->input.bytes[c->position] : EOF;
}

/* Where the byte is in the string, or -1. */
static int index_in(const char *string, int byte) {
    const char *found = byte > 0 ? strchr(string, byte) : NULL;
    return found ? (int)(found - string) : -1;
}

/* Passes over any of those bytes, and says how many there were. */
static uint64_t skip(console *c, const char *bytes) {
    uint64_t start = c->position;
    while (index_in(bytes, peek(c)) >= 0) c->position++;
    return c->position - start;
}

static void expect(machine *m, bool holds) {
    if (!holds) stop(m, REFUSED, "an input line is not TYPE BITS HEX, in ASCII, with a value that fits");
}

static uint32_t read_decimal(machine *m, console *c) {
    uint64_t value = 0, start = c->position;
    for (; peek(c) >= '0' && peek(c) <= '9' && value <= UINT32_MAX; c->position++)
        value = value * 10 + (uint64_t)(peek(c) - '0');
    expect(m, c->position > start && value <= UINT32_MAX && skip(c, " \t\v\f"));
    return (uint32_t)value;
}

static const uint8_t *read_line(machine *m, console *c, uint32_t *type, uint32_t *length) {
    const char *hex = "0123456789abcdefABCDEF";
    skip(c, "\xEF\xBB\xBF \t\v\f\r\n"); /* a byte order mark and blank lines */
    if (peek(c) == EOF) stop(m, FAULT, "IN finds no input left");
    *type = read_decimal(m, c);
    *length = read_decimal(m, c);
    uint64_t count = skip(c, hex);
    expect(m, count > 0);
    c->body = allocate(m, (uint64_t)bytes_for(*length));
    for (uint64_t bit = 0; bit < 4 * count; bit++) { /* from the right */
        int value = index_in(hex, c->input.bytes[c->position - 1 - bit / 4]);
        if (!((value < 16 ? value : value - 6) >> bit % 4 & 1)) continue;
        expect(m, bit < *length);
        c->body[(*length - 1 - bit) / 8] |= (uint8_t)(128 >> (*length - 1 - bit) % 8);
    }
    skip(c, " \t\v\f");
    expect(m, peek(c) == EOF || peek(c) == '\r' || peek(c) == '\n');
    if (peek(c) == '\r') c->position++;
    if (peek(c) == '\n') c->position++;
    return c->body;
}

static const uint8_t *receive_message(machine *m, uint32_t *type, uint32_t *length) {
    console *c = m->channel;
    fflush(stdout);
    free(c->body);
    c->body = NULL;
    *type = c->request;
    c->request = 0;
    if (*type == READ) {
        uint64_t start = c->position;
        if (peek(c) != EOF) c->position = read_up_to(&c->input, start + c->wanted);
        *length = (uint32_t)(c->position - start) * 8;
        return *length ? c->input.bytes + start : NULL;
    }
    if (*type != SIZE) return read_line(m, c, type, length);
    uint64_t size = read_up_to(&c->input, UINT64_MAX);
    c->body = allocate(m, 8);
    for (int i = 0; i < 8; i++) c->body[i] = (uint8_t)(size >> (56 - 8 * i));
    *length = 64;
    return c->body;
}

/* A limit from the command line, where 0 means the usual one. */
static uint64_t limit_from(const char *text, uint64_t usual) {
    if (!*text || text[strspn(text, "0123456789")]) give_up(REFUSED, "a limit must be a decimal number");
    unsigned long long limit = strtoull(text, NULL, 10);
    return !limit ? usual : limit < ADDRESS_LIMIT ? (uint64_t)limit : ADDRESS_LIMIT;
}

int main(int argc, char **argv) {
    const uint64_t largest_module = UINT64_C(256) << 20;
    if (argc < 2 || argc > 4)
        give_up(REFUSED, "usage: emulator MODULE [MAX_STEPS [MAX_MEMORY_BYTES]] < FILE");
    console c = {.input = {.stream = stdin}};
    machine m = {.max_steps = limit_from(argc > 2 ? argv[2] : "0", ADDRESS_LIMIT),
                 .room = (int64_t)limit_from(argc > 3 ? argv[3] : "0", UINT64_C(4) << 30),
                 .channel = &c};
    file module = {.stream = fopen(argv[1], "rb")};
    if (!module.stream) {
        perror(argv[1]);
        return REFUSED;
    }
    if (read_up_to(&module, largest_module + 1) > largest_module)
        give_up(LIMIT, "the module is larger than the limit of 256 MiB");
    fclose(module.stream);
    run(&m, module.bytes, module.size);
    free(module.bytes);
    free(c.input.bytes);
    free(c.body);
    if (fflush(stdout)) give_up(REFUSED, "cannot write to standard output");
    if (m.status && m.section)
        fprintf(stderr, "emulator: %s: %s in section %lu at address %lu: %s\n", argv[1],
                m.status == FAULT ? "fault" : "stopped", (unsigned long)m.section, (unsigned long)m.address,
                m.why);
    else if (m.status)
        fprintf(stderr, "emulator: %s: %s\n", argv[1], m.why);
    return m.status ? m.status : c.exit_status;
}
#endif
