/* Reads, builds and writes archived modules. */
#include "uvc/module.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static uint8_t *copy_bits(const uint8_t *data, uint64_t at, uint32_t length) {
    uint8_t *copy = calloc((size_t)length / 8 + 1, 1);
    if (!copy || !length) return copy;
    const uint8_t *from = data + at / 8;
    unsigned shift = at % 8, rest = length % 8;
    if (!shift) memcpy(copy, from, length / 8);
    for (size_t i = 0; shift && i < length / 8; i++)
        copy[i] = (uint8_t)(from[i] << shift | from[i + 1] >> (8 - shift));
    copy[length / 8] = (uint8_t)(vt_bits_get(data, at + length - rest, rest) << (8 - rest));
    return copy;
}

vt_status vt_uvc_module_add_constant(vt_uvc_module *module, uint32_t number, bool negative,
                                     const uint8_t *data, uint64_t at, uint32_t length, vt_error *error) {
    vt_uvc_constant constant = {number, negative, length, copy_bits(data, at, length)};
    if (constant.string && VT_PUSH(module->constants, constant)) return VT_OK;
    free(constant.string);
    return VT_FAIL_MEMORY(error);
}

vt_status vt_uvc_module_add_section(vt_uvc_module *module, uint32_t segment, const uint8_t *data, uint64_t at,
                                    uint32_t length, vt_error *error) {
    if (segment <= 2)
        return VT_FAIL(error, VT_REFUSED, "a section lies in segment %" PRIu32 "; 0, 1 and 2 cannot hold one",
                       segment);
    if (vt_uvc_module_section(module, segment))
        return VT_FAIL(error, VT_REFUSED, "two sections lie in segment %" PRIu32, segment);
    vt_uvc_section section = {segment, length, copy_bits(data, at, length)};
    if (!section.code || !VT_PUSH(module->sections, section)) {
        free(section.code);
        return VT_FAIL_MEMORY(error);
    }
    return vt_map_put(&module->section_of_segment, segment, module->sections.count) ? VT_OK
                                                                                    : VT_FAIL_MEMORY(error);
}

const vt_uvc_section *vt_uvc_module_section(const vt_uvc_module *module, uint32_t segment) {
    uint64_t found = vt_map_get(&module->section_of_segment, segment);
    return found ? &module->sections.items[found - 1] : NULL;
}

typedef struct {
    vt_bytes bytes;
    uint64_t at;
    bool cut_short;
} cursor;

/* Passes over count bits and returns where they start. */
static uint64_t skip(cursor *in, uint64_t count) {
    uint64_t start = in->at;
    if (count > (uint64_t)in->bytes.size * 8 - in->at) in->cut_short = true;
    if (!in->cut_short) in->at += count;
    return start;
}

static uint32_t field(cursor *in, unsigned count) {
    uint64_t at = skip(in, count);
    return in->cut_short ? 0 : (uint32_t)vt_bits_get(in->bytes.data, at, count);
}

/* Reads the list of constants or the list of sections, which differ only in the sign bit. */
static vt_status read_list(cursor *in, bool constants, vt_uvc_module *module, vt_error *error) {
    const char *noun = constants ? "constant" : "section";
    uint32_t count = field(in, 32);
    if (in->cut_short)
        return VT_FAIL(error, VT_REFUSED, "truncated module: it ends at byte %zu, before the number of %ss",
                       in->bytes.size, noun);
    vt_status status = VT_OK;
    for (uint32_t i = 0; i < count && status == VT_OK; i++) {
        uint32_t number = field(in, 32);
        bool negative = constants && field(in, 1);
        uint32_t length = field(in, 32);
        uint64_t at = skip(in, length);
        if (in->cut_short)
            return VT_FAIL(error, VT_REFUSED,
                           "truncated, or not a UVC module: it ends at byte %zu, inside %s %" PRIu32
                           " of %" PRIu32,
                           in->bytes.size, noun, i + 1, count);
        status = constants
                     ? vt_uvc_module_add_constant(module, number, negative, in->bytes.data, at, length, error)
                     : vt_uvc_module_add_section(module, number, in->bytes.data, at, length, error);
    }
    return status;
}

static vt_status read_module(cursor *in, vt_uvc_module *module, vt_error *error) {
    if (in->bytes.size > VT_UVC_MAX_MODULE_SIZE)
        return VT_FAIL(error, VT_LIMIT, "the module is larger than the limit of %zu MiB",
                       VT_UVC_MAX_MODULE_SIZE >> 20);
    vt_status status = read_list(in, true, module, error);
    if (status == VT_OK) status = read_list(in, false, module, error);
    if (status != VT_OK) return status;
    if (!module->sections.count) return VT_FAIL(error, VT_REFUSED, "the module has no section");
    uint64_t end = in->at;
    uint64_t left = (uint64_t)in->bytes.size * 8 - end;
    if (left >= 8 || field(in, (unsigned)left))
        return VT_FAIL(error, VT_REFUSED,
                       "data follows the module's last section, which ends at bit %" PRIu64, end);
    return VT_OK;
}

vt_status vt_uvc_module_read(vt_bytes bytes, vt_uvc_module *module, vt_error *error) {
    *module = (vt_uvc_module){0};
    cursor in = {.bytes = bytes};
    vt_status status = read_module(&in, module, error);
    if (status != VT_OK) vt_uvc_module_free(module);
    return status;
}

vt_status vt_uvc_module_write(const vt_uvc_module *module, vt_buffer *bytes, vt_error *error) {
    vt_bit_writer out = {*bytes, (uint64_t)bytes->size * 8};
    size_t start = bytes->size;
    vt_bits_put(&out, module->constants.count, 32);
    for (size_t i = 0; i < module->constants.count; i++) {
        const vt_uvc_constant *constant = &module->constants.items[i];
        vt_bits_put(&out, constant->number, 32);
        vt_bits_put(&out, constant->negative, 1);
        vt_bits_put(&out, constant->length, 32);
        vt_bits_copy(&out, constant->string, 0, constant->length);
    }
    vt_bits_put(&out, module->sections.count, 32);
    for (size_t i = 0; i < module->sections.count; i++) {
        const vt_uvc_section *section = &module->sections.items[i];
        vt_bits_put(&out, section->segment, 32);
        vt_bits_put(&out, section->length, 32);
        vt_bits_copy(&out, section->code, 0, section->length);
    }
    *bytes = out.bytes;
    if (bytes->failed) return VT_FAIL_MEMORY(error);
    if (bytes->size - start > VT_UVC_MAX_MODULE_SIZE)
        return VT_FAIL(error, VT_LIMIT, "the module would be larger than the limit of %zu MiB",
                       VT_UVC_MAX_MODULE_SIZE >> 20);
    return VT_OK;
}

void vt_uvc_module_free(vt_uvc_module *module) {
    for (size_t i = 0; i < module->constants.count; i++) free(module->constants.items[i].string);
    for (size_t i = 0; i < module->sections.count; i++) free(module->sections.items[i].code);
    free(module->constants.items);
    free(module->sections.items);
    vt_map_free(&module->section_of_segment);
    *module = (vt_uvc_module){0};
}
