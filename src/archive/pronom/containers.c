/* Knows tar by its checksum, and tells a ZIP of files from a document that is a ZIP inside (APPNOTE, 4.3). */
#include "archive/pronom/probe.h"

#include "base/numbers.h"
#include "base/text.h"

#define ZLIB_CONST
#include <zlib.h>

const char *vt_pronom_of_tar(vt_probe *probe) {
    enum { HEADER_SIZE = 512, SUM_AT = 148, SUM_SIZE = 8 };
    const uint8_t *header = probe->file->head.data;
    if (probe->file->head.size < HEADER_SIZE) return NULL;
    long stated = 0, sum = 0, signed_sum = 0;
    size_t at = SUM_AT;
    while (at < SUM_AT + SUM_SIZE && header[at] == ' ') at++;
    for (; at < SUM_AT + SUM_SIZE && (header[at] & ~7) == '0'; at++) stated = 8 * stated + (header[at] & 7);
    if (!stated || (at < SUM_AT + SUM_SIZE && header[at] && header[at] != ' ')) return NULL;
    for (size_t i = 0; i < HEADER_SIZE; i++) {
        int byte = i >= SUM_AT && i < SUM_AT + SUM_SIZE ? ' ' : header[i];
        sum += byte;
        signed_sum += byte < 0x80 ? byte : byte - 0x100;
    }
    return stated == sum || stated == signed_sum ? "x-fmt/265" : NULL;
}

/* The members that give a document away. */
typedef enum {
    TYPES,
    MIMETYPE,
    ODF_MANIFEST,
    CONTENT,
    JAR_MANIFEST,
    KML,
    IWORK,
    ANDROID,
    TELLING_COUNT
} telling;

static const char *const telling_names[TELLING_COUNT] = {
    [TYPES] = "[Content_Types].xml",          [MIMETYPE] = "mimetype",
    [ODF_MANIFEST] = "META-INF/manifest.xml", [CONTENT] = "content.xml",
    [JAR_MANIFEST] = "META-INF/MANIFEST.MF",  [KML] = "doc.kml",
    [IWORK] = "Index/Document.iwa",           [ANDROID] = "AndroidManifest.xml",
};

enum { END_SIZE = 22, LOCATOR_SIZE = 20, ENTRY_SIZE = 46, LOCAL_SIZE = 30, STORED = 0, DEFLATED = 8 };
enum { MEMBER_START = 1 << 18 }; /* how much of a member is looked at */

typedef struct {
    bool present;
    uint64_t offset, size, method;
} member;

typedef struct {
    vt_probe *probe;
    member members[TELLING_COUNT];
    vt_buffer inflated;
} zip;

/* Where the central directory starts, or 0. */
static uint64_t find_directory(vt_probe *probe) {
    uint64_t size = probe->file->size, count = vt_least(size, LOCATOR_SIZE + END_SIZE + UINT16_MAX);
    vt_bytes tail = vt_probe_read(probe, size - count, (size_t)count);
    for (size_t end = tail.size; end >= LOCATOR_SIZE + END_SIZE; end--) {
        size_t at = end - END_SIZE;
        if (!VT_HAS_AT(tail, at, "PK\5\6")) continue;
        if (!VT_HAS_AT(tail, at - LOCATOR_SIZE, "PK\6\7")) return vt_little_at(tail, at + 16, 4);
        return vt_little_at(vt_probe_read(probe, vt_little_at(tail, at - LOCATOR_SIZE + 8, 8), 56), 48, 8);
    }
    return 0;
}

static void find_members(zip *file) {
    uint64_t at = find_directory(file->probe);
    for (size_t i = 0; i < VT_PROBE_MAX_PARTS; i++) {
        vt_bytes entry = vt_probe_read(file->probe, at, ENTRY_SIZE + 32);
        if (!VT_HAS_AT(entry, 0, "PK\1\2")) return;
        uint64_t name_size = vt_little_at(entry, 28, 2);
        for (size_t which = 0; which < TELLING_COUNT; which++) {
            vt_bytes name = vt_text_bytes(telling_names[which]);
            if (name.size == name_size && vt_has_at(entry, ENTRY_SIZE, name))
                file->members[which] = (member){true, vt_little_at(entry, 42, 4), vt_little_at(entry, 20, 4),
                                                vt_little_at(entry, 10, 2)};
        }
        at += ENTRY_SIZE + name_size + vt_little_at(entry, 30, 2) + vt_little_at(entry, 32, 2);
    }
}

static vt_bytes inflate_start(vt_bytes packed, vt_buffer *out) {
    vt_buffer_truncate(out, 0);
    z_stream stream = {.next_in = packed.data,
                       .avail_in = (uInt)packed.size,
                       .next_out = vt_buffer_extend(out, MEMBER_START),
                       .avail_out = MEMBER_START};
    if (out->failed || inflateInit2(&stream, -MAX_WBITS) != Z_OK) return (vt_bytes){0};
    inflate(&stream, Z_SYNC_FLUSH); /* whatever it gave before a fault will do */
    inflateEnd(&stream);
    return (vt_bytes){out->data, stream.total_out};
}

