/* Reads lines of the form `KEYWORD: VALUE` into a suite, from a file of cases or a program's comments. */
#include "debug/marking/cases.h"

#include "base/numbers.h"
#include "base/suggest.h"
#include "debug/marking/lines.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

typedef enum {
    CASE,
    INPUT,
    EXPECT,
    EXIT,
    POINTS,
    MAX_STEPS,
    INPUT_FILE,
    EXPECT_FILE,
    EXPECT_FAULT,
    EXPECT_ERROR,
    NO_KEYWORD,
} keyword;

static const char *const keywords[NO_KEYWORD] = {
    [CASE] = "case",
    [INPUT] = "input",
    [EXPECT] = "expect",
    [EXIT] = "exit",
    [POINTS] = "points",
    [MAX_STEPS] = "max-steps",
    [INPUT_FILE] = "input-file",
    [EXPECT_FILE] = "expect-file",
    [EXPECT_FAULT] = "expect-fault",
    [EXPECT_ERROR] = "expect-error",
};

/* Sets of keywords. */
enum {
    ONLY_ONCE = 1 << EXIT | 1 << POINTS | 1 << MAX_STEPS,
    DEFAULTS = 1 << POINTS | 1 << MAX_STEPS, /* before the first case, these are about all cases */
    ABOUT_A_RUN =
        1 << INPUT | 1 << INPUT_FILE | 1 << EXPECT | 1 << EXPECT_FILE | 1 << EXIT | 1 << EXPECT_FAULT,
    EXPECTATIONS = 1 << EXPECT | 1 << EXPECT_FILE | 1 << EXIT | 1 << EXPECT_FAULT | 1 << EXPECT_ERROR,
};

enum {
    MOST_POINTS = 1000000,
    MOST_STEPS_IN_COMMENTS = 1000000000, /* so that no program can hold up the others for ever */
};

typedef struct {
    keyword key;
    vt_bytes word, value;
} entry;

typedef struct {
    vt_suite *suite;
    vt_case_files files;
    vt_diagnostics *diagnostics;
    size_t (*comment_at)(vt_bytes line); /* NULL in a file of cases */
    vt_source file;                      /* decoded */
    vt_bytes rest;
    uint64_t default_points;
    entry opening; /* of the last case */
    unsigned seen; /* the keywords since then */
    bool gave_up;
} reader;

static vt_span span_of(const reader *r, vt_bytes text) {
    return (vt_span){&r->file, (const char *)text.data, text.size};
}

#define MISTAKE(r, text, ...) vt_diagnose((r)->diagnostics, VT_ERROR, span_of(r, text), __VA_ARGS__)

static void check(reader *r, vt_status status, vt_bytes at, const vt_error *error) {
    if (status != VT_OK) MISTAKE(r, at, "%s", error->message);
    if (status == VT_LIMIT) r->gave_up = true;
}

/* ---- Values ---- */

static bool parse_whole(vt_bytes text, uint64_t most, uint64_t *number) {
    *number = 0;
    for (size_t i = 0; i < text.size; i++) {
        uint64_t digit = (uint64_t)text.data[i] - '0';
        if (digit > 9 || *number > (most - digit) / 10) return false;
        *number = *number * 10 + digit;
    }
    return text.size > 0;
}

static uint64_t read_whole(reader *r, entry e, uint64_t least, uint64_t most) {
    uint64_t number = 0;
    if (!parse_whole(e.value, most, &number) || number < least)
        MISTAKE(r, e.value, "'%s:' takes a whole number from %" PRIu64 " to %" PRIu64 ", in plain digits",
                keywords[e.key], least, most);
    return number;
}

static uint64_t read_points(reader *r, vt_bytes value) {
    const uint8_t *point = memchr(value.data, '.', value.size);
    vt_bytes decimals = value, units = vt_cut(&decimals, point ? (size_t)(point - value.data) : value.size);
    uint64_t whole = 0, part = 0;
    if (point) vt_cut(&decimals, 1);
    if (!parse_whole(units, MOST_POINTS, &whole) ||
        (point && (decimals.size > 2 || !parse_whole(decimals, 99, &part))))
        MISTAKE(r, value, "'points:' takes a number such as 2 or 0.25, up to %d", MOST_POINTS);
    return whole * VT_POINT + (decimals.size == 1 ? part * 10 : part);
}

static void add_line(reader *r, vt_case_part part, vt_bytes line) {
    vt_error error;
    check(r, vt_suite_add_line(r->suite, part, line, &error), line, &error);
}

