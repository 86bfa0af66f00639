/* Tells what a file is. A module has no signature, but it opens with a 32-bit count that the limit on its
 * size keeps below 2^25, so its first byte is 0 or 1. */
#include "uvc/machine/files.h"

#include "base/names.h"
#include "base/numbers.h"
#include "uvc/asm/tokens.h"
#include "uvc/instruction.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool starts_like_wasm(vt_bytes bytes) {
    return bytes.size >= 4 && memcmp(bytes.data, "\0asm", 4) == 0;
}

static bool starts_like_module(vt_bytes bytes) {
    return bytes.size && bytes.data[0] <= 1;
}

/* ---- Which of the four kinds ---- */

/* Whether the line is a directive, or has the numbers of a header, a constant or an instruction. */
static bool is_assembly_line(const char *line) {
    line += strspn(line, " \t");
    size_t word = strcspn(line, " \t\n");
    const char *rest = line + word + strspn(line + word, " \t");
    if (strncasecmp(line, "section:", 8) == 0 || strncasecmp(line, "constants:", 10) == 0) return true;
    if (word && word == strspn(line, "0123456789") && (!*rest || strchr("\n#01", *rest))) return true;
    for (size_t op = 0; op < VT_COUNT(vt_uvc_ops) && isdigit((unsigned char)*rest); op++) {
        const char *name = vt_uvc_ops[op].name;
        if (name && strlen(name) == word && strncasecmp(line, name, word) == 0) return true;
    }
    return false;
}

typedef struct {
    bool has_code; /* anything but comments */
    bool like_assembly, like_c;
} impression;

/* Outside its comments and strings assembly has no brace, and C can hardly do without one. */
static impression skim(const char *text) {
    impression seen = {0};
    bool has_brace = false, has_parenthesis = false;
    for (const char *line = text; *line; line += *line == '\n') {
        size_t code = strcspn(line, "#\"\n");
        has_brace = has_brace || memchr(line, '{', code);
        has_parenthesis = has_parenthesis || memchr(line, '(', code);
        seen.has_code = seen.has_code || strspn(line, " \t") < code;
        seen.like_assembly = seen.like_assembly || is_assembly_line(line);
        line += strcspn(line, "\n");
    }
    seen.like_c = has_brace && has_parenthesis;
    return seen;
}

static vt_status recognise_text(const char *name, const char *text, vt_uvc_file_kind *kind, vt_error *error) {
    impression seen = skim(text);
    bool named_c = vt_has_extension(name, "c"),
         named_assembly = vt_has_extension(name, "asm") || vt_has_extension(name, "s");
    /* A table of numbers in C can look like assembly, but has a semicolon. */
    bool is_c = seen.like_c ? !(seen.like_assembly && named_assembly)
                            : named_c && (!seen.like_assembly || strchr(text, ';'));
    *kind = is_c ? VT_UVC_FILE_C : VT_UVC_FILE_ASSEMBLY;
    if (is_c || seen.like_assembly || named_assembly) return VT_OK;
    if (!*text) return VT_FAIL(error, VT_REFUSED, "the file is empty");
    if (vt_has_extension(name, "uvc"))
        *kind = VT_UVC_FILE_MODULE; /* a damaged one, and its reader says how */
    else if (seen.has_code)         /* otherwise it is a program's file of constants, with none in it */
        return VT_FAIL(error, VT_REFUSED, "text, but neither UVC assembly nor C");
    return VT_OK;
}

/* For a file that is not text; the error says why not. */
static vt_status recognise_by_name(const char *name, vt_uvc_file_kind *kind, vt_error *error) {
    *kind = vt_has_extension(name, "wasm") ? VT_UVC_FILE_WASM : VT_UVC_FILE_MODULE;
    if (vt_has_extension(name, "wasm") || vt_has_extension(name, "uvc")) return VT_OK;
    if (vt_has_extension(name, "asm") || vt_has_extension(name, "c")) return VT_REFUSED;
    return VT_FAIL(error, VT_REFUSED, "not a UVC module, WebAssembly, UVC assembly or C");
}

static vt_status recognise(const vt_source *file, vt_buffer *text, vt_uvc_file_kind *kind, vt_error *error) {
    *kind = VT_UVC_FILE_WASM;
    if (starts_like_wasm(file->bytes)) return VT_OK;
    vt_status status = vt_text_decode(file->bytes, text, error);
    bool is_text = status == VT_OK;
    if (is_text) status = recognise_text(file->name, vt_buffer_text(text), kind, error);
    if (status != VT_REFUSED) return status;
    *kind = VT_UVC_FILE_MODULE;
    if (starts_like_module(file->bytes)) return VT_OK;
    return is_text ? VT_REFUSED : recognise_by_name(file->name, kind, error);
}

