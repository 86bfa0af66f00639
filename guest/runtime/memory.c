/* WebAssembly's memory.copy and memory.fill, which trap before they write anything. start.c does the work. */
#include "runtime.h"

enum { PAGE_BYTES = 65536 };

void *memmove(void *to, const void *from, size_t count);
void *memset(void *to, int value, size_t count);

INLINE void check_range(const void *start, size_t count) {
    uint64_t size = (uint64_t)__builtin_wasm_memory_size(0) * PAGE_BYTES;
    if ((uint64_t)(uintptr_t)start + count > size) uvc_trap(TRAP_OUT_OF_BOUNDS);
}

EXPORT("memory.copy", void memory_copy(void *to, const void *from, size_t count)) {
    check_range(to, count);
    check_range(from, count);
    memmove(to, from, count);
}

EXPORT("memory.fill", void memory_fill(void *to, int value, size_t count)) {
    check_range(to, count);
    memset(to, value, count);
}