/* Takes the lines that are indented further than the keyword, and finds the least of their indents. */
static vt_bytes cut_block(reader *r, vt_bytes word, size_t *least_indent) {
    size_t keyword_indent = 0, size = 0;
    for (const uint8_t *at = word.data; at > r->file.bytes.data && at[-1] != '\n'; at--) keyword_indent++;
    for (vt_bytes ahead = r->rest; ahead.size;) {
        vt_bytes line = vt_cut_line(&ahead);
        size_t indent = vt_cut_blanks(&line).size;
        if (!line.size) continue;
        if (indent <= keyword_indent) break;
        *least_indent = (size_t)vt_least(*least_indent, indent);
        size = r->rest.size - ahead.size;
    }
    return vt_cut(&r->rest, size);
}

static void read_lines(reader *r, entry e, vt_case_part part) {
    size_t indent = SIZE_MAX;
    vt_bytes block = e.value.size || r->comment_at ? (vt_bytes){0} : cut_block(r, e.word, &indent);
    if (!block.size) add_line(r, part, e.value);
    while (block.size && !r->gave_up) {
        vt_bytes line = vt_cut_line(&block);
        vt_cut(&line, (size_t)vt_least(indent, line.size));
        add_line(r, part, line);
    }
}

static void read_file(reader *r, entry e, vt_case_part part) {
    vt_buffer name = {0}, contents = {0};
    vt_error error;
    vt_buffer_append(&name, e.value.data, e.value.size);
    vt_status status = r->files.read
                           ? r->files.read(r->files.context, vt_buffer_text(&name), &contents, &error)
                           : VT_FAIL(&error, VT_REFUSED, "no file can be read here");
    if (status == VT_OK) status = vt_suite_add_file(r->suite, part, vt_buffer_bytes(&contents), &error);
    check(r, status, e.value, &error);
    vt_buffer_free(&name);
    vt_buffer_free(&contents);
}

/* ---- Cases ---- */

static void close_case(reader *r) {
    if (!r->suite->cases.count) return;
    if (r->opening.key != CASE && !(r->seen & EXPECTATIONS))
        MISTAKE(r, r->opening.word,
                "this input belongs to no case; put 'case:' before it or 'expect:' after it");
    if (r->seen & 1 << EXPECT_ERROR && r->seen & ABOUT_A_RUN)
        MISTAKE(r, r->opening.word,
                "a case with 'expect-error:' never runs, so it can have no input, output or status; "
                "for an error in a run, use 'expect-fault:'");
}

static void open_case(reader *r, entry e) {
    close_case(r);
    vt_error error;
    vt_bytes name = e.key == CASE ? e.value : (vt_bytes){0};
    check(r, vt_suite_add_case(r->suite, name, r->default_points, &error), e.word, &error);
    r->opening = e;
    r->seen = 0;
}

static void read_value(reader *r, entry e) {
    vt_suite *suite = r->suite;
    vt_case *c = suite->cases.count ? &suite->cases.items[suite->cases.count - 1] : NULL;
    switch (e.key) {
    case CASE:
    case NO_KEYWORD: break;
    case INPUT: read_lines(r, e, VT_CASE_INPUT); break;
    case EXPECT: read_lines(r, e, VT_CASE_OUTPUT); break;
    case INPUT_FILE: read_file(r, e, VT_CASE_INPUT); break;
    case EXPECT_FILE: read_file(r, e, VT_CASE_OUTPUT); break;
    case EXPECT_FAULT: add_line(r, VT_CASE_FAULT, e.value); break;
    case EXPECT_ERROR: add_line(r, VT_CASE_ERRORS, e.value); break;
    case POINTS: *(c ? &c->points : &r->default_points) = read_points(r, e.value); break;
    case MAX_STEPS:
        *(c ? &c->max_steps : &suite->max_steps) =
            read_whole(r, e, 1, r->comment_at ? MOST_STEPS_IN_COMMENTS : INT64_MAX);
        break;
    case EXIT:
        if (!c) break;
        c->has_exit_status = true;
        c->exit_status = (int)read_whole(r, e, 0, 255);
        break;
    }
}

/* `rest` follows the colon. */
static void read_entry(reader *r, keyword key, vt_bytes word, vt_bytes rest) {
    vt_cut_blanks(&rest);
    entry e = {key, word, vt_trim_end(rest)};
    unsigned member = 1U << key;
    if (key == CASE || (!r->suite->cases.count && !(member & DEFAULTS))) open_case(r, e);
    if (r->gave_up) return;
    if (r->seen & member & ONLY_ONCE)
        MISTAKE(r, word, "'%s:' is given twice; is a 'case:' missing?", keywords[key]);
    else if (!e.value.size && key != CASE && key != INPUT && key != EXPECT)
        MISTAKE(r, word, "'%s:' needs a value", keywords[key]);
    else
        read_value(r, e);
    r->seen |= member;
}

/* ---- Lines ---- */

static bool is_word_byte(uint8_t byte) {
    return isalnum(byte) || byte == '-' || byte == '_' || byte >= 0x80;
}

static vt_bytes cut_keyword(vt_bytes *line) {
    size_t size = 0;
    while (size < line->size && is_word_byte(line->data[size])) size++;
    return vt_cut(line, size);
}

