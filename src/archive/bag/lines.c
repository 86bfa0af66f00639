/* Splits a tag file into lines, converting from the encoding that the bag declares (RFC 8493, 2.3). */
#include "archive/bag/lines.h"

#include "archive/bag/tree.h"
#include "archive/view_io.h"
#include "base/text.h"

#include <errno.h>
#include <strings.h>
#include <unistd.h>

enum { MAX_LINE = 4 << 20, MAX_MISTAKES = 10 };

static bool open_converter(const char *encoding, iconv_t *converter) {
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

bool vt_encoding_is_known(const char *encoding) {
    iconv_t converter;
    if (!*encoding || strchr(encoding, '/') || !open_converter(encoding, &converter)) return false;
    iconv_close(converter);
    return true;
}

static void give_up(vt_lines *lines, const char *kind, const char *cause, const char *detail) {
    vt_job_problem(lines->job, lines->path, kind, "%s%s", cause, detail);
    lines->broken = true;
}

/* Without a byte-order mark iconv would take this computer's order; the first character tells the file's. */
static const char *with_byte_order(const char *encoding, int input) {
    bool of_16 = strcasecmp(encoding, "UTF-16") == 0, of_32 = strcasecmp(encoding, "UTF-32") == 0;
    uint8_t first[4];
    vt_bytes start = {first, 0};
    if (!(of_16 || of_32) || !vt_read_at(input, 0, first, sizeof first, &start.size)) return encoding;
    if (vt_text_encoding_of(start).big_endian) return of_16 ? "UTF-16BE" : "UTF-32BE";
    return of_16 ? "UTF-16LE" : "UTF-32LE";
}

void vt_lines_open(vt_lines *lines, vt_job *job, int root, const char *path, const char *encoding) {
    *lines = (vt_lines){.job = job, .path = path, .encoding = encoding, .input = vt_open_file(root, path)};
    /* UTF-8 passes as it is, so that a manifest with a name in some other encoding still matches its file. */
    bool utf8 = strcasecmp(encoding, "UTF-8") == 0;
    if (lines->input < 0 || (!utf8 && !(lines->converts = open_converter(
                                            with_byte_order(encoding, lines->input), &lines->converter))))
        give_up(lines, "unreadable", strerror(errno), "");
}

static void convert(vt_lines *lines) {
    char *from = lines->raw, *to = lines->text;
    size_t room = sizeof lines->text;
    bool stuck = iconv(lines->converter, &from, &lines->raw_size, &to, &room) == (size_t)-1 &&
                 (errno == EILSEQ || (errno == EINVAL && lines->ended));
    memmove(lines->raw, from, lines->raw_size);
    lines->text_size = sizeof lines->text - room;
    if (stuck && !lines->text_size)
        give_up(lines, "malformed", "is not in the encoding that bagit.txt declares, ", lines->encoding);
}

/* False at the end of the text. */
static bool refill(vt_lines *lines) {
    lines->text_at = lines->text_size = 0;
    while (!lines->text_size && !lines->broken && (!lines->ended || lines->raw_size)) {
        size_t room = sizeof lines->raw - lines->raw_size;
        ssize_t got = read(lines->input, lines->converts ? lines->raw + lines->raw_size : lines->text, room);
        if (got < 0 && errno != EINTR) give_up(lines, "unreadable", strerror(errno), "");
        if (got < 0) continue;
        lines->ended = room && !got;
        *(lines->converts ? &lines->raw_size : &lines->text_size) += (size_t)got;
        if (lines->converts) convert(lines);
    }
    return lines->text_size > 0;
}

/* False if no line is left. */
static bool read_line(vt_lines *lines) {
    vt_buffer_truncate(&lines->line, 0);
    lines->number++;
    while (!lines->broken && (lines->text_at < lines->text_size || refill(lines))) {
        char next = lines->text[lines->text_at++];
        bool second_of_crlf = next == '\n' && lines->after_cr;
        lines->after_cr = next == '\r';
        if (second_of_crlf) continue;
        if (next == '\n' || next == '\r') return true;
        if (!next)
            give_up(lines, "malformed", "holds zero bytes, so it is not text in ", lines->encoding);
        else if (lines->line.size == MAX_LINE)
            give_up(lines, "malformed", "has a line of more than 4 MiB", "");
        vt_buffer_append(&lines->line, &next, 1);
    }
    return !lines->broken && lines->line.size;
}

char *vt_lines_next(vt_lines *lines) {
    while (read_line(lines) && !lines->line.failed) {
        char *line = (char *)lines->line.data;
        if (!line) continue;
        if (lines->number == 1 && strncmp(line, "\xEF\xBB\xBF", 3) == 0) {
            lines->had_byte_order_mark = true;
            line += 3;
        }
        if (line[strspn(line, " \t")]) return line;
    }
    return NULL;
}

void vt_lines_reject(vt_lines *lines, const char *format, ...) {
    vt_buffer cause = {0};
    va_list arguments;
    va_start(arguments, format);
    vt_buffer_vprintf(&cause, format, arguments);
    va_end(arguments);
    vt_job_problem(lines->job, lines->path, "malformed", "line %zu: %s", lines->number,
                   vt_buffer_text(&cause));
    vt_buffer_free(&cause);
    if (++lines->mistakes == MAX_MISTAKES)
        give_up(lines, "malformed", "too many mistakes; the rest is not read", "");
}

bool vt_lines_close(vt_lines *lines) {
    lines->job->out_of_memory |= lines->line.failed;
    vt_buffer_free(&lines->line);
    if (lines->converts) iconv_close(lines->converter);
    vt_close_quietly(lines->input);
    return !lines->broken;
}
