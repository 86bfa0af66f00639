/* Describes a bag by the PREMIS Data Dictionary 3.0, in the words of the Library of Congress's vocabularies.
 * Each semantic unit takes one line, which keeps the record of a large collection small and easy to search.
 */
#include "archive/bag/premis.h"

#include "archive/bag/tree.h"
#include "archive/markup.h"
#include "archive/pronom.h"
#include "archive/wording.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define UNIT(name, contents) "<" name ">" contents "</" name ">"
#define LINE(name, contents) "  " UNIT(name, contents) "\n"
#define OBJECT(category) "<object xsi:type=\"" category "\">\n"
#define ID(name, value) UNIT(name "IdentifierType", "local") UNIT(name "IdentifierValue", value)
#define OWN_ID(name, value) LINE(name "Identifier", ID(name, value))
#define LINK(name, value, role) \
    LINE("linking" name "Identifier", ID("linking" name, value) UNIT("linking" name "Role", role))
#define RELATED(type, subtype, object) \
    UNIT("relationshipType", type)     \
    UNIT("relationshipSubType", subtype) UNIT("relatedObjectIdentifier", ID("relatedObject", object))
#define RELATION(type, subtype, object) LINE("relationship", RELATED(type, subtype, object))
#define REQUIRES(environment, purpose)                                                             \
    LINE("relationship",                                                                           \
         RELATED("dependency", "requires", environment) UNIT("relatedEnvironmentPurpose", purpose) \
             UNIT("relatedEnvironmentCharacteristic", "known to work"))
#define FUNCTION(type, level) \
    LINE("environmentFunction", UNIT("environmentFunctionType", type) UNIT("environmentFunctionLevel", level))

#define MACHINE "environment/UVC"
#define VITRINE "agent/vitrine"

/* Moves the text to the end of a file. */
static bool flush(vt_premis *premis, FILE *to) {
    vt_buffer *text = &premis->text;
    if (text->failed) errno = ENOMEM;
    bool written = !text->failed && fputs(vt_buffer_text(text), to) != EOF;
    vt_buffer_truncate(text, 0);
    return written;
}

static bool remember(vt_premis_names *names, const char *name) {
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->items[i], name) == 0) return true;
    char *copy = strdup(name);
    if (copy && VT_PUSH(*names, copy)) return true;
    free(copy);
    return false;
}

static FILE *stream_of(int descriptor, const char *mode) {
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, mode);
    if (!stream) vt_close_quietly(descriptor);
    return stream;
}

/* Beside the bag and not in /tmp, which may be too small for it. NFS knows no O_TMPFILE. */
static FILE *open_nameless(int folder) {
    FILE *stream = stream_of(openat(folder, ".", O_RDWR | O_TMPFILE | O_CLOEXEC, 0600), "w+");
    return stream ? stream : tmpfile();
}

bool vt_premis_begin(vt_premis *premis, int output, int folder, const char *date) {
    *premis = (vt_premis){.out = stream_of(output, "w"), .date = date};
    if (!premis->out || !(premis->events = open_nameless(folder))) return false;
    vt_buffer *out = &premis->text;
    vt_buffer_puts(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                        "<premis version=\"3.0\" xmlns=\"http://www.loc.gov/premis/v3\"\n"
                        "  xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\"\n"
                        "  xsi:schemaLocation=\"http://www.loc.gov/premis/v3 "
                        "https://www.loc.gov/standards/premis/v3/premis-v3-0.xsd\">\n");
    vt_buffer_puts(out, OBJECT("representation") OWN_ID("object", VT_PAYLOAD) "</object>\n");
    return flush(premis, premis->out);
}

static void put_property(vt_buffer *out, const char *type, const char *value) {
    if (!value || !*value) return;
    VT_FILL(out,
            LINE("significantProperties",
                 UNIT("significantPropertiesType", "$") UNIT("significantPropertiesValue", "$")),
            type, value);
}

static void put_format(vt_buffer *out, const char *name, const char *identifier) {
    const vt_pronom *known = identifier ? vt_pronom_find(identifier) : NULL;
    VT_FILL(out, "    <format><formatDesignation>" UNIT("formatName", "$"),
            known           ? known->name
            : name && *name ? name
                            : "unknown");
    if (known && *known->version) VT_FILL(out, UNIT("formatVersion", "$"), known->version);
    vt_buffer_puts(out, "</formatDesignation>");
    if (identifier && *identifier)
        VT_FILL(out,
                UNIT("formatRegistry", UNIT("formatRegistryName", "PRONOM") UNIT("formatRegistryKey", "$")
                                           UNIT("formatRegistryRole", "identification")),
                identifier);
    vt_buffer_puts(out, "</format>\n");
}

