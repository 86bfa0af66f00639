/* Tells whether a file of a collection is a program. `run` may guess, since its user has said that the file
 * is one; here the machine must be sure, and most files must be dismissed by their first bytes. */
#include "archive/program/programs.h"

#include "archive/view_io.h"
#include "base/names.h"
#include "catalogue/catalogue.h"
#include "emulators/trial.h"
#include "machine/snapshot.h"

#include <ctype.h>
#include <sys/stat.h>

enum {
    LARGEST_SOURCE = 4 << 20,
    LARGEST_SMALL_SOURCE = 256 << 10, /* for a machine of a few hundred cells */
    LARGEST_SNAPSHOT = 1 << 30,
    FEWEST_LINES = 3, /* of assembly; a word or two prove nothing */
};

static const char modula_source[] = "Modula-2 source", lilith_code[] = "Lilith code",
                  alvis_xml[] = "Alvis model in XML";

/* By machine, in the order of vt_emulators. */
static const struct {
    const char *source, *code, *snapshot;
} names[VT_EMULATOR_COUNT] = {
    {"RAMM assembly", "RAMM machine language", "RAMM snapshot"},
    {"DVM assembly", "DVM kernel", "DVM image"},
    {"Alvis model", "Alvis code", "Alvis snapshot"},
    {modula_source, lilith_code, "Lilith snapshot"},
};

const vt_format *vt_emulator_needing_object(const char *format_name) {
    if (strcmp(format_name, modula_source) == 0 || strcmp(format_name, lilith_code) == 0)
        return vt_emulator_of("lilith");
    return strcmp(format_name, alvis_xml) == 0 ? vt_emulator_of("alvis") : NULL;
}

bool vt_read_program(int descriptor, uint64_t most, vt_buffer *bytes) {
    struct stat info;
    if (fstat(descriptor, &info) != 0 || (uint64_t)info.st_size > most) return false;
    size_t size = (size_t)info.st_size, got = 0;
    uint8_t *room = vt_buffer_extend(bytes, size);
    return room && vt_read_at(descriptor, 0, room, size, &got) && got == size;
}

/* A whole file. It has no name, so that only its content counts. */
typedef struct {
    vt_source file;
    vt_buffer decoded;
    const char *text; /* NULL if it is binary */
} sample;

static void take_sample(sample *self, vt_bytes bytes) {
    self->file = (vt_source){"", bytes};
    self->text = vt_text_decode(bytes, &self->decoded, NULL) == VT_OK ? vt_buffer_text(&self->decoded) : NULL;
}

static const char *past_blanks(const char *text) {
    return text + strspn(text, " \t\n\f");
}

/* ---- Text ---- */

static bool builds(const vt_machine_type *type, const sample *whole) {
    vt_program *program = NULL;
    vt_program_options options = {.machine = type->name, .purpose = VT_TO_TRY};
    bool is_built = vt_program_build(&whole->file, 1, &options, &program, NULL) == VT_OK;
    vt_program_free(program);
    return is_built;
}

static void note_success(void *successes, uint32_t type, vt_bytes body) {
    *(int *)successes += (type == RUN_OUTPUT && body.size) || (type == RUN_STATUS && !vt_get_number(body, 0));
}

/* Many a table of numbers can be loaded, but hardly one by chance prints something and then halts. */
static bool works(const vt_machine_type *type, const sample *whole) {
    int successes = 0;
    vt_error error;
    return vt_trial_run(type->name, whole->file.bytes, &(vt_view_sink){&successes, note_success}, &error) ==
               VT_OK &&
           successes == 2;
}

static bool is_numbers(const char *text) {
    text = past_blanks(text);
    return isdigit((unsigned char)*text) || *text == '-' || *text == '?';
}

static bool has_enough_lines(const char *text) {
    size_t lines = 0;
    for (; *(text = past_blanks(text)); text += strcspn(text, "\n")) lines++;
    return lines >= FEWEST_LINES;
}

