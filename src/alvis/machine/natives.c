/* Implements the standard native functions: some of Haskell's prelude, under a name for each type. */
#include "alvis/machine/natives.h"

#include "alvis/machine/elementary.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* The VM turns a result that is not finite into a fault. */
#define REAL_FUNCTION(name, function)                                                                 \
    static bool real_##name(void *context, const vt_alvis_value *arguments, vt_alvis_value *result) { \
        (void)context;                                                                                \
        result->as.real = function(arguments[0].as.real);                                             \
        return true;                                                                                  \
    }
REAL_FUNCTION(sqrt, sqrt)
REAL_FUNCTION(exp, vt_alvis_exp)
REAL_FUNCTION(log, vt_alvis_log)
REAL_FUNCTION(sin, vt_alvis_sin)
REAL_FUNCTION(cos, vt_alvis_cos)

static bool power(void *context, const vt_alvis_value *arguments, vt_alvis_value *result) {
    (void)context;
    result->as.real = vt_alvis_pow(arguments[0].as.real, arguments[1].as.real);
    return true;
}

static bool greatest_divisor(void *context, const vt_alvis_value *arguments, vt_alvis_value *result) {
    (void)context;
    intmax_t a = imaxabs(arguments[0].as.integer), b = imaxabs(arguments[1].as.integer);
    while (b) {
        intmax_t rest = a % b;
        a = b;
        b = rest;
    }
    result->as.integer = (int32_t)a;
    return a <= INT32_MAX;
}

static bool show_int(void *context, const vt_alvis_value *arguments, vt_alvis_value *result) {
    (void)context;
    char digits[12];
    snprintf(digits, sizeof digits, "%" PRId32, arguments[0].as.integer);
    for (const char *digit = digits; *digit; digit++)
        if (!vt_alvis_append(result, (vt_alvis_value){VT_ALVIS_CHAR, .as.integer = *digit})) return false;
    return true;
}

static bool read_int(void *context, const vt_alvis_value *arguments, vt_alvis_value *result) {
    (void)context;
    size_t length = vt_alvis_length(arguments);
    bool negative = length && vt_alvis_element(arguments, 0).as.integer == '-';
    int64_t number = 0;
    for (size_t i = negative; i < length; i++) {
        int32_t digit = vt_alvis_element(arguments, i).as.integer - '0';
        number = number * 10 + digit;
        if (digit < 0 || digit > 9 || number > (int64_t)INT32_MAX + negative) return false;
    }
    result->as.integer = (int32_t)(negative ? -number : number);
    return length > negative;
}

enum { INT = VT_ALVIS_INT, DOUBLE = VT_ALVIS_DOUBLE, STRING = VT_ALVIS_LIST + VT_ALVIS_CHAR };

const vt_alvis_native vt_alvis_standard_natives[] = {
    {"sqrt", real_sqrt, NULL, true, DOUBLE, {DOUBLE}},
    {"exp", real_exp, NULL, true, DOUBLE, {DOUBLE}},
    {"log", real_log, NULL, true, DOUBLE, {DOUBLE}},
    {"sin", real_sin, NULL, true, DOUBLE, {DOUBLE}},
    {"cos", real_cos, NULL, true, DOUBLE, {DOUBLE}},
    {"pow", power, NULL, true, DOUBLE, {DOUBLE, DOUBLE}},
    {"gcd", greatest_divisor, NULL, true, INT, {INT, INT}},
    {"showInt", show_int, NULL, true, STRING, {INT}},
    {"readInt", read_int, NULL, true, INT, {STRING}},
};

const size_t vt_alvis_standard_native_count =
    sizeof vt_alvis_standard_natives / sizeof *vt_alvis_standard_natives;
