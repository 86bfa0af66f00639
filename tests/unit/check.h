/* The checks of the unit tests. A failed check is printed and counted, and the test goes on. */
#ifndef VT_TESTS_CHECK_H
#define VT_TESTS_CHECK_H

#include <stdbool.h>
#include <stdint.h>

/* Each says whether it held. */
#define CHECK(condition) ((condition) ? check_held() : (check_failed(__FILE__, __LINE__, #condition), false))
#define CHECK_EQUAL(actual, expected) \
    check_equal(__FILE__, __LINE__, #actual, (uint64_t)(actual), (uint64_t)(expected))
#define CHECK_TEXT(actual, expected) check_text(__FILE__, __LINE__, actual, expected, true)
#define CHECK_CONTAINS(actual, part) check_text(__FILE__, __LINE__, actual, part, false)

bool check_held(void);
void check_failed(const char *file, int line, const char *what);
bool check_equal(const char *file, int line, const char *what, uint64_t actual, uint64_t expected);
bool check_text(const char *file, int line, const char *actual, const char *expected, bool whole);

/* main's result: 0 if there were checks and all held. */
int check_summary(void);

/* The number in that environment variable, for longer runs than the usual. */
uint64_t check_setting(const char *name, uint64_t usual);

/* The next number of a sequence that the first *state decides. */
uint64_t check_random(uint64_t *state);

#endif
