/* Ends in the way that the input names. */
#include "common.h"

#include <assert.h>

static volatile int zero, minus_one = -1, least = INT32_MIN;

static void say_first(void) {
    puts("registered first");
}

static void say_second(void) {
    fputs("registered second", stdout);
}

__attribute__((constructor)) static void say_hello(void) {
    puts("before main");
}

__attribute__((noinline)) static int overflow_stack(const volatile char *above) {
    volatile char frame[4000];
    frame[0] = *above;
    return zero ? 0 : overflow_stack(frame) + frame[0];
}

static int trap(const char *way) {
    int (*volatile nothing)(void) = NULL;
    volatile uintptr_t far = UINTPTR_MAX - 99;
    if (!strcmp(way, "abort")) abort();
    if (!strcmp(way, "divide")) return least / zero;
    if (!strcmp(way, "overflow")) return least / minus_one;
    if (!strcmp(way, "stack")) return overflow_stack("");
    if (!strcmp(way, "pointer")) return *(volatile int *)far; // NOLINT(performance-no-int-to-ptr)
    if (!strcmp(way, "call")) return nothing();               // NOLINT(clang-analyzer-core.CallAndMessage)
    assert(zero == 1);
    return 0;
}

int main(int argc, char **argv) {
    char way[16] = "";
    atexit(say_first), atexit(say_second);
    if (!fgets(way, sizeof way, stdin)) return 0;
    printf("%d argument, %d\n", argc, argv[0][0] && !argv[1] && !getenv("NO_SUCH_VARIABLE"));
    fflush(stdout);
    fputs("on standard error\n", stderr);
    fputs("buffered, ", stdout);
    if (!strcmp(way, "return")) return 42;
    if (!strcmp(way, "negative")) return -2;
    if (!strcmp(way, "exit")) exit(256 + 7);
    if (!strcmp(way, "_Exit")) _Exit(3);
    return trap(way);
}