static void put_characteristics(vt_buffer *out, uint64_t size, const char *sha256, const char *format,
                                const char *identifier) {
    vt_buffer_puts(out, "  <objectCharacteristics>\n");
    VT_FILL(out, "  " LINE("fixity", UNIT("messageDigestAlgorithm", "SHA-256") UNIT("messageDigest", "$")),
            sha256);
    VT_FILL(out, "  " LINE("size", "$"), vt_numeral_of(size).text);
    put_format(out, format, identifier);
    vt_buffer_puts(out, "  </objectCharacteristics>\n");
}

static bool has(const char *const *row, vt_views_column column) {
    return row[column] && *row[column];
}

static void put_file(vt_buffer *out, const char *id, const char *const *row, uint64_t size,
                     const char *sha256) {
    VT_FILL(out, OBJECT("file") OWN_ID("object", "$"), id);
    put_property(out, "SHA-256 of the logical view", row[VT_COLUMN_VIEW]);
    put_property(out, "contents", row[VT_COLUMN_CONTENTS]);
    put_characteristics(out, size, sha256, row[VT_COLUMN_FORMAT], row[VT_COLUMN_PRONOM]);
    VT_FILL(out, LINE("originalName", "$"), row[VT_COLUMN_PATH] + strlen(VT_PAYLOAD));
    vt_buffer_puts(out, RELATION("structural", "is included in", VT_PAYLOAD));
    if (has(row, VT_COLUMN_DECODER))
        VT_FILL(out, REQUIRES("environment/decoder/$", "render"), row[VT_COLUMN_DECODER]);
    vt_buffer_puts(out, "</object>\n");
}

static void begin_event(vt_premis *premis, const char *id, const char *type, const char *detail) {
    vt_buffer *out = &premis->text;
    VT_FILL(out, "<event>\n" OWN_ID("event", "event/$"), id);
    VT_FILL(out, LINE("eventType", "$") LINE("eventDateTime", "$"), type, premis->date);
    VT_FILL(out, LINE("eventDetailInformation", UNIT("eventDetail", "$")), detail);
}

static const char *outcome_of(const char *const *row) {
    if (has(row, VT_COLUMN_CHECKED_AGAINST)) return "success";
    return has(row, VT_COLUMN_VIEW) || strcmp(row[VT_COLUMN_RESULT], "unsupported") == 0 ? "warning" : "fail";
}

static void put_validation(vt_premis *premis, const char *id, const char *const *row) {
    vt_buffer *out = &premis->text;
    bool checked = has(row, VT_COLUMN_CHECKED_AGAINST);
    begin_event(premis, vt_numeral_of(++premis->validations).text, "validation",
                checked ? "Decoding on the UVC, compared with a reference" : "Decoding on the UVC");
    VT_FILL(out,
            LINE("eventOutcomeInformation",
                 UNIT("eventOutcome", "$") UNIT("eventOutcomeDetail", UNIT("eventOutcomeDetailNote", "$$$"))),
            outcome_of(row), row[VT_COLUMN_RESULT], has(row, VT_COLUMN_NOTE) ? ": " : "",
            row[VT_COLUMN_NOTE]);
    vt_buffer_puts(out, LINK("Agent", VITRINE, "implementer"));
    if (has(row, VT_COLUMN_DECODER))
        VT_FILL(out, LINK("Agent", "agent/decoder/$", "executing program"), row[VT_COLUMN_DECODER]);
    if (checked)
        VT_FILL(out, LINK("Agent", "agent/reference/$", "validator"), row[VT_COLUMN_CHECKED_AGAINST]);
    VT_FILL(out, LINK("Object", "$", "source") "</event>\n", id);
}

bool vt_premis_add_file(vt_premis *premis, const char *const row[VT_COLUMN_COUNT], uint64_t size,
                        const char *sha256) {
    vt_buffer id = {0}; /* the path as views.tsv spells it */
    vt_put_row(&id, &row[VT_COLUMN_PATH], 1);
    if (!id.failed) vt_buffer_truncate(&id, id.size - 1);
    premis->text.failed |= id.failed;
    put_file(&premis->text, vt_buffer_text(&id), row, size, sha256);
    bool written = flush(premis, premis->out);
    if (written && strcmp(row[VT_COLUMN_RESULT], "unknown") != 0) {
        put_validation(premis, vt_buffer_text(&id), row);
        written = flush(premis, premis->events);
    }
    vt_buffer_free(&id);
    return written && (!has(row, VT_COLUMN_CHECKED_AGAINST) ||
                       remember(&premis->libraries, row[VT_COLUMN_CHECKED_AGAINST]));
}

