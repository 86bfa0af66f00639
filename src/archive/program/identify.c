/* Tells whether a file of a collection is a program. `run` may guess, since its user has said that the file
 * is one; here the evidence must be strong, though a program may have mistakes, and most files must be
 * dismissed by their first bytes. */
#include "archive/program/programs.h"

#include "archive/view_io.h"
#include "base/names.h"
#include "base/numbers.h"
#include "catalogue/catalogue.h"
#include "dvm/kernel_file.h"
#include "emulators/trial.h"
#include "lilith/code/boot.h"
#include "lilith/disk/image.h"
#include "machine/snapshot.h"
#include "ramm/parts.h"

#include <ctype.h>
#include <sys/stat.h>

enum {
    LARGEST_SOURCE = 4 << 20,
    LARGEST_SMALL_SOURCE = 256 << 10, /* for a machine of a few hundred cells */
    LARGEST_SNAPSHOT = 1 << 30,
    FEWEST_LINES = 3,    /* of assembly; a word or two prove nothing */
    SCORE_OF_A_LINE = 4, /* see `recognise` in machine/machine.h */
};

enum { RAMM, DVM, ALVIS, LILITH };             /* the order of vt_emulators */
enum { SOURCE, CODE, SNAPSHOT, OTHER, FORMS }; /* of a program; the fourth is XML, or a disk */

static const char *const names[VT_EMULATOR_COUNT][FORMS] = {
    [RAMM] = {"RAMM assembly", "RAMM machine language", "RAMM snapshot"},
    [DVM] = {"DVM assembly", "DVM kernel", "DVM image"},
    [ALVIS] = {"Alvis model", "Alvis code", "Alvis snapshot", "Alvis model in XML"},
    [LILITH] = {"Modula-2 source", "Lilith code", "Lilith snapshot", "Lilith disk"},
};

const vt_format *vt_emulator_for_format(const char *format_name) {
    for (size_t i = 0; i < VT_EMULATOR_COUNT; i++)
        for (size_t form = 0; form < FORMS && names[i][form]; form++)
            if (strcmp(format_name, names[i][form]) == 0) return &vt_emulators[i];
    return NULL;
}

bool vt_may_need_object(const char *format_name) {
    const char *const needy[] = {names[ALVIS][CODE], names[ALVIS][OTHER], names[LILITH][SOURCE],
                                 names[LILITH][CODE]};
    for (size_t i = 0; i < VT_COUNT(needy); i++)
        if (strcmp(format_name, needy[i]) == 0) return true;
    return false;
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
    const char *path;
} sample;

static void take_sample(sample *self, vt_bytes bytes) {
    self->file = (vt_source){"", bytes};
    self->text = vt_text_decode(bytes, &self->decoded, NULL) == VT_OK ? vt_buffer_text(&self->decoded) : NULL;
}

static const char *past_blanks(const char *text) {
    return text + strspn(text, " \t\n\f");
}

/* ---- Text ---- */

static bool is_named(const sample *whole, const char *ending) {
    return vt_has_extension(whole->path, ending);
}

