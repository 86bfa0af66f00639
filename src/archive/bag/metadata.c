/* Reads bagit.txt, bag-info.txt and fetch.txt (RFC 8493, 2.1.1, 2.2.2 and 2.2.3). */
#include "archive/bag/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#define BLANKS " \t"
#define DIGITS "0123456789"

static char *trim(char *text) {
    text += strspn(text, BLANKS);
    size_t length = strlen(text);
    while (length && strchr(BLANKS, text[length - 1])) text[--length] = 0;
    return text;
}

/* Reads two whole numbers with a point between them. */
static bool parse_pair(const char *text, uint64_t *first, uint64_t *second) {
    const char *point = text + strspn(text, DIGITS);
    if (point == text || *point != '.' || !point[1] || point[1 + strspn(point + 1, DIGITS)]) return false;
    errno = 0;
    *first = strtoull(text, NULL, 10);
    *second = strtoull(point + 1, NULL, 10);
    return !errno;
}

/* The value in the next line of bagit.txt, which must have this label; NULL once that is reported. */
static const char *declared(vt_lines *lines, const char *label) {
    char *line = vt_lines_next(lines);
    size_t length = strlen(label);
    if (line && strncasecmp(line, label, length) == 0 && line[length] == ':') return trim(line + length + 1);
    if (!lines->broken) vt_lines_reject(lines, "expected '%s: ...'", label);
    return NULL;
}

static vt_status read_version(vt_bag *bag, vt_lines *lines, vt_error *error) {
    const char *version = declared(lines, "BagIt-Version");
    if (lines->had_byte_order_mark) vt_lines_reject(lines, "a byte-order mark is not allowed in this file");
    uint64_t major = 1, minor = 0;
    if (version && !parse_pair(version, &major, &minor))
        vt_lines_reject(lines, "'%s' is not a version such as 1.0", version);
    else if (major > 1 || (major == 1 && minor))
        return VT_FAIL(error, VT_REFUSED, "%s: is of BagIt version %s, and this release reads up to 1.0",
                       bag->name, version);
    bag->before_1_0 = major == 0;
    return VT_OK;
}

static void read_encoding(vt_bag *bag, vt_lines *lines) {
    const char *encoding = declared(lines, "Tag-File-Character-Encoding");
    if (!encoding) return;
    if (strlen(encoding) < sizeof bag->encoding && vt_encoding_is_known(encoding))
        snprintf(bag->encoding, sizeof bag->encoding, "%s", encoding);
    else
        vt_lines_reject(lines, "'%s' is not a known character encoding", encoding);
    if (vt_lines_next(lines)) vt_lines_reject(lines, "this file must have two lines and no more");
}

vt_status vt_bag_read_declaration(vt_bag *bag, vt_error *error) {
    snprintf(bag->encoding, sizeof bag->encoding, "UTF-8");
    if (!vt_bag_file(bag, "bagit.txt")) {
        vt_bag_miss(bag, "bagit.txt");
        return VT_OK;
    }
    vt_lines lines;
    vt_lines_open(&lines, bag->job, bag->root, "bagit.txt", "UTF-8");
    vt_status status = read_version(bag, &lines, error);
    if (status == VT_OK) read_encoding(bag, &lines);
    vt_lines_close(&lines);
    return status;
}

static void take_oxum(vt_bag *bag, vt_lines *lines, const char *value) {
    if (bag->has_oxum && !bag->before_1_0)
        vt_lines_reject(lines, "Payload-Oxum is given twice");
    else if (!(bag->has_oxum = parse_pair(value, &bag->oxum_bytes, &bag->oxum_files)))
        vt_lines_reject(lines, "Payload-Oxum must be BYTES.FILES, not '%s'", value);
}

static vt_status take_layout_version(vt_bag *bag, vt_lines *lines, const char *value, vt_error *error) {
    bag->job->summary.vitrine_bag = true;
    unsigned long long version = value[strspn(value, DIGITS)] ? 0 : strtoull(value, NULL, 10);
    if (!version) vt_lines_reject(lines, VT_VERSION_LABEL " must be a whole number, not '%s'", value);
    if (version <= VT_LAYOUT_VERSION) return VT_OK;
    return VT_FAIL(error, VT_REFUSED,
                   "%s: has " VT_VERSION_LABEL " %s and needs a later Vitrine; %s reads up to %d", bag->name,
                   value, vt_version(), VT_LAYOUT_VERSION);
}

static void take_limit(vt_bag *bag, const char *label, const char *value) {
    for (size_t i = 0; i < VT_GIVEN_LIMITS; i++)
        if (strcasecmp(label, vt_given_limit_of(&bag->job->options, i).label) == 0)
            bag->packed_with[i] = strtoull(value, NULL, 10);
}

void vt_bag_advise_limits(const vt_bag *bag) {
    vt_buffer options = {0};
    for (size_t i = 0; i < VT_GIVEN_LIMITS; i++) {
        vt_given_limit given = vt_given_limit_of(&bag->job->options, i);
        if (bag->packed_with[i] > given.value)
            vt_buffer_printf(&options, " %s %" PRIu64, given.option, bag->packed_with[i]);
    }
    if (bag->job->limits && options.size)
        vt_job_note(bag->job, "bag-info.txt", "limit",
                    "the bag was packed with%s; if you trust it, give the same", vt_buffer_text(&options));
    vt_buffer_free(&options);
}

static vt_status read_element(vt_bag *bag, vt_lines *lines, char *line, vt_error *error) {
    if (strchr(BLANKS, *line)) return VT_OK; /* continues the value above */
    const char *label = trim(strsep(&line, ":"));
    if (!line)
        vt_lines_reject(lines, "expected 'Label: value'");
    else if (strcasecmp(label, "Payload-Oxum") == 0)
        take_oxum(bag, lines, trim(line));
    else if (strcasecmp(label, VT_VERSION_LABEL) == 0)
        return take_layout_version(bag, lines, trim(line), error);
    else
        take_limit(bag, label, line);
    return VT_OK;
}

vt_status vt_bag_read_info(vt_bag *bag, vt_error *error) {
    if (!vt_bag_file(bag, "bag-info.txt")) return VT_OK;
    vt_lines lines;
    vt_lines_open(&lines, bag->job, bag->root, "bag-info.txt", bag->encoding);
    vt_status status = VT_OK;
    for (char *line; status == VT_OK && (line = vt_lines_next(&lines));)
        status = read_element(bag, &lines, line, error);
    vt_lines_close(&lines);
    return status;
}

static char *after_word(char *text) {
    text += strcspn(text, BLANKS);
    return text + strspn(text, BLANKS);
}

/* Nothing is fetched: a file that is listed here must already be in the bag. */
void vt_bag_read_fetch(vt_bag *bag) {
    if (!vt_bag_file(bag, "fetch.txt")) return;
    vt_lines lines;
    vt_lines_open(&lines, bag->job, bag->root, "fetch.txt", bag->encoding);
    for (char *line; (line = vt_lines_next(&lines));) {
        char *length = after_word(line), *path = after_word(length);
        if (!*path || strcspn(length, BLANKS) != (*length == '-' ? 1 : strspn(length, DIGITS))) {
            vt_lines_reject(&lines, "expected 'URL LENGTH PATH'");
        } else if (vt_bag_accept_path(&lines, path, true) && !vt_bag_file(bag, path)) {
            vt_decode_manifest_path(path, !bag->before_1_0);
            if (!vt_tree_find(&bag->tree, path) && !vt_bag_respelled(bag, path, false))
                vt_bag_miss(bag, path);
        }
    }
    vt_lines_close(&lines);
}