bool vt_premis_add_decoder(vt_premis *premis, const char *name, vt_bytes module) {
    vt_buffer *out = &premis->text;
    VT_FILL(out, OBJECT("file") OWN_ID("object", VT_DECODERS "$.uvc"), name);
    put_characteristics(out, module.size, vt_sha256(module).text, "UVC module", NULL);
    VT_FILL(out, "</object>\n" OBJECT("intellectualEntity") OWN_ID("object", "environment/decoder/$"), name);
    vt_buffer_puts(out, FUNCTION("software", "1") FUNCTION("software application", "2"));
    VT_FILL(out, LINE("environmentDesignation", UNIT("environmentName", "$ decoder for the UVC")), name);
    VT_FILL(out, RELATION("structural", "is represented by", VT_DECODERS "$.uvc"), name);
    vt_buffer_puts(out, REQUIRES(MACHINE, "run") "</object>\n");
    return flush(premis, premis->out) && remember(&premis->decoders, name);
}

static void put_machine(vt_buffer *out) {
    vt_buffer_puts(out, OBJECT("intellectualEntity") OWN_ID("object", MACHINE));
    vt_buffer_puts(out, FUNCTION("hardware", "1") FUNCTION("hardware architecture", "2"));
    VT_FILL(out,
            LINE("environmentDesignation",
                 UNIT("environmentName", "$") UNIT("environmentDesignationNote", "$")) "</object>\n",
            "Universal Virtual Computer", "Specified in uvc/README.txt; uvc/emulator.c is an emulator.");
}

static void put_events_of_all_files(vt_premis *premis) {
    static const struct {
        const char *id, *type, *detail;
    } events[] = {
        {"digests", "message digest calculation", "SHA-256 of each file as it was copied"},
        {"formats", "format identification", "By content, after the signatures of PRONOM"},
        {"bag", "information package creation", "BagIt 1.0 (RFC 8493)"},
    };
    for (size_t i = 0; i < VT_COUNT(events); i++) {
        begin_event(premis, events[i].id, events[i].type, events[i].detail);
        vt_buffer_puts(&premis->text, LINE("eventOutcomeInformation", UNIT("eventOutcome", "success")));
        vt_buffer_puts(&premis->text, LINK("Agent", VITRINE, "executing program"));
        vt_buffer_puts(&premis->text, LINK("Object", VT_PAYLOAD, "source") "</event>\n");
    }
}

static void begin_agent(vt_buffer *out, const char *kind, const char *name) {
    VT_FILL(out, "<agent>\n" OWN_ID("agent", "agent/$$"), kind, name);
    VT_FILL(out, LINE("agentName", "$") LINE("agentType", "software"), name);
}

static void put_agents(vt_premis *premis) {
    vt_buffer *out = &premis->text;
    begin_agent(out, "", "vitrine");
    VT_FILL(out, LINE("agentVersion", "$") "</agent>\n", vt_version());
    for (size_t i = 0; i < premis->decoders.count; i++) {
        const char *name = premis->decoders.items[i];
        begin_agent(out, "decoder/", name);
        VT_FILL(out, LINK("Environment", "environment/decoder/$", "is") "</agent>\n", name);
    }
    for (size_t i = 0; i < premis->libraries.count; i++) {
        begin_agent(out, "reference/", premis->libraries.items[i]);
        vt_buffer_puts(out, "</agent>\n");
    }
}

static bool copy_events(vt_premis *premis) {
    if (fseek(premis->events, 0, SEEK_SET) != 0) return false;
    char chunk[1 << 16];
    for (size_t got; (got = fread(chunk, 1, sizeof chunk, premis->events));)
        if (fwrite(chunk, 1, got, premis->out) != got) return false;
    return !ferror(premis->events);
}

bool vt_premis_end(vt_premis *premis) {
    put_machine(&premis->text);
    put_events_of_all_files(premis);
    if (!flush(premis, premis->out) || !copy_events(premis)) return false;
    put_agents(premis);
    vt_buffer_puts(&premis->text, "</premis>\n");
    if (!flush(premis, premis->out)) return false;
    FILE *out = premis->out;
    premis->out = NULL;
    return fclose(out) == 0;
}

static void forget(vt_premis_names *names) {
    for (size_t i = 0; i < names->count; i++) free(names->items[i]);
    free(names->items);
}

void vt_premis_free(vt_premis *premis) {
    if (premis->out) fclose(premis->out);
    if (premis->events) fclose(premis->events);
    forget(&premis->decoders);
    forget(&premis->libraries);
    vt_buffer_free(&premis->text);
    *premis = (vt_premis){0};
}
