/* Calls of every kind, and jumps: function pointers, variable arguments, structs, recursion, switch. */
#include "common.h"

#include <stdarg.h>

#define NOT_INLINED __attribute__((noinline))

typedef struct {
    int8_t small;
    double real;
    int64_t wide[3];
    signed field : 5;
} record;

static int descending(const void *a, const void *b) {
    return (*(const int *)a < *(const int *)b) - (*(const int *)a > *(const int *)b);
}

static void sort_and_search(void) {
    int values[200];
    for (size_t i = 0; i < COUNT(values); i++) values[i] = (int)next_random();
    int wanted = values[0];
    qsort(values, COUNT(values), sizeof *values, descending);
    for (size_t i = 0; i < COUNT(values); i++) note((uint64_t)values[i]);
    note((uint64_t)((int *)bsearch(&wanted, values, COUNT(values), sizeof *values, descending) - values));
    report("qsort");
}

NOT_INLINED static record advance(record r) {
    r.small++, r.real /= 4, r.wide[r.small % 3] -= 9, r.field -= 3;
    return r;
}

static double total(const char *kinds, ...) {
    va_list list;
    va_start(list, kinds);
    double sum = 0;
    for (; *kinds; kinds++) {
        if (*kinds == 'i') sum += va_arg(list, int);
        if (*kinds == 'l') sum += (double)va_arg(list, int64_t);
        if (*kinds == 'd') sum += va_arg(list, double);
        if (*kinds == 'r') sum += va_arg(list, record).real;
    }
    va_end(list);
    return sum;
}

NOT_INLINED static uint32_t ackermann(uint32_t m, uint32_t n) {
    return m == 0 ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1);
}

NOT_INLINED static uint64_t descend(unsigned depth) {
    volatile uint64_t on_stack[2] = {depth, next_random()};
    uint64_t below = depth ? descend(depth - 1) : 0;
    return below * 3 + on_stack[0] + on_stack[1];
}

#define CASE(n)                                                          \
    case n:                                                              \
        note(state = state * (2 * (n) + 1) + ((n) ^ state >> (n) % 13)); \
        if ((n) % 5) break;                                              \
        __attribute__((fallthrough));
#define CASES_4(n) CASE(n) CASE((n) + 1) CASE((n) + 2) CASE((n) + 4)
#define CASES_16(n) CASES_4(n) CASES_4((n) + 5) CASES_4((n) + 10) CASES_4((n) + 15)
#define CASES_64(n) CASES_16(n) CASES_16((n) + 20) CASES_16((n) + 40) CASES_16((n) + 60)

static void big_switch(void) {
    uint32_t state = 1;
    for (unsigned i = 0; i < 600; i++) {
        switch (next_random() % 170) {
            CASES_64(3U)
            CASES_64(83U)
        default: state++;
        }
    }
    report("switch");
}

/* A loop with two entries, which WebAssembly's blocks cannot express directly. */
static unsigned tangle(unsigned n) {
    unsigned steps = 0;
    if (n % 2) goto odd;
even:
    n /= 2, steps++;
    if (n % 2 == 0) goto even;
odd:
    if (n == 1) return steps;
    n = 3 * n + 1, steps++;
    goto even;
}

int main(void) {
    sort_and_search(), big_switch();
    record (*volatile step)(record) = advance;
    record first = {1, 10, {1, INT64_MIN + 99, 3}, -2}, last = step(step(first));
    printf("%d %g %" PRId64 " %d %g\n", last.small, last.real, last.wide[2], last.field, first.real);
    printf("%.3f\n", total("idlri", -1, 0.25, INT64_C(1) << 40, last, 'a'));
    printf("%" PRIu32 " %" PRIu64 "\n", ackermann(2, 30), descend(20000));
    printf("%u\n", tangle(1 + (unsigned)(next_random() % 1000)));
    return 0;
}