/* SIZE_MAX if it is refused for another cause. */
static size_t count_mistakes(const vt_machine_type *type, const sample *whole) {
    vt_program *program = NULL;
    vt_buffer diagnostics = {0};
    vt_program_options options = {.machine = type->name, .purpose = VT_TO_TRY, .diagnostics = &diagnostics};
    bool is_built = vt_program_build(&whole->file, 1, &options, &program, NULL) == VT_OK;
    size_t count = 0;
    for (const char *at = vt_buffer_text(&diagnostics); (at = strstr(at, ": error: ")); at++) count++;
    vt_program_free(program);
    vt_buffer_free(&diagnostics);
    return is_built || count ? count : SIZE_MAX;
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

static bool is_numbers(size_t machine, const char *text) {
    const vt_source decoded = {"", vt_text_bytes(text)};
    return machine == RAMM ? vt_ramm_language_of(&decoded) == VT_RAMM_MACHINE_LANGUAGE
                           : vt_dvm_is_kernel_file(decoded.bytes);
}

static bool has_enough_lines(const char *text) {
    size_t lines = 0;
    for (; *(text = past_blanks(text)); text += strcspn(text, "\n")) lines++;
    return lines >= FEWEST_LINES;
}

/* Other computers' assembly has many of the same words, but then most of its lines are mistakes. */
static bool nearly_builds(const vt_machine_type *type, const sample *whole, unsigned score) {
    enum { MOST_MISTAKES = 20, LINES_FOR_A_MISTAKE = 3 };
    size_t most = (size_t)vt_least(score / SCORE_OF_A_LINE / LINES_FOR_A_MISTAKE, MOST_MISTAKES);
    return most && count_mistakes(type, whole) <= most;
}

static bool is_small_program(size_t machine, const vt_machine_type *type, const sample *whole,
                             unsigned score) {
    if (is_named(whole, machine == RAMM ? "ram" : "dvm")) return score >= 2 * SCORE_OF_A_LINE;
    if (is_numbers(machine, whole->text)) return score >= VT_SURELY && works(type, whole);
    return (is_named(whole, "asm") || has_enough_lines(whole->text)) && nearly_builds(type, whole, score);
}

/* Prose may start with "agent", but has no blocks of statements. */
static bool is_model(const vt_machine_type *type, const sample *whole) {
    return is_named(whole, "alv") || is_named(whole, "alvis") || strstr(whole->text, "<alvisproject") ||
           (strchr(whole->text, '{') && strchr(whole->text, ';')) || !count_mistakes(type, whole);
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

/* ---- Any file ---- */

/* Each of these gives FORMS if it is no program after all. */

static size_t form_of_text(size_t machine, const vt_machine_type *type, const sample *whole, unsigned score) {
    if (type->is_small) {
        if (!is_small_program(machine, type, whole, score)) return FORMS;
        return is_numbers(machine, whole->text) ? CODE : SOURCE;
    }
    if (machine == ALVIS) {
        if (score < VT_SURELY || !is_model(type, whole)) return FORMS;
        return *past_blanks(whole->text) == '<' ? OTHER : SOURCE;
    }
    if (score >= VT_SURELY && has_modula_heading(whole->text)) return SOURCE;
    bool has_broken_heading =
        is_named(whole, "mod") && strstr(whole->text, "MODULE") && strstr(whole->text, "BEGIN");
    return has_broken_heading && score >= SCORE_OF_A_LINE ? SOURCE : FORMS;
}

static size_t form_of_binary(size_t machine, const vt_machine_type *type, const sample *whole,
                             unsigned score) {
    const vt_source *file = &whole->file;
    if (score < VT_SURELY) return FORMS;
    if (machine != LILITH) return machine == DVM ? SNAPSHOT : CODE;
    if (file->bytes.size == VT_DISK_SIZE || vt_disk_recognise(file) >= VT_SURELY) return OTHER;
    if (vt_boot_recognise(file) >= VT_SURELY)
        return is_named(whole, "BootFile") || works(type, whole) ? CODE : FORMS;
    return is_medos_text(file->bytes) ? SOURCE : CODE;
}

static size_t form_of(size_t machine, const vt_machine_type *type, const sample *whole, unsigned score) {
    if (!score || (type->is_only_part && type->is_only_part(whole->file.bytes, whole->text))) return FORMS;
    return whole->text ? form_of_text(machine, type, whole, score)
                       : form_of_binary(machine, type, whole, score);
}

static bool is_too_large(const vt_machine_type *type, uint64_t size) {
    return size > (type->is_small ? LARGEST_SMALL_SOURCE : vt_most(LARGEST_SOURCE, type->disk_size));
}

/* Its machine's name follows the signature, the version and the name's size. */
static void identify_snapshot(const vt_specimen *file, vt_identity *identity) {
    vt_cursor in = {.bytes = file->head};
    vt_take_bytes(&in, 12);
    vt_bytes machine = vt_take_counted(&in);
    for (size_t i = 0; i < VT_EMULATOR_COUNT && file->size <= LARGEST_SNAPSHOT; i++)
        if (vt_same_bytes(machine, vt_text_bytes(vt_emulators[i].decoder)))
            *identity = (vt_identity){&vt_emulators[i], names[i][SNAPSHOT], .is_used_whole = true};
}

void vt_identify_program(const vt_specimen *file, vt_identity *identity) {
    if (vt_is_snapshot(file->head)) identify_snapshot(file, identity);
    if (vt_is_snapshot(file->head) || !file->head.size) return;
    sample whole = {.path = file->path ? file->path : ""};
    vt_buffer bytes = {0};
    bool has_name = vt_is_named_as_program(file->path);
    unsigned best = 0;
    for (size_t i = 0; i < VT_EMULATOR_COUNT && best < VT_SURELY; i++) {
        const vt_machine_type *type = NULL;
        if (vt_machine_type_named(vt_emulators[i].decoder, &type, NULL) != VT_OK) continue;
        if (is_too_large(type, file->size) || !(has_name || vt_may_be_program(type, file))) continue;
        if (!bytes.data) {
            if (!vt_read_program(file->descriptor, file->size, &bytes)) break;
            take_sample(&whole, vt_buffer_bytes(&bytes));
        }
        unsigned score = type->recognise(&whole.file, whole.text);
        size_t form = score > best ? form_of(i, type, &whole, score) : FORMS;
        if (form == FORMS) continue;
        *identity = (vt_identity){&vt_emulators[i], names[i][form], .is_used_whole = true};
        best = score;
    }
    vt_buffer_free(&whole.decoded);
    vt_buffer_free(&bytes);
}
