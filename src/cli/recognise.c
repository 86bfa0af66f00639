/* Recognises programs. A module has no signature, but it opens with a 32-bit count that the limit on its size
 * keeps below 2^25, so its first byte is 0 or 1. */
#include "cli/recognise.h"

#include "base/text.h"
#include "uvc/instruction.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool starts_with(vt_bytes bytes, const char *start, size_t size) {
    return bytes.size >= size && memcmp(bytes.data, start, size) == 0;
}

static bool has_suffix(const char *name, const char *suffix) {
    const char *dot = strrchr(name, '.');
    return dot && strcasecmp(dot, suffix) == 0;
}

/* What a binary file is, if it is one that people are likely to mistake for a program. */
static const char *other_format(vt_bytes bytes) {
    static const struct {
        const char *signature, *description;
    } formats[] = {
        {"\x89PNG", "a PNG picture, not a program; 'vitrine view' renders it"},
        {"\xFF\xD8\xFF", "a JPEG picture, not a program; 'vitrine view' renders it"},
        {"\177ELF", "machine code for a real computer; give its C source instead"},
        {"PK\3\4", "a ZIP archive; unpack it first"},
        {"\x1F\x8B", "compressed with gzip; unpack it first"},
    };
    for (size_t i = 0; i < VT_COUNT(formats); i++)
        if (starts_with(bytes, formats[i].signature, strlen(formats[i].signature)))
            return formats[i].description;
    return NULL;
}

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

static vt_status recognise_text(const char *name, const char *text, cli_program_kind *kind, vt_error *error) {
    impression seen = skim(text);
    bool named_c = has_suffix(name, ".c"),
         named_assembly = has_suffix(name, ".asm") || has_suffix(name, ".s");
    /* A table of numbers in C can look like assembly, but has a semicolon. */
    bool is_c = seen.like_c ? !(seen.like_assembly && named_assembly)
                            : named_c && (!seen.like_assembly || strchr(text, ';'));
    *kind = is_c ? CLI_C : CLI_ASSEMBLY;
    if (is_c || seen.like_assembly || named_assembly) return VT_OK;
    if (!*text) return VT_FAIL(error, VT_REFUSED, "the file is empty");
    if (has_suffix(name, ".uvc"))
        *kind = CLI_MODULE; /* a damaged one, and its reader says how */
    else if (seen.has_code) /* otherwise it is a program's file of constants, with none in it */
        return VT_FAIL(error, VT_REFUSED, "text, but neither UVC assembly nor C");
    return VT_OK;
}

/* For a file that is not text; the error says why not. */
static vt_status recognise_by_name(const char *name, cli_program_kind *kind, vt_error *error) {
    *kind = has_suffix(name, ".wasm") ? CLI_WASM : CLI_MODULE;
    if (has_suffix(name, ".wasm") || has_suffix(name, ".uvc")) return VT_OK;
    if (has_suffix(name, ".asm") || has_suffix(name, ".c")) return VT_REFUSED;
    return VT_FAIL(error, VT_REFUSED, "not a UVC module, WebAssembly, UVC assembly or C");
}

static vt_status recognise(const vt_source *file, vt_buffer *text, cli_program_kind *kind, vt_error *error) {
    const char *other = other_format(file->bytes);
    if (other) return VT_FAIL(error, VT_REFUSED, "%s", other);
    *kind = CLI_WASM;
    if (starts_with(file->bytes, "\0asm", 4)) return VT_OK;
    vt_status status = vt_text_decode(file->bytes, text, error);
    bool is_text = status == VT_OK;
    if (is_text) status = recognise_text(file->name, vt_buffer_text(text), kind, error);
    if (status != VT_REFUSED) return status;
    *kind = CLI_MODULE;
    if (file->bytes.size && file->bytes.data[0] <= 1) return VT_OK;
    return is_text ? VT_REFUSED : recognise_by_name(file->name, kind, error);
}

vt_status cli_recognise(const vt_source *file, cli_program_kind *kind, vt_error *error) {
    vt_buffer text = {0};
    vt_status status = recognise(file, &text, kind, error);
    if (status != VT_OK) vt_error_prefix(error, "%s", file->name);
    vt_buffer_free(&text);
    return status;
}