/* Empty if the member is absent or cannot be read. */
static vt_bytes start_of(zip *file, telling which) {
    const member *wanted = &file->members[which];
    vt_bytes local = vt_probe_read(file->probe, wanted->offset, LOCAL_SIZE);
    if (!wanted->present || !VT_HAS_AT(local, 0, "PK\3\4")) return (vt_bytes){0};
    uint64_t at = wanted->offset + LOCAL_SIZE + vt_little_at(local, 26, 2) + vt_little_at(local, 28, 2);
    vt_bytes packed = vt_probe_read(file->probe, at, (size_t)vt_least(wanted->size, MEMBER_START));
    if (wanted->method == DEFLATED) return inflate_start(packed, &file->inflated);
    return wanted->method == STORED ? packed : (vt_bytes){0};
}

static const char *office_open_xml(vt_bytes types) {
    static const struct {
        const char *main_part, *identifier;
    } kinds[] = {
        {"wordprocessingml.document.main+xml", "fmt/412"},
        {"wordprocessingml.template.main+xml", "fmt/597"},
        {"ms-word.document.macroEnabled.main+xml", "fmt/523"},
        {"ms-word.template.macroEnabledTemplate.main+xml", "fmt/599"},
        {"spreadsheetml.sheet.main+xml", "fmt/214"},
        {"spreadsheetml.template.main+xml", "fmt/598"},
        {"ms-excel.sheet.macroEnabled.main+xml", "fmt/445"},
        {"ms-excel.sheet.binary.macroEnabled.main", "fmt/595"},
        {"presentationml.presentation.main+xml", "fmt/215"},
        {"presentationml.slideshow.main+xml", "fmt/629"},
        {"presentationml.template.main+xml", "fmt/631"},
        {"ms-powerpoint.presentation.macroEnabled.main+xml", "fmt/487"},
        {"ms-visio.drawing.main+xml", "fmt/924"},
    };
    for (size_t i = 0; i < VT_COUNT(kinds); i++)
        if (vt_mentions(types, kinds[i].main_part)) return kinds[i].identifier;
    return NULL;
}

static const char *open_document(zip *file, vt_bytes subtype) {
    static const struct {
        const char *subtype, *versions[4]; /* 1.0 to 1.3 */
    } kinds[] = {
        {"text", {"fmt/136", "fmt/290", "fmt/291", "fmt/1756"}},
        {"spreadsheet", {"fmt/137", "fmt/294", "fmt/295", "fmt/1755"}},
        {"presentation", {"fmt/138", "fmt/292", "fmt/293", "fmt/1754"}},
        {"graphics", {"fmt/139", "fmt/296", "fmt/297", "fmt/1753"}},
        {"base", {"fmt/140", "fmt/444", "fmt/424", "fmt/1752"}},
    };
    for (size_t i = 0; i < VT_COUNT(kinds); i++) {
        if (!vt_has_at(subtype, 0, vt_text_bytes(kinds[i].subtype))) continue;
        vt_bytes root = vt_after(start_of(file, CONTENT), VT_MARK("office:document-content"));
        vt_bytes version = vt_after(root, VT_MARK("office:version="));
        if (root.data && !version.data) return kinds[i].versions[1]; /* since 1.2 it must be stated */
        uint64_t minor = vt_little_at(version, 3, 1) - '0';
        return VT_HAS_AT(version, 1, "1.") && minor < 4 ? kinds[i].versions[minor] : NULL;
    }
    return NULL;
}

/* A document of a kind that is not in the tables keeps the identifier of ZIP. */
static const char *document_in(zip *file, bool *is_document) {
    *is_document = true;
    if (file->members[TYPES].present) return office_open_xml(start_of(file, TYPES));
    vt_bytes type = start_of(file, MIMETYPE);
    if (VT_HAS_AT(type, 0, "application/epub+zip")) return "fmt/483";
    bool states_type = vt_mentions(type, "/") && file->members[MIMETYPE].offset == 0;
    vt_bytes subtype =
        vt_after(type.size ? type : start_of(file, ODF_MANIFEST), VT_MARK("vnd.oasis.opendocument."));
    if (subtype.data) return open_document(file, subtype);
    if (states_type || file->members[IWORK].present || file->members[ANDROID].present) return NULL;
    if (vt_mentions(start_of(file, JAR_MANIFEST), "Manifest-Version:")) return "x-fmt/412";
    if (vt_mentions(start_of(file, KML), "kml xmlns=")) return "fmt/724";
    *is_document = false;
    return NULL;
}

const char *vt_pronom_of_zip(vt_probe *probe) {
    zip file = {.probe = probe};
    find_members(&file);
    const char *document = document_in(&file, &probe->is_document);
    vt_buffer_free(&file.inflated);
    return document ? document : "x-fmt/263";
}
