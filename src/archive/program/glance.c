/* Dismisses, in a few microseconds, nearly all files that are no programs: a machine is shown only the first
 * bytes, and the first lines that are not comments. */
#include "archive/program/programs.h"

#include "base/names.h"
#include "base/numbers.h"
#include "machine/machine.h"

#include <ctype.h>

enum { SIGNATURE_BYTES = 32, LINES = 3, LINE_BYTES = 40 };

bool vt_is_named_as_program(const char *path) {
    static const char *const endings[] = {"asm", "ram", "dvm", "alv", "alvis", "mod", "BootFile", "dsk"};
    for (size_t i = 0; path && i < VT_COUNT(endings); i++)
        if (vt_has_extension(path, endings[i])) return true;
    return false;
}

static bool starts_with(vt_bytes text, const char *start) {
    return text.size >= strlen(start) && memcmp(text.data, start, strlen(start)) == 0;
}

static vt_bytes past(vt_bytes text, size_t count) {
    return (vt_bytes){text.data + count, text.size - count};
}

static vt_bytes past_blanks(vt_bytes text) {
    while (text.size && isspace(*text.data)) text = past(text, 1);
    return text;
}

static bool is_binary(vt_bytes start) {
    for (size_t i = 0; i < start.size; i++)
        if (start.data[i] < ' ' && !isspace(start.data[i])) return true;
    return false;
}

/* A boot file, with which a disk starts too, has no signature. Its first block, a count and then an address,
 * must lie within the file and within memory. */
static bool may_boot(const vt_specimen *file) {
    enum { ADDRESSES = 1 << 16, LARGEST_BOOT_FILE = 4 * ADDRESSES };
    if (file->head.size < 4 || file->size % 2) return false;
    uint32_t first = vt_get_number(file->head, 0), count = first >> 16, address = first & 0xFFFF;
    if (!count || count > ADDRESSES / 2 || count >= file->size / 2) return false;
    return file->size > LARGEST_BOOT_FILE ? !address : address + count <= ADDRESSES + 1;
}

/* Whether something long may come before the code. */
static bool has_preamble(vt_bytes text) {
    text = past_blanks(text);
    return starts_with(text, "(*") || starts_with(text, "{-") ||
           (starts_with(text, "<") && memmem(text.data, text.size, "<alvisproject", strlen("<alvisproject")));
}

/* Copies the start of each, and says how many it has found. */
static size_t take_lines(const vt_machine_type *type, vt_bytes text, char *lines) {
    size_t count = 0;
    for (size_t size = 0; text.size && count < LINES; text = past(text, size + (size < text.size))) {
        for (size = 0; size < text.size && text.data[size] != '\n' && text.data[size] != '\r';) size++;
        vt_bytes code = {text.data, (size_t)vt_least(size, LINE_BYTES)};
        code.size = type->comment_at(code);
        if (!past_blanks(code).size) continue;
        memcpy(lines, code.data, code.size);
        lines[code.size] = '\n';
        lines += code.size + 1;
        count++;
    }
    *lines = 0;
    return count;
}

bool vt_may_be_program(const vt_machine_type *type, const vt_specimen *file) {
    const vt_source start = {"", {file->head.data, (size_t)vt_least(file->head.size, SIGNATURE_BYTES)}};
    if ((type->disk && file->size == type->disk_size) || vt_text_encoding_of(start.bytes).unit > 1)
        return true;
    if (is_binary(start.bytes))
        return type->recognise(&start, NULL) >= VT_SURELY || (type->disk && may_boot(file));
    vt_bytes text = past(file->head, starts_with(file->head, "\xEF\xBB\xBF") ? 3 : 0);
    char lines[LINES * (LINE_BYTES + 1) + 1];
    return has_preamble(text) || !take_lines(type, text, lines) || type->recognise(&start, lines);
}
