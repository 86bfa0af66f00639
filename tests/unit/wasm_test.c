/* The Wasm reader on the one module that is always at hand, the guest runtime: whole, cut short and damaged.
 */
#include "check.h"

#include "uvc/wasm/runtime.h"
#include "uvc/wasm/wasm.h"

#include <stdlib.h>

enum { MUTANTS = 3000 };

static bool is_left_to_runtime(vt_wasm_op op) {
    const vt_wasm_op_info *info = &vt_wasm_ops[op];
    bool computes_with_floats = info->immediate == VT_WASM_IMM_NONE && strpbrk(info->signature, "fF") &&
                                !strstr(info->name, "reinterpret");
    return computes_with_floats || strstr(info->name, "ctz") || strstr(info->name, "popcnt") ||
           op == VT_WASM_MEMORY_COPY || op == VT_WASM_MEMORY_FILL;
}

static uint8_t integer_type(char letter) {
    return !letter ? VT_WASM_VOID : letter == 'I' || letter == 'F' ? VT_WASM_I64 : VT_WASM_I32;
}

static void check_routine(const vt_wasm_module *runtime, const vt_wasm_op_info *info) {
    uint32_t function = vt_wasm_find_export(runtime, info->name);
    CHECK_TEXT(function == VT_WASM_NONE ? "missing" : info->name, info->name);
    if (function == VT_WASM_NONE) return;
    uint8_t parameters[3];
    size_t count = strcspn(info->signature, ":");
    for (size_t i = 0; i < count; i++) parameters[i] = integer_type(info->signature[i]);
    vt_wasm_type expected = {{parameters, count}, integer_type(info->signature[count + 1])};
    CHECK(vt_wasm_same_type(&runtime->types.items[runtime->functions.items[function].type], &expected));
}

/* The rules of guest/runtime/runtime.h, which another release of clang might break. */
static void test_runtime_keeps_its_rules(vt_bytes bytes) {
    vt_wasm_module runtime;
    if (!CHECK_EQUAL(vt_wasm_read(bytes, &runtime, NULL), VT_OK)) return;
    CHECK_EQUAL(runtime.data.count, 0);
    for (int code = 0; code < VT_WASM_CODE_COUNT; code++)
        if (vt_wasm_ops[code].name && is_left_to_runtime((vt_wasm_op)code))
            check_routine(&runtime, &vt_wasm_ops[code]);
    for (size_t i = 0; i < runtime.functions.count; i++) {
        for (vt_bytes code = runtime.functions.items[i].code; code.size;) {
            vt_wasm_op op = vt_wasm_next_instruction(&code).op;
            CHECK(!is_left_to_runtime(op) && op != VT_WASM_GLOBAL_GET && op != VT_WASM_CALL_INDIRECT);
        }
    }
    vt_wasm_free(&runtime);
}

/* Reads a copy of exactly that size, so that the sanitizers see any step past its end. */
static bool is_accepted(vt_bytes bytes, size_t damaged_at, uint8_t damage) {
    uint8_t *copy = malloc(bytes.size);
    if (!copy) return CHECK(copy != NULL);
    memcpy(copy, bytes.data, bytes.size);
    copy[damaged_at] ^= damage;
    vt_wasm_module module;
    vt_error error = {{0}};
    vt_status status = vt_wasm_read((vt_bytes){copy, bytes.size}, &module, &error);
    if (status != VT_OK) CHECK(status != VT_FAILED && strncmp(error.message, "byte ", 5) == 0);
    vt_wasm_free(&module);
    free(copy);
    return status == VT_OK;
}

static void test_damage(vt_bytes bytes) {
    size_t accepted = 0;
    for (size_t size = 1; size < bytes.size; size++)
        accepted += is_accepted((vt_bytes){bytes.data, size}, 0, 0);
    CHECK(accepted >= 3 && accepted <= 6); /* only between sections, and where no function lacks its code */
    uint64_t seed = 1;
    accepted = 0;
    for (int i = 0; i < MUTANTS; i++) {
        size_t at = check_random(&seed) % (i % 2 ? bytes.size : 400);
        accepted += is_accepted(bytes, at, (uint8_t)(1 + check_random(&seed) % 255));
    }
    CHECK(accepted < MUTANTS / 2);
    vt_wasm_module module;
    CHECK_EQUAL(vt_wasm_read((vt_bytes){0}, &module, NULL), VT_REFUSED);
}

int main(void) {
    vt_bytes runtime = vt_embedded_find(&vt_uvc_runtime_files, "runtime.wasm");
    if (!CHECK(runtime.size > 0)) return check_summary();
    test_runtime_keeps_its_rules(runtime);
    test_damage(runtime);
    return check_summary();
}
