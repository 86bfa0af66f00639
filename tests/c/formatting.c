/* printf, scanf, and the conversions between numbers and text. */
#include "common.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>

static void print_numbers(void) {
    printf("[%d|%5d|%-5d|%05d|%+d|%x|%#o|%c|%.2s|%%|%*d]\n", INT32_MIN, 42, 42, -42, 7, 0xBEEFU, 8U, 'z',
           "abc", 4, 1);
    printf("%" PRId64 " %" PRIu64 " %zu %hhd\n", INT64_MIN, UINT64_MAX, sizeof(int64_t), (signed char)-3);
    const double reals[] = {0,         -0.0,     0.5, 2.5, 0.1, 1.0 / 3, 1e21, 1.7976931348623157e308,
                            -2.3e-308, INFINITY, NAN};
    for (size_t i = 0; i < COUNT(reals); i++)
        printf("%f %.0f %e %g %.17g %a\n", reals[i], reals[i], reals[i], reals[i], reals[i], reals[i]);
    char cut[6];
    int length = snprintf(cut, sizeof cut, "%" PRIu64, next_random());
    printf("%s %d\n", cut, length);
}

static void parse_numbers(void) {
    const char *texts[] = {"0.1",      " -12e3x", "0x1.8p1",
                           "4.9e-324", "1e999",   "9007199254740993",
                           "inf",      "none",    "123456789012345678901234567890"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        char *end = NULL;
        double real = strtod(texts[i], &end);
        errno = 0;
        long long whole = strtoll(texts[i], NULL, 0);
        int overflowed = errno == ERANGE;
        printf("%.17g [%s] %.9g %lld %d\n", real, end, strtof(texts[i], NULL), whole, overflowed);
    }
}

static void scan_input(void) {
    char word[16];
    int whole = 0;
    double real = 0;
    while (scanf("%15s %i %lf", word, &whole, &real) == 3) {
        word[0] = (char)toupper((unsigned char)word[0]);
        printf("%s %d %g\n", word, whole, real);
    }
    printf("end of input: %d\n", feof(stdin) != 0);
}

int main(void) {
    print_numbers(), parse_numbers(), scan_input();
    return 0;
}
