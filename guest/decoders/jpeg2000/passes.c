/* Decodes a code-block, bit plane by bit plane, in three kinds of pass (D.3). */
#include "passes.h"

#include "mq.h"

/* The contexts. The first nine are for significance. */
enum { FIRST_SIGN = 9, FIRST_REFINEMENT = 14, RUN_LENGTH = 17, UNIFORM, CONTEXTS };

static column columns[MAX_COLUMNS];
static mq_state contexts[CONTEXTS];
static uint8_t significance_contexts[4][256]; /* by orientation and neighbours */
static uint8_t sign_contexts[256];            /* twice the context, plus 1 if the sign is inverted */

/* A pass works on a copy of this, which the compiler can keep in registers. */
typedef struct {
    mq_decoder mq;
    const uint8_t *significance;
    uint32_t width, stride;
    const column *end;
    uint64_t half; /* of the current plane's bit, in halves */
    bool causal;
} scan;

static uint32_t count_of(uint32_t flags) {
    return (uint32_t)__builtin_popcount(flags);
}

/* Table D.1 */
static uint32_t significance_context(uint32_t orientation, uint32_t flags) {
    uint32_t across = count_of(flags & (WEST | EAST)), down = count_of(flags & (NORTH | SOUTH));
    uint32_t diagonal = count_of(flags & (NORTH_WEST | NORTH_EAST | SOUTH_WEST | SOUTH_EAST));
    if (orientation == HH && diagonal >= 2) return diagonal > 2 ? 8 : 6 + smaller(across + down, 1);
    if (orientation == HH) return 3 * diagonal + smaller(across + down, 2);
    uint32_t major = orientation == HL ? down : across, minor = orientation == HL ? across : down;
    if (major) return major == 2 ? 8 : minor ? 7 : 5 + smaller(diagonal, 1);
    return minor ? 2 + minor : smaller(diagonal, 2);
}

/* Table D.2: whether two opposite neighbours lean to plus, to minus or to neither. */
static int leaning(uint32_t flags, uint32_t pair) {
    int sum = (int)count_of(flags & pair) - 2 * (int)count_of(flags & pair << SIGN_SHIFT);
    return (sum > 0) - (sum < 0);
}

static void make_tables(void) {
    mq_make_states();
    for (uint32_t i = 0; i < 256; i++) {
        for (uint32_t orientation = LL; orientation <= HH; orientation++)
            significance_contexts[orientation][i] = (uint8_t)significance_context(orientation, i);
        int both = 3 * leaning(i * NORTH, WEST | EAST) + leaning(i * NORTH, NORTH | SOUTH); /* table D.3 */
        sign_contexts[i] = (uint8_t)(both < 0 ? 2 * (FIRST_SIGN - both) + 1 : 2 * (FIRST_SIGN + both));
    }
}

/* Table D.7 */
static void reset_contexts(void) {
    for (uint32_t i = 0; i < CONTEXTS; i++) contexts[i] = mq_states[0];
    contexts[0] = mq_states[2 * 4];
    contexts[RUN_LENGTH] = mq_states[2 * 3];
    contexts[UNIFORM] = mq_states[2 * 46];
}

/* Flags for the coefficients above, in and below a row, as far as they lie in its stripe. */
INLINE uint64_t around(uint32_t row, uint64_t above, uint64_t level, uint64_t below) {
    uint64_t three = above | level << 16 | below << 32;
    return row ? three << 16 * (row - 1) : three >> 16;
}

INLINE uint32_t flags_of(uint64_t flags, uint32_t row) {
    return (uint32_t)(flags >> 16 * row) & 0xFFFF;
}

/* Decodes the sign of a coefficient that has become significant, and tells its neighbours. Returns the new
 * flags of its own column. */
INLINE uint64_t become_significant(scan *s, column *at, uint64_t flags, uint32_t row, bool raw) {
    uint32_t entry = sign_contexts[flags_of(flags, row) / NORTH % 256];
    uint64_t negative = raw ? raw_decode(&s->mq) : (mq_decode(&s->mq, &contexts[entry / 2]) + entry) % 2;
    uint64_t with_sign = 1 + (negative << SIGN_SHIFT);
    at->values[row] = 3 * s->half + negative * NEGATIVE;
    at[-1].flags |= around(row, SOUTH_EAST, EAST * with_sign, NORTH_EAST);
    at[1].flags |= around(row, SOUTH_WEST, WEST * with_sign, NORTH_WEST);
    if (row == 0 && !s->causal) {
        column *above = at - s->stride;
        above[-1].flags |= (uint64_t)SOUTH_EAST << 48;
        above[0].flags |= SOUTH * with_sign << 48;
        above[1].flags |= (uint64_t)SOUTH_WEST << 48;
    } else if (row == 3) {
        column *below = at + s->stride;
        below[-1].flags |= NORTH_EAST;
        below[0].flags |= NORTH * with_sign;
        below[1].flags |= NORTH_WEST;
    }
    return flags | around(row, SOUTH * with_sign, SIGNIFICANT, NORTH * with_sign);
}

INLINE uint32_t decode_significance(scan *s, uint32_t own) {
    return mq_decode(&s->mq, &contexts[s->significance[own & NEIGHBOURS]]);
}

/* D.3.1 */
INLINE void propagate_column(scan *s, column *at, bool raw) {
    uint64_t flags = at->flags;
    if (!flags || (flags & ALL_FOUR(SIGNIFICANT)) == ALL_FOUR(SIGNIFICANT)) return;
    UNROLLED for (uint32_t row = 0; row < 4; row++) {
        uint32_t own = flags_of(flags, row);
        if (own & (SIGNIFICANT | OUTSIDE) || !(own & NEIGHBOURS)) continue;
        if (raw ? raw_decode(&s->mq) : decode_significance(s, own))
            flags = become_significant(s, at, flags, row, raw);
        flags |= around(row, 0, VISITED, 0);
    }
    at->flags = flags;
}

