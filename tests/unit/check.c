/* Counts and reports the checks of one test program. */
#include "check.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static unsigned long held, failed;

bool check_held(void) {
    held++;
    return true;
}

void check_failed(const char *file, int line, const char *what) {
    failed++;
    fprintf(stderr, "%s:%d: check failed: %s\n", file, line, what);
}

bool check_equal(const char *file, int line, const char *what, uint64_t actual, uint64_t expected) {
    if (actual == expected) return check_held();
    check_failed(file, line, what);
    fprintf(stderr, "  is 0x%" PRIx64 ", expected 0x%" PRIx64 "\n", actual, expected);
    return false;
}

bool check_text(const char *file, int line, const char *actual, const char *expected, bool whole) {
    if (whole ? strcmp(actual, expected) == 0 : strstr(actual, expected) != NULL) return check_held();
    check_failed(file, line, whole ? "the texts differ" : "the text lacks a part");
    fprintf(stderr, "  text:     %s\n  expected: %s\n", actual, expected);
    return false;
}

int check_summary(void) {
    printf("%lu checks held, %lu did not\n", held, failed);
    return failed || !held;
}

uint64_t check_setting(const char *name, uint64_t usual) {
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : usual;
}

uint64_t check_random(uint64_t *state) { /* SplitMix64 */
    uint64_t mixed = *state += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return mixed ^ mixed >> 31;
}