static bool is_small_program(const vt_machine_type *type, const sample *whole, const char *path) {
    bool is_named = path && (vt_has_extension(path, "ram") || vt_has_extension(path, "dvm"));
    bool is_evident = is_named || (!is_numbers(whole->text) && has_enough_lines(whole->text));
    return is_evident ? builds(type, whole) : works(type, whole);
}

/* Fortran has modules too, but no semicolon after their names. */
static bool has_modula_heading(const char *text) {
    for (const char *word = text; (word = strstr(word, "MODULE")); word++) {
        const char *rest = past_blanks(word + strlen("MODULE"));
        while (isalnum((unsigned char)*rest) || *rest == '_') rest++;
        rest = past_blanks(rest);
        if (*rest == ';' || *rest == '[' || strncmp(rest, "(*", 2) == 0) return true;
    }
    return false;
}

/* Its line ends are control characters. Code has a zero among its first bytes. */
static bool is_medos_text(vt_bytes file) {
    enum { FIRST_BYTES = 16 };
    return file.size >= FIRST_BYTES && !memchr(file.data, 0, FIRST_BYTES);
}

/* NULL if it is no program after all. */
static const char *name_of_text(size_t index, const vt_machine_type *type, const sample *whole,
                                const char *path) {
    if (type->disk) return has_modula_heading(whole->text) ? modula_source : NULL;
    if (!type->is_small) {
        if (!builds(type, whole)) return NULL;
        return *past_blanks(whole->text) == '<' ? alvis_xml : names[index].source;
    }
    if (!is_small_program(type, whole, path)) return NULL;
    return is_numbers(whole->text) ? names[index].code : names[index].source;
}

/* ---- Any file ---- */

static const char *name_of(size_t index, const vt_machine_type *type, const sample *whole, const char *path) {
    if (type->recognise(&whole->file, whole->text) < VT_SURELY) return NULL;
    if (type->is_only_part && type->is_only_part(whole->file.bytes, whole->text)) return NULL;
    if (whole->text) return name_of_text(index, type, whole, path);
    if (type->disk && whole->file.bytes.size == type->disk_size) return "Lilith disk";
    if (type->disk && is_medos_text(whole->file.bytes)) return modula_source;
    return type->write_image ? names[index].snapshot : names[index].code;
}

static bool is_too_large(const vt_machine_type *type, uint64_t size) {
    return size != type->disk_size && size > (type->is_small ? LARGEST_SMALL_SOURCE : LARGEST_SOURCE);
}

/* Its machine's name follows the signature, the version and the name's size. */
static void identify_snapshot(const vt_specimen *file, vt_identity *identity) {
    vt_cursor in = {.bytes = file->head};
    vt_take_bytes(&in, 12);
    vt_bytes machine = vt_take_counted(&in);
    for (size_t i = 0; i < VT_EMULATOR_COUNT && file->size <= LARGEST_SNAPSHOT; i++)
        if (vt_same_bytes(machine, vt_text_bytes(vt_emulators[i].decoder)))
            *identity = (vt_identity){&vt_emulators[i], names[i].snapshot, .is_used_whole = true};
}

void vt_identify_program(const vt_specimen *file, vt_identity *identity) {
    if (vt_is_snapshot(file->head)) identify_snapshot(file, identity);
    if (vt_is_snapshot(file->head) || !file->head.size) return;
    sample whole = {0};
    vt_buffer bytes = {0};
    bool is_named = vt_is_named_as_program(file->path);
    for (size_t i = 0; i < VT_EMULATOR_COUNT && !identity->format; i++) {
        const vt_machine_type *type = NULL;
        if (vt_machine_type_named(vt_emulators[i].decoder, &type, NULL) != VT_OK) continue;
        if (is_too_large(type, file->size) || !(is_named || vt_may_be_program(type, file))) continue;
        if (!bytes.data) {
            if (!vt_read_program(file->descriptor, file->size, &bytes)) break;
            take_sample(&whole, vt_buffer_bytes(&bytes));
        }
        const char *name = name_of(i, type, &whole, file->path);
        if (name) *identity = (vt_identity){&vt_emulators[i], name, .is_used_whole = true};
    }
    vt_buffer_free(&whole.decoded);
    vt_buffer_free(&bytes);
}
