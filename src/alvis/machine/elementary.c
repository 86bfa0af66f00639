/* Sums Taylor series in pairs of doubles (Dekker, "A floating-point technique for extending the available
 * precision", 1971), with only operations whose results IEEE 754 fixes. Some 65 bits are right before the
 * last rounding, so nearly every result is the nearest double. */
#include "alvis/machine/elementary.h"

#include <math.h>
#include <stdint.h>

#ifdef __clang__ /* gcc fuses nothing in ISO C */
#pragma STDC FP_CONTRACT OFF
#endif

/* ---- Pairs ---- */

typedef struct {
    double high, low;
} pair;

static const pair ln_2 = {0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
static const pair half_pi = {0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54};

static pair single(double x) {
    return (pair){x, 0};
}

static pair exact_sum(double a, double b) {
    double sum = a + b, part_of_b = sum - a;
    return (pair){sum, (a - (sum - part_of_b)) + (b - part_of_b)};
}

/* Each has at most 26 bits. */
static pair halves(double x) {
    double spread = x * 0x8000001, high = spread - (spread - x);
    return (pair){high, x - high};
}

static pair add(pair a, pair b) {
    pair sum = exact_sum(a.high, b.high);
    return exact_sum(sum.high, sum.low + a.low + b.low);
}

static pair multiply(pair a, pair b) {
    pair x = halves(a.high), y = halves(b.high);
    double product = a.high * b.high;
    double lost = x.high * y.high - product + x.high * y.low + x.low * y.high + x.low * y.low;
    return exact_sum(product, lost + (a.high * b.low + a.low * b.high));
}

static pair divide(pair a, pair b) {
    double quotient = a.high / b.high;
    return exact_sum(quotient, add(a, multiply(b, single(-quotient))).high / b.high);
}

/* ---- Series ---- */

/* A series starts with 1. Its term n is the one before, times x, times `high` and divided by `low` of this.
 */
typedef pair ratio(int n);

static pair of_exp(int n) {
    return (pair){1, n};
}

static pair of_sin(int n) {
    return (pair){-1, 2 * n * (2 * n + 1)};
}

static pair of_cos(int n) {
    return (pair){-1, 2 * n * (2 * n - 1)};
}

static pair of_artanh(int n) {
    return (pair){2 * n - 1, 2 * n + 1};
}

static pair series(ratio *step, pair x) {
    enum { TERMS = 17, LARGE_TERMS = 5 }; /* for the others one double is enough */
    pair sum = single(1);
    for (int n = TERMS; n > LARGE_TERMS; n--) sum.high = 1 + sum.high * x.high * step(n).high / step(n).low;
    for (int n = LARGE_TERMS; n > 0; n--)
        sum = add(single(1), divide(multiply(multiply(sum, x), single(step(n).high)), single(step(n).low)));
    return sum;
}

/* ---- Powers ---- */

enum { BEYOND_ANY_LOG = 800 };

static double exponential(pair x) {
    if (fabs(x.high) > BEYOND_ANY_LOG) return x.high > 0 ? INFINITY : 0;
    double twos = rint(x.high / ln_2.high);
    return ldexp(series(of_exp, add(x, multiply(ln_2, single(-twos)))).high, (int)twos);
}

/* log m = 2 artanh((m - 1) / (m + 1)), with m brought close to 1. */
static pair logarithm(double x) {
    int twos = 0;
    double m = frexp(x, &twos);
    if (m < M_SQRT1_2) m *= 2, twos--;
    pair s = divide(single(m - 1), exact_sum(m, 1));
    return add(multiply(ln_2, single(twos)), multiply(add(s, s), series(of_artanh, multiply(s, s))));
}

double vt_alvis_exp(double x) {
    return exponential(single(x));
}

double vt_alvis_log(double x) {
    return x > 0 ? logarithm(x).high : NAN;
}

double vt_alvis_pow(double x, double y) {
    if (x < 0 && y != rint(y)) return NAN;
    double sign = signbit(x) && fabs(fmod(y, 2)) == 1 ? -1 : 1;
    if (y == 0 || fabs(x) == 1) return sign;
    if (x == 0) return y > 0 ? sign * 0 : INFINITY;
    pair log = logarithm(fabs(x)), rough = single(log.high * y);
    return sign * exponential(fabs(rough.high) > BEYOND_ANY_LOG ? rough : multiply(log, single(y)));
}

/* ---- Angles ---- */

/* The binary digits of 2 / pi, 24 at a time. */
static const int32_t two_over_pi[] = {
    0xA2F983, 0x6E4E44, 0x1529FC, 0x2757D1, 0xF534DD, 0xC0DB62, 0x95993C, 0x439041, 0xFE5163, 0xABDEBB,
    0xC561B7, 0x246E3A, 0x424DD2, 0xE00649, 0x2EEA09, 0xD1921C, 0xFE1DEB, 0x1CB129, 0xA73EE8, 0x8235F5,
    0x2EBB44, 0x84E99C, 0x7026B4, 0x5F7E41, 0x3991D6, 0x398353, 0x39F49C, 0x845F8B, 0xBDF928, 0x3B1FF8,
    0x97FFDE, 0x05980F, 0xEF2F11, 0x8B5A0A, 0x6D1F6D, 0x367ECF, 0x27CB09, 0xB74F46, 0x3F669E, 0x5FEA2D,
    0x7527BA, 0xC7EBE5, 0xF17B3D, 0x0739F7, 0x8A5292, 0xEA6BFB, 0x5FB11F, 0x8D5D08, 0x560330};

/* Adds the nearest number of right angles in x to `quarters`, modulo 4, and returns the rest. Only those
 * digits of 2 / pi are used whose products with x are neither whole turns nor negligible (Payne and Hanek,
 * 1983). */
static pair reduce(double x, unsigned *quarters) {
    enum { GROUPS = 9, BITS = 24, WHOLE_TURNS = 55 };
    if (x < half_pi.high / 2) return single(x);
    int twos = 0;
    pair m = halves(frexp(x, &twos)), rest = single(0);
    int first = twos > WHOLE_TURNS ? (twos - WHOLE_TURNS) / BITS : 0;
    for (int i = first; i < first + GROUPS; i++) {
        double digits = ldexp(two_over_pi[i], twos - BITS * (i + 1));
        rest = add(rest, exact_sum(fmod(m.high * digits, 4), fmod(m.low * digits, 4)));
        double whole = rint(rest.high);
        rest = add(rest, single(-whole));
        *quarters += (unsigned)(int)whole;
    }
    return multiply(rest, half_pi);
}

/* Of x, which is not negative, plus so many right angles. */
static double sine(double x, unsigned quarters) {
    pair rest = reduce(x, &quarters), square = multiply(rest, rest);
    pair value = quarters & 1 ? series(of_cos, square) : multiply(rest, series(of_sin, square));
    return quarters & 2 ? -value.high : value.high;
}

double vt_alvis_sin(double x) {
    return fabs(x) < 0x1p-27 ? x : sine(fabs(x), x < 0 ? 2 : 0);
}

double vt_alvis_cos(double x) {
    return sine(fabs(x), 1);
}