static bool cut_colon(vt_bytes *line) {
    return line->size && line->data[0] == ':' && vt_cut(line, 1).size;
}

static keyword keyword_of(vt_bytes word) {
    keyword key = CASE;
    while (key < NO_KEYWORD && (strlen(keywords[key]) != word.size ||
                                strncasecmp(keywords[key], (const char *)word.data, word.size) != 0))
        key++;
    return key;
}

static void refuse_word(reader *r, vt_bytes word) {
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", VT_SPAN_TEXT(span_of(r, word)));
    vt_suggestion suggestion = {.typed = typed};
    for (keyword key = CASE; key < NO_KEYWORD; key++) vt_suggestion_offer(&suggestion, keywords[key]);
    const char *meant = strncasecmp(typed, "out", 3) == 0 ? keywords[EXPECT] : suggestion.best;
    if (meant)
        MISTAKE(r, word, "unknown keyword '%s'; did you mean '%s'?", typed, meant);
    else
        MISTAKE(r, word, "unknown keyword '%s'; the usual ones are case, input, expect and points", typed);
}

static void read_plain_line(reader *r, vt_bytes line) {
    vt_cut_blanks(&line);
    if (!line.size || line.data[0] == '#') return;
    vt_bytes rest = line, word = cut_keyword(&rest);
    vt_cut_blanks(&rest);
    keyword key = keyword_of(word);
    bool has_colon = cut_colon(&rest);
    if (key != NO_KEYWORD && has_colon)
        read_entry(r, key, word, rest);
    else if (key != NO_KEYWORD)
        MISTAKE(r, word, "a colon must follow '%s'", keywords[key]);
    else if (has_colon && word.size)
        refuse_word(r, word);
    else
        MISTAKE(r, line,
                "this line has no keyword; indent data under a bare 'input:' or 'expect:', "
                "and start a remark with #");
}

/* "Input:" starts a sentence, where "input:" and "INPUT:" are keywords. */
static bool has_one_letter_case(vt_bytes word) {
    bool has_small = false, has_capital = false;
    for (size_t i = 0; i < word.size; i++) {
        has_small = has_small || islower(word.data[i]);
        has_capital = has_capital || isupper(word.data[i]);
    }
    return has_small != has_capital;
}

static void read_comment(reader *r, vt_bytes line) {
    vt_cut(&line, r->comment_at(line));
    while (line.size) {
        vt_bytes word = cut_keyword(&line);
        if (!word.size) vt_cut(&line, 1);
        if (!word.size || !cut_colon(&line) || !has_one_letter_case(word)) continue;
        keyword key = keyword_of(word);
        if (key == NO_KEYWORD) continue;
        read_entry(r, key, word, line);
        return;
    }
}

/* Text that is pasted from a web page or a word processor has no-break spaces, which look like blanks. */
static void make_blanks_plain(vt_buffer *text) {
    size_t size = 0;
    for (size_t at = 0; at < text->size; at++) {
        bool is_no_break = text->data[at] == 0xC2 && text->data[at + 1] == 0xA0;
        text->data[size++] = is_no_break ? ' ' : text->data[at];
        at += is_no_break;
    }
    vt_buffer_truncate(text, size);
}

static bool read_suite(reader r, const vt_source *file) {
    size_t errors_before = r.diagnostics->errors;
    vt_buffer text = {0};
    vt_error error;
    vt_status decoded = vt_text_decode(file->bytes, &text, &error);
    if (!r.comment_at) make_blanks_plain(&text);
    r.file = (vt_source){file->name, vt_buffer_bytes(&text)};
    r.default_points = VT_POINT;
    vt_buffer_puts(&r.suite->name, file->name);
    for (r.rest = r.file.bytes; r.rest.size && !r.gave_up && !vt_diagnostics_full(r.diagnostics);)
        (r.comment_at ? read_comment : read_plain_line)(&r, vt_cut_line(&r.rest));
    close_case(&r);
    if (!r.comment_at && !r.suite->cases.count && r.diagnostics->errors == errors_before)
        MISTAKE(&r, (vt_bytes){0}, "%s", decoded == VT_OK ? "there is no case in it" : error.message);
    vt_buffer_free(&text);
    return r.diagnostics->errors == errors_before;
}

bool vt_suite_read_file(vt_suite *suite, const vt_source *file, vt_case_files files,
                        vt_diagnostics *diagnostics) {
    return read_suite((reader){.suite = suite, .files = files, .diagnostics = diagnostics}, file);
}

bool vt_suite_read_comments(vt_suite *suite, const vt_source *program, size_t (*comment_at)(vt_bytes line),
                            vt_case_files files, vt_diagnostics *diagnostics) {
    return read_suite(
        (reader){.suite = suite, .files = files, .diagnostics = diagnostics, .comment_at = comment_at},
        program);
}
