/* Turns "Label=value" into lines of bag-info.txt. A long value is not folded: by RFC 8493 the line break
 * would become a part of it. */
#include "archive/bag/info.h"

#include "archive/bag/layout.h"
#include "base/text.h"

#include <strings.h>

enum { MAX_ELEMENT = 1 << 20 };

static const struct {
    const char *label, *reason;
} reserved[] = {
    {"Payload-Oxum", "it is counted from the files"},
    {"Bagging-Date", "it is today's date, or that of SOURCE_DATE_EPOCH"},
    {VT_VERSION_LABEL, "it is the version of the bag's layout"},
};

/* Some BagIt tools end a line at any of these. */
static bool ends_line(int32_t character) {
    return character == '\n' || character == '\v' || character == '\f' || character == 0x85 ||
           character == 0x2028 || character == 0x2029;
}

static bool is_control(int32_t character) {
    return character < ' ' || (character >= 0x7F && character <= 0x9F);
}

static vt_bytes trimmed(const char *start, const char *end) {
    while (start < end && strchr(" \t\n", *start)) start++;
    while (start < end && strchr(" \t\n", end[-1])) end--;
    return (vt_bytes){(const uint8_t *)start, (size_t)(end - start)};
}

static bool is_label(vt_bytes label, const char *name) {
    return strlen(name) == label.size && strncasecmp(name, (const char *)label.data, label.size) == 0;
}

static vt_status check_label(vt_bytes label, vt_error *error) {
    if (!label.size) return VT_FAIL(error, VT_REFUSED, "the key is empty");
    for (size_t at = 0; at < label.size;) {
        int32_t character = vt_utf8_next(label, &at);
        if (character == ':' || is_control(character) || ends_line(character))
            return VT_FAIL(error, VT_REFUSED, "a key may hold no colon, line break or control character");
    }
    for (size_t i = 0; i < VT_COUNT(reserved); i++)
        if (is_label(label, reserved[i].label))
            return VT_FAIL(error, VT_REFUSED, "%s cannot be set: %s", reserved[i].label, reserved[i].reason);
    for (size_t i = 0; i < VT_GIVEN_LIMITS; i++) {
        vt_given_limit limit = vt_given_limit_of(&(vt_bag_options){0}, i);
        if (is_label(label, limit.label))
            return VT_FAIL(error, VT_REFUSED, "%s cannot be set: it records %s", limit.label, limit.option);
    }
    return VT_OK;
}

static vt_status put_value(vt_buffer *out, vt_bytes value, vt_error *error) {
    for (size_t at = 0; at < value.size;) {
        size_t start = at;
        int32_t character = vt_utf8_next(value, &at);
        if (ends_line(character))
            vt_buffer_puts(out, "\n  ");
        else if (is_control(character) && character != '\t')
            return VT_FAIL(error, VT_REFUSED, "the value holds the control character U+%04X",
                           (unsigned)character);
        else
            vt_buffer_append(out, value.data + start, at - start);
    }
    vt_buffer_puts(out, "\n");
    return VT_OK;
}

static vt_status put_element(vt_buffer *out, const char *element, vt_error *error) {
    const char *equals = strchr(element, '='), *end = element + strlen(element);
    if (!equals) return VT_FAIL(error, VT_REFUSED, "expected Key=Value");
    if (end - element > MAX_ELEMENT) return VT_FAIL(error, VT_REFUSED, "longer than the limit of 1 MiB");
    vt_bytes label = trimmed(element, equals);
    vt_status status = check_label(label, error);
    if (status != VT_OK) return status;
    vt_buffer_append(out, label.data, label.size);
    vt_buffer_puts(out, ": ");
    return put_value(out, trimmed(equals + 1, end), error);
}

vt_status vt_put_info(vt_buffer *out, const char *const *elements, size_t count, vt_error *error) {
    vt_status status = VT_OK;
    for (size_t i = 0; i < count && status == VT_OK; i++) {
        vt_buffer text = {0};
        status = vt_text_decode_as((vt_text_encoding){.unit = 1}, vt_text_bytes(elements[i]), &text, error);
        if (status == VT_OK) status = put_element(out, vt_buffer_text(&text), error);
        if (status != VT_OK)
            vt_error_prefix(error, "--info %.*s", (int)strcspn(elements[i], "="), elements[i]);
        vt_buffer_free(&text);
    }
    return status == VT_OK && out->failed ? VT_FAIL_MEMORY(error) : status;
}