vt_status vt_uvc_kind_of(const vt_source *file, vt_uvc_file_kind *kind, vt_error *error) {
    vt_buffer text = {0};
    vt_status status = recognise(file, &text, kind, error);
    if (status != VT_OK) vt_error_prefix(error, "%s", file->name);
    vt_buffer_free(&text);
    return status;
}

/* ---- Whether it is the UVC's at all. Other machines have ADD, OUT and lines of numbers too. ---- */

static bool is_directive(vt_span word) {
    static const char *const names[] = {"section", "constants", "private", "shared", "registers", "label"};
    for (size_t i = 0; i < VT_COUNT(names); i++)
        if (vt_asm_is(word, names[i])) return true;
    return false;
}

/* Only a remark in another language could pass for a section's header, so it counts as many lines. */
enum { HEADER_LINES = 50 };

/* NAME [NUMBER], after `section:`. */
static bool is_header(vt_asm_cursor rest) {
    if (!vt_asm_is_name(vt_asm_take(&rest))) return false;
    if (vt_asm_is_number(vt_asm_peek(rest))) vt_asm_take(&rest);
    return !vt_asm_peek(rest).size;
}

static unsigned count_words(vt_asm_cursor rest) {
    unsigned words = 0;
    for (vt_span word; (word = vt_asm_take(&rest)).size && *word.start != ';';) words += *word.start != '*';
    return words;
}

/* A mnemonic with a segment and a register for each operand. */
static bool is_instruction(vt_span first, unsigned words) {
    if (vt_asm_is(first, "LOADC") || vt_asm_is(first, "LOADR")) return true;
    for (size_t op = 0; op < VT_COUNT(vt_uvc_ops); op++) {
        const vt_uvc_op_info *info = &vt_uvc_ops[op];
        if (info->name && words == 2 * info->operands && vt_asm_is(first, info->name)) return true;
    }
    return false;
}

static bool ends_in_hexadecimal(vt_asm_cursor rest) {
    vt_span last = {0}, digits;
    while (vt_asm_peek(rest).size) last = vt_asm_take(&rest);
    return vt_asm_radix(last, &digits) == 16;
}

/* Lines of decimal numbers count as constants only beside code. */
static size_t count_assembly_lines(const char *text) {
    size_t code = 0, constants = 0;
    bool after_title = false;
    vt_asm_cursor cursor = {.at = text};
    do {
        vt_span first = vt_asm_take(&cursor), second = vt_asm_peek(cursor);
        unsigned words = count_words(cursor);
        if (vt_asm_accept(&cursor, ":")) {
            code += vt_asm_is(first, "section") && is_header(cursor) ? HEADER_LINES : is_directive(first);
        } else if (vt_asm_is_number(first)) {
            code += after_title && !second.size;
            if (words == 3 && (vt_asm_is(second, "0") || vt_asm_is(second, "1")))
                ++*(ends_in_hexadecimal(cursor) ? &code : &constants);
        } else {
            code += is_instruction(first, words);
        }
        after_title = !second.size && first.size && isalpha((unsigned char)*first.start);
    } while (vt_asm_next_line(&cursor));
    return code ? code + constants : 0;
}

static size_t count_c_lines(const char *text) {
    size_t count = 0;
    for (const char *line = text; *line; line += *line == '\n') {
        size_t size = strcspn(line, "\n");
        while (size && isspace((unsigned char)line[size - 1])) size--;
        count += (size && strchr(";{}", line[size - 1])) || strncmp(line, "#include", 8) == 0;
        line += strcspn(line, "\n");
    }
    return count;
}

unsigned vt_uvc_score(const vt_source *file, const char *text) {
    if (starts_like_wasm(file->bytes)) return VT_SURELY;
    const char *name = file->name;
    unsigned by_name =
        vt_has_extension(name, "uvc") || vt_has_extension(name, "wasm") || vt_has_extension(name, "c")
            ? 3
            : vt_has_extension(name, "asm") || vt_has_extension(name, "s");
    if (!text) return by_name + (starts_like_module(file->bytes) ? 4 : 0);
    size_t lines = count_assembly_lines(text);
    if (skim(text).like_c) lines = (size_t)vt_most(vt_most(lines, 1), count_c_lines(text));
    return 4 * (unsigned)vt_least(lines, VT_SURELY / 8) +
           (by_name ? by_name : starts_like_module(file->bytes));
}

/* A comment is assembly's, or one of C's that runs to the line's end. */
size_t vt_uvc_comment_at(vt_bytes line) {
    const char *text = (const char *)line.data;
    bool quoted = false;
    for (size_t i = 0; i < line.size; i++) {
        bool has_next = i + 1 < line.size;
        if (quoted && text[i] == '\\')
            i++;
        else if (text[i] == '"' && (quoted || !i || text[i - 1] != '\''))
            quoted = !quoted;
        else if (!quoted && (text[i] == '#' || (text[i] == '/' && has_next && text[i + 1] == '/')))
            return i;
    }
    return line.size;
}
