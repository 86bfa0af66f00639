/* Tells apart the versions and profiles of PDF, RTF, XML and HTML. */
#include "archive/pronom/probe.h"

#include "base/numbers.h"
#include "base/text.h"

#include <ctype.h>
#include <strings.h>

/* A profile is declared in metadata, which writers put near one end of the file. */
enum { SEARCHED = 1 << 20, NEARBY = 256 };

typedef struct {
    const char *text, *identifier;
} clue;

static const char *first_clue(vt_bytes text, const clue *clues, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (vt_mentions(text, clues[i].text)) return clues[i].identifier;
    return NULL;
}

/* The one character that an XMP property holds as an attribute or an element, or 0; *rest is what follows. */
static uint8_t xmp_value(vt_bytes *rest, const char *name) {
    while ((*rest = vt_after(*rest, vt_text_bytes(name))).size >= 3) {
        uint8_t value = rest->data[rest->data[0] == '=' ? 2 : 1];
        if ((rest->data[0] == '=' || rest->data[0] == '>') && isalnum(value)) return value;
    }
    return 0;
}

static const char *pdf_a(vt_bytes text) {
    static const clue levels[] = {
        {"1A", "fmt/95"},  {"1B", "fmt/354"},  {"2A", "fmt/476"},  {"2B", "fmt/477"},
        {"2U", "fmt/478"}, {"3A", "fmt/479"},  {"3B", "fmt/480"},  {"3U", "fmt/481"},
        {"4", "fmt/1910"}, {"4E", "fmt/1911"}, {"4F", "fmt/1912"},
    };
    vt_bytes rest = text;
    char level[3] = {(char)xmp_value(&rest, "pdfaid:part")};
    if (!*level) return NULL;
    size_t before = (size_t)vt_least(NEARBY, text.size - rest.size);
    vt_bytes near = {rest.data - before, before + (size_t)vt_least(NEARBY, rest.size)};
    level[1] = (char)xmp_value(&near, "pdfaid:conformance");
    for (size_t i = 0; i < VT_COUNT(levels); i++)
        if (strcmp(level, levels[i].text) == 0) return levels[i].identifier;
    return NULL;
}

static const char *pdf_x(vt_bytes text) {
    static const clue profiles[] = {
        {"(PDF/X-1a:2001)", "fmt/157"}, {"(PDF/X-1:2001)", "fmt/145"}, {"(PDF/X-1a:2003)", "fmt/146"},
        {"(PDF/X-2:2003)", "fmt/147"},  {"(PDF/X-3:2002)", "fmt/158"}, {"(PDF/X-3:2003)", "fmt/148"},
        {">PDF/X-4<", "fmt/488"},       {">PDF/X-4p<", "fmt/489"},
    };
    return vt_mentions(text, "GTS_PDFXVersion") ? first_clue(text, profiles, VT_COUNT(profiles)) : NULL;
}

static const char *pdf_profile(vt_bytes text) {
    const char *archival = pdf_a(text);
    return archival ? archival : pdf_x(text);
}

const char *vt_pronom_of_pdf(vt_probe *probe) {
    static const clue versions[] = {
        {"1.0", "fmt/14"}, {"1.1", "fmt/15"}, {"1.2", "fmt/16"},  {"1.3", "fmt/17"},   {"1.4", "fmt/18"},
        {"1.5", "fmt/19"}, {"1.6", "fmt/20"}, {"1.7", "fmt/276"}, {"2.0", "fmt/1129"},
    };
    const char *profile = pdf_profile(vt_probe_read(probe, 0, SEARCHED));
    uint64_t size = probe->file->size;
    if (!profile && size > SEARCHED) profile = pdf_profile(vt_probe_read(probe, size - SEARCHED, SEARCHED));
    return profile ? profile : first_clue(vt_probe_read(probe, 5, 3), versions, VT_COUNT(versions));
}

/* Like PNG, by the latest control words in use. */
const char *vt_pronom_of_rtf(vt_probe *probe) {
    static const clue later[] = {
        {"\\*\\colorschememapping", "fmt/355"},
        {"\\*\\datastore", "fmt/355"},
        {"\\*\\defchp", "fmt/355"},
        {"\\afelev", "fmt/355"},
        {"\\lsdstimax", "fmt/53"},
        {"\\stshfbi", "fmt/52"},
    };
    if (!vt_mentions(vt_probe_read(probe, 0, 64), "\\ansicpg")) return "fmt/45";
    vt_bytes text = vt_probe_read(probe, 0, SEARCHED);
    return vt_mentions(text, "\\stshfdbch") ? first_clue(text, later, VT_COUNT(later)) : "fmt/50";
}

/* From the next '<' to its '>'. Moves the text past it. */
static vt_bytes next_tag(vt_bytes *text) {
    vt_bytes start = vt_after(*text, VT_MARK("<"));
    *text = vt_after(start, VT_HAS_AT(start, 0, "!--") ? VT_MARK("-->") : VT_MARK(">"));
    return (vt_bytes){start.data, start.size - text->size};
}

static bool starts_in_any_case(vt_bytes tag, const char *text) {
    size_t length = strlen(text);
    return tag.size >= length && strncasecmp((const char *)tag.data, text, length) == 0;
}

static const char *html_version(vt_bytes doctype) {
    static const clue versions[] = {
        {"DTD XHTML 1.0", "fmt/102"}, {"DTD XHTML 1.1", "fmt/103"}, {"HTML 4.01", "fmt/100"},
        {"HTML 4.0", "fmt/99"},       {"HTML 3.2", "fmt/98"},       {"HTML 2.0", "fmt/97"},
    };
    return starts_in_any_case(doctype, "!doctype html>") ? "fmt/471"
                                                         : first_clue(doctype, versions, VT_COUNT(versions));
}

static const char *xml_dialect(vt_bytes root) {
    if (!VT_HAS_AT(root, 0, "svg") || !vt_mentions(root, "http://www.w3.org/2000/svg")) return "fmt/101";
    if (vt_mentions(root, "version=\"1.2\"")) return "fmt/413";
    return vt_mentions(root, "version=\"1.1\"") ? "fmt/92" : "fmt/91";
}

/* By the declarations and the first element. */
const char *vt_pronom_of_markup(vt_probe *probe) {
    vt_bytes text = probe->file->head;
    size_t at = VT_HAS_AT(text, 0, "\xEF\xBB\xBF") ? 3 : 0;
    bool xml = VT_HAS_AT(text, at, "<?xml version=");
    if (xml && VT_HAS_AT(text, at + 15, "1.1")) return "fmt/1776";
    xml &= VT_HAS_AT(text, at + 15, "1.0");
    while (at < text.size && isspace(text.data[at])) at++;
    if (!VT_HAS_AT(text, at, "<")) return NULL;
    vt_bytes tag = next_tag(&text);
    for (; VT_HAS_AT(tag, 0, "?") || VT_HAS_AT(tag, 0, "!"); tag = next_tag(&text))
        if (starts_in_any_case(tag, "!doctype html") && html_version(tag)) return html_version(tag);
    if (xml) return xml_dialect(tag);
    return starts_in_any_case(tag, "html>") || starts_in_any_case(tag, "html ") ? "fmt/96" : NULL;
}
