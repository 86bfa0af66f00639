/* The archived module (section 3.6 of the report): one bit stream, padded with zeros to a whole byte.
 *
 *     count (32) { register (32) sign (1) length (32) string }   count (32) { segment (32) length (32) code }
 */
#ifndef VT_UVC_MODULE_H
#define VT_UVC_MODULE_H

#include "base/bits.h"
#include "base/map.h"

#define VT_UVC_MAX_MODULE_SIZE ((size_t)256 << 20)

/* Strings and code start at the top bit of their first byte. */
typedef struct {
    uint32_t number;
    bool negative;
    uint32_t length;
    uint8_t *string;
} vt_uvc_constant;

typedef struct {
    uint32_t segment;
    uint32_t length;
    uint8_t *code;
} vt_uvc_section;

/* {0} is an empty module. A register may be given two constants; the later one holds. */
typedef struct {
    VT_ARRAY(vt_uvc_constant) constants;
    VT_ARRAY(vt_uvc_section) sections;
    vt_map section_of_segment; /* index plus one */
} vt_uvc_module;

/* Each copies `length` bits from bit `at` of data. */
vt_status vt_uvc_module_add_constant(vt_uvc_module *module, uint32_t number, bool negative,
                                     const uint8_t *data, uint64_t at, uint32_t length, vt_error *error);
vt_status vt_uvc_module_add_section(vt_uvc_module *module, uint32_t segment, const uint8_t *data, uint64_t at,
                                    uint32_t length, vt_error *error);

/* The section in that segment, or NULL. */
const vt_uvc_section *vt_uvc_module_section(const vt_uvc_module *module, uint32_t segment);

/* Refuses a stream that is cut short or has anything but padding after its end. Frees on failure. */
vt_status vt_uvc_module_read(vt_bytes bytes, vt_uvc_module *module, vt_error *error);
vt_status vt_uvc_module_write(const vt_uvc_module *module, vt_buffer *bytes, vt_error *error);
void vt_uvc_module_free(vt_uvc_module *module);

#endif