/* D.3.3 */
INLINE void refine_column(scan *s, column *at, bool raw) {
    uint64_t flags = at->flags;
    if (!(flags & ALL_FOUR(SIGNIFICANT))) return;
    UNROLLED for (uint32_t row = 0; row < 4; row++) {
        uint32_t own = flags_of(flags, row);
        if ((own & (SIGNIFICANT | VISITED)) != SIGNIFICANT) continue;
        uint32_t context = FIRST_REFINEMENT + (own & REFINED ? 2 : (own & NEIGHBOURS) != 0);
        uint64_t bit = raw ? raw_decode(&s->mq) : mq_decode(&s->mq, &contexts[context]);
        at->values[row] += (2 * bit - 1) * s->half;
        flags |= around(row, 0, REFINED, 0);
    }
    at->flags = flags;
}

/* D.3.4. A whole column with nothing significant near it begins with the length of its run of zeros. */
INLINE void clean_column(scan *s, column *at) {
    uint64_t flags = at->flags;
    uint32_t first = 0, after_run = 4;
    if (!flags) {
        if (!mq_decode(&s->mq, &contexts[RUN_LENGTH])) return;
        for (uint32_t i = 0; i < 2; i++) first = 2 * first + mq_decode(&s->mq, &contexts[UNIFORM]);
        after_run = first;
    }
    UNROLLED for (uint32_t row = 0; row < 4; row++) {
        uint32_t own = flags_of(flags, row);
        if (own & (SIGNIFICANT | VISITED | OUTSIDE) || row < first) continue;
        if (row == after_run || decode_significance(s, own))
            flags = become_significant(s, at, flags, row, false);
    }
    at->flags = flags & ~ALL_FOUR(VISITED);
}

INLINE void scan_columns(scan *shared, uint32_t kind, bool raw) {
    scan s = *shared;
    for (column *at = columns + s.stride + 1; at < s.end; at += 2) {
        for (const column *end = at + s.width; at < end; at++) {
            if (kind == SIGNIFICANCE) propagate_column(&s, at, raw);
            if (kind == REFINEMENT) refine_column(&s, at, raw);
            if (kind == CLEANUP) clean_column(&s, at);
        }
    }
    shared->mq = s.mq;
}

static void propagate(scan *s) {
    scan_columns(s, SIGNIFICANCE, false);
}

static void propagate_raw(scan *s) {
    scan_columns(s, SIGNIFICANCE, true);
}

static void refine(scan *s) {
    scan_columns(s, REFINEMENT, false);
}

static void refine_raw(scan *s) {
    scan_columns(s, REFINEMENT, true);
}

static void clean(scan *s) {
    scan_columns(s, CLEANUP, false);
}

/* D.5 */
static void check_segment_mark(scan *s, uint64_t offset) {
    uint32_t mark = 0;
    for (uint32_t i = 0; i < 4; i++) mark = 2 * mark + mq_decode(&s->mq, &contexts[UNIFORM]);
    if (mark != 0xA) damaged("a bit plane does not end with its segmentation symbol", offset);
}

/* Joins the pieces of the codeword segment that begins with `pass`, and moves *next past them. */
static const uint8_t *read_segment(const piece **next, uint32_t style, uint32_t pass) {
    static reader in;
    static byte_list bytes;
    bytes.size = 0;
    while (*next) {
        const piece *each = *next;
        if (bytes.size > MAX_BLOCK_BYTES) damaged("a code-block has an impossible length", each->offset);
        read_stretch(&in, each->offset, each->offset + each->size);
        read_bytes(&in, list_extend(&bytes, each->size), each->size);
        pass += each->passes;
        *next = each->next;
        if (ends_segment(style, pass - 1)) break;
    }
    fill_bytes(list_extend(&bytes, 2), 0xFF, 2);
    return bytes.data;
}

static const column *clear_columns(uint32_t stride, uint32_t height) {
    column *end = columns + (1 + divide_up(height, 4)) * stride;
    for (column *at = columns; at < end + stride; at++) at->flags = 0;
    if (height % 4)
        for (column *at = end - stride; at < end; at++) at->flags = ALL_FOUR(OUTSIDE) << 16 * (height % 4);
    return end;
}

const column *decode_block(const band *owner, const code_block *block, uint32_t width, uint32_t height) {
    static void (*const kinds[2][3])(scan *) = {{clean, propagate, refine},
                                                {clean, propagate_raw, refine_raw}};
    if (!mq_states[0]) make_tables();
    reset_contexts();
    scan s = {.significance = significance_contexts[owner->orientation],
              .width = width,
              .stride = width + 2,
              .end = clear_columns(width + 2, height),
              .half = UINT64_C(1) << (block->planes - 1),
              .causal = owner->style & CAUSAL};
    const piece *next = block->first;
    uint64_t offset = next->offset;
    for (uint32_t pass = 0, style = owner->style; pass < block->passes && s.half; pass++) {
        bool raw = style & BYPASS && pass >= FIRST_BYPASSED && pass % 3 != CLEANUP;
        if (!pass || ends_segment(style, pass - 1)) {
            const uint8_t *bytes = read_segment(&next, style, pass);
            s.mq = raw ? raw_begin(bytes) : mq_begin(bytes);
        }
        kinds[raw][pass % 3](&s);
        if (pass % 3 == CLEANUP && style & SEGMENT_MARKS) check_segment_mark(&s, offset);
        if (pass % 3 == CLEANUP) s.half /= 2;
        if (style & RESET) reset_contexts();
    }
    return columns + s.stride + 1;
}
