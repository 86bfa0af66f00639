/* Seeded properties of the assembler and the disassembler: any module comes back bit for bit, and damaged
 * source is either assembled or refused with a place. */
#include <vitrine/uvc_build.h>

#include "check.h"
#include "uvc/instruction.h"
#include "uvc/module.h"

#include <stdio.h>
#include <string.h>

static uint32_t below(uint64_t *seed, uint32_t limit) {
    return (uint32_t)(check_random(seed) % limit);
}

/* Mostly small, so that operands meet constants and branches meet their LOADC. */
static uint32_t any_number(uint64_t *seed) {
    static const uint32_t edges[] = {999, 1000, INT32_MAX, UINT32_C(1) << 31, UINT32_MAX};
    return below(seed, 4) ? below(seed, 3) : edges[below(seed, VT_COUNT(edges))];
}

static uint32_t any_length(uint64_t *seed) {
    static const uint32_t edges[] = {0, 1, 32, 63, 64, 65, 128, 129};
    return below(seed, 2) ? edges[below(seed, VT_COUNT(edges))] : below(seed, below(seed, 9) ? 200 : 5000);
}

static void put_random(vt_bit_writer *out, uint32_t length, uint64_t *seed) {
    for (uint32_t count; length; length -= count) {
        count = 1 + below(seed, length < 64 ? length : 64);
        vt_bits_put(out, below(seed, 3) ? check_random(seed) : 0, count);
    }
}

static void put_instruction(vt_bit_writer *code, uint64_t *seed) {
    unsigned op = below(seed, 3) ? below(seed, 256) : VT_UVC_LOADC;
    while (!vt_uvc_ops[op].name) op = below(seed, 256);
    vt_uvc_operand operands[3];
    for (size_t i = 0; i < VT_COUNT(operands); i++)
        operands[i] = (vt_uvc_operand){any_number(seed), any_number(seed) & INT32_MAX, !below(seed, 5)};
    uint64_t start = code->length;
    vt_uvc_encode(code, (vt_uvc_op)op, operands);
    if (op != VT_UVC_LOADC) return;
    bool is_branch = below(seed, 2);
    uint32_t length = is_branch ? 16u << below(seed, 3) : any_length(seed);
    vt_bits_put(code, length, 32);
    if (!is_branch) {
        put_random(code, length, seed);
        return;
    }
    const uint64_t targets[] = {0, start, start + 1, code->length + length + 72}; /* the last: after the BR */
    vt_bits_put(code, targets[below(seed, VT_COUNT(targets))], length);
    vt_uvc_encode(code, VT_UVC_BR, operands);
}

static vt_buffer random_module(uint64_t *seed) {
    vt_uvc_module module = {0};
    for (uint32_t left = below(seed, 6); left; left--) {
        vt_bit_writer string = {0};
        put_random(&string, any_length(seed), seed);
        uint32_t number = any_number(seed);
        vt_uvc_module_add_constant(&module, number, below(seed, 2), string.bytes.data, 0,
                                   (uint32_t)string.length, NULL);
        vt_buffer_free(&string.bytes);
    }
    while (!module.sections.count || below(seed, 3)) {
        vt_bit_writer code = {0};
        for (uint32_t left = below(seed, 24); left; left--) {
            if (below(seed, 12))
                put_instruction(&code, seed);
            else
                put_random(&code, any_length(seed), seed);
        }
        uint32_t cut = code.length && !below(seed, 4) ? below(seed, 8) : 0;
        /* A segment that cannot be had is refused, and another is tried. */
        vt_uvc_module_add_section(&module, any_number(seed) + 3 * below(seed, 2), code.bytes.data, 0,
                                  (uint32_t)code.length - (cut < code.length ? cut : 0), NULL);
        vt_buffer_free(&code.bytes);
    }
    vt_buffer bytes = {0};
    CHECK_EQUAL(vt_uvc_module_write(&module, &bytes, NULL), VT_OK);
    vt_uvc_module_free(&module);
    return bytes;
}

static bool assembles_to(const vt_buffer *text, const vt_buffer *module) {
    vt_buffer again = {0}, diagnostics = {0};
    bool same = CHECK_EQUAL(
        vt_uvc_assemble(&(vt_source){"text", vt_buffer_bytes(text)}, 1, &again, &diagnostics), VT_OK);
    same = CHECK_TEXT(vt_buffer_text(&diagnostics), "") && same &&
           CHECK(again.size == module->size && memcmp(again.data, module->data, again.size) == 0);
    vt_buffer_free(&again);
    vt_buffer_free(&diagnostics);
    return same;
}

static void check_damaged(vt_buffer *text, uint64_t *seed) {
    static const char replacements[] = "\n\n \t,#*:=\"\\.+-09xLS\xE9";
    for (uint32_t left = 1 + below(seed, 8); left; left--)
        text->data[below(seed, (uint32_t)text->size)] =
            (uint8_t)replacements[below(seed, sizeof replacements - 1)];
    vt_buffer_truncate(text, below(seed, (uint32_t)text->size * 2));
    vt_buffer module = {0}, diagnostics = {0};
    vt_uvc_module parts = {0};
    if (vt_uvc_assemble(&(vt_source){"text", vt_buffer_bytes(text)}, 1, &module, &diagnostics) == VT_OK)
        CHECK_EQUAL(vt_uvc_module_read(vt_buffer_bytes(&module), &parts, NULL), VT_OK);
    else
        CHECK(!module.size && strncmp(vt_buffer_text(&diagnostics), "text:", 5) == 0);
    vt_uvc_module_free(&parts);
    vt_buffer_free(&module);
    vt_buffer_free(&diagnostics);
}

int main(void) {
    size_t with_labels = 0, with_data = 0;
    for (uint64_t round = 1; round <= 3000; round++) {
        uint64_t seed = round;
        vt_buffer module = random_module(&seed), text = {0};
        bool good = CHECK_EQUAL(vt_uvc_disassemble(vt_buffer_bytes(&module), &text, NULL), VT_OK) &&
                    assembles_to(&text, &module);
        with_labels += strstr(vt_buffer_text(&text), "label:") != NULL;
        with_data += strstr(vt_buffer_text(&text), "bits:") != NULL;
        if (good)
            check_damaged(&text, &seed);
        else
            fprintf(stderr, "seed %d:\n%s", (int)round, vt_buffer_text(&text));
        vt_buffer_free(&module);
        vt_buffer_free(&text);
        if (!good) break;
    }
    CHECK(with_labels > 1000 && with_data > 1000);
    return check_summary();
}
