/* Offers every machine's settings as options, reads a program's files and has the library build them. */
#include "cli/programs.h"

#include "archive/program/engine.h"
#include "base/file.h"
#include "base/names.h"
#include "catalogue/catalogue.h"
#include "cli/folder.h"
#include "cli/operands.h"

#include <dirent.h>
#include <stdlib.h>
#include <strings.h>

enum { LARGEST_SETTING_FILE = 16 << 20 };

typedef VT_ARRAY(cli_option) option_table;

static bool is_offered(const option_table *table, const char *name) {
    for (size_t i = 0; i < table->count; i++)
        if (strcmp(table->items[i].name, name) == 0) return true;
    return false;
}

static void offer_settings(option_table *table, const vt_machine_type *type, bool runs,
                           cli_choices *choices) {
    for (const vt_machine_setting *setting = type->settings; setting && setting->name; setting++)
        if (setting->help && (runs || !setting->only_for_running) && !is_offered(table, setting->name))
            VT_PUSH(*table, (cli_option){setting->name, setting->letter, CLI_SETTING, &choices->settings,
                                         setting->value_name, setting->help});
}

/* The first machine's setting of that name, as with the options. */
static const vt_machine_setting *find_setting(const char *name) {
    const vt_machine_setting *setting = NULL;
    for (const vt_machine_type *const *type = vt_machine_types; *type && !setting; type++)
        setting = vt_machine_type_setting(*type, name);
    return setting;
}

static vt_status read_text(const char *path, vt_buffer *text, vt_error *error) {
    vt_buffer raw = {0};
    vt_status status =
        vt_file_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, LARGEST_SETTING_FILE, &raw, error);
    if (status == VT_OK && (status = vt_text_decode(vt_buffer_bytes(&raw), text, error)) != VT_OK)
        vt_error_prefix(error, "%s", path);
    vt_buffer_free(&raw);
    return status;
}

/* A machine reads no files. So a setting X that takes a FILE gets its text, after X-name with its path. */
static vt_status add_setting(cli_choices *choices, vt_setting given, vt_error *error) {
    if (strcmp(given.name, "folder") == 0 && cli_folder_check(given.value, error) != VT_OK) return VT_REFUSED;
    if (given.value && strcmp(find_setting(given.name)->value_name, "FILE") == 0) {
        char name[64];
        snprintf(name, sizeof name, "%s-name", given.name);
        const vt_machine_setting *naming = find_setting(name);
        if (naming) VT_PUSH(choices->settings, (vt_setting){naming->name, given.value});
        if (!VT_PUSH(choices->texts, (vt_buffer){0})) return VT_FAIL_MEMORY(error);
        vt_buffer *text = &choices->texts.items[choices->texts.count - 1];
        vt_status status = read_text(given.value, text, error);
        if (status != VT_OK) return status;
        given.value = vt_buffer_text(text);
    }
    return VT_PUSH(choices->settings, given) ? VT_OK : VT_FAIL_MEMORY(error);
}

static int read_settings(cli_choices *choices) {
    cli_settings given = choices->settings;
    choices->settings = (cli_settings){0};
    vt_status status = VT_OK;
    vt_error error;
    for (size_t i = 0; i < given.count && status == VT_OK; i++)
        status = add_setting(choices, given.items[i], &error);
    free(given.items);
    return status == VT_OK ? CLI_CONTINUE : cli_report(status, &error);
}

/* A file that can be read only once is not looked at. */
static bool takes_arguments(const char *path) {
    struct stat info;
    if (stat(path, &info) != 0) return true;
    vt_buffer bytes = {0};
    const vt_machine_type *type = NULL;
    vt_error error;
    if (S_ISREG(info.st_mode) && vt_file_read(path, LARGEST_SETTING_FILE, &bytes, &error) == VT_OK)
        (void)vt_recognise(&(vt_source){path, vt_buffer_bytes(&bytes)}, 1, NULL, 0, &type, &error);
    vt_buffer_free(&bytes);
    return !S_ISDIR(info.st_mode) && (!type || vt_machine_type_setting(type, "arg"));
}

/* What follows -- is for the program, or is more files if its machine knows no arguments. */
static int take_rest(const cli_list *rest, cli_list *operands, cli_choices *choices) {
    bool are_arguments = rest->count && takes_arguments(operands->items[0]);
    for (size_t i = 0; i < rest->count; i++)
        if (!(are_arguments ? VT_PUSH(choices->settings, (vt_setting){"arg", rest->items[i]})
                            : VT_PUSH(*operands, rest->items[i])))
            return VT_LIMIT;
    return CLI_CONTINUE;
}

/* With --engine uvc, another --engine names the one that runs the emulator. */
static int take_engines(const cli_command *command, cli_choices *choices) {
    vt_setting *settings = choices->settings.items;
    size_t kept = 0;
    for (size_t i = 0; i < choices->settings.count; i++) {
        bool is_engine = strcmp(settings[i].name, "engine") == 0;
        bool is_uvc = is_engine && strcmp(settings[i].value, "uvc") == 0;
        if (is_engine && !is_uvc) cli_parse_engine(settings[i].value, &choices->engine);
        if (!is_uvc) settings[kept++] = settings[i];
        choices->is_emulated |= is_uvc;
    }
    choices->settings.count = kept;
    if (!choices->is_emulated) return CLI_CONTINUE;
    if (command != &cli_run) return cli_usage_error(command, "--engine uvc is only for 'vitrine run'");
    choices->settings.count = 0;
    for (size_t i = 0; i < kept; i++)
        if (strcmp(settings[i].name, "engine") != 0) settings[choices->settings.count++] = settings[i];
    return CLI_CONTINUE;
}

int cli_parse_with_machines(const cli_command *command, const cli_option *options, bool runs, int argc,
                            char **argv, size_t least, size_t most, cli_list *operands,
                            cli_choices *choices) {
    option_table table = {0};
    vt_buffer help = {0};
    vt_list_machines(&help);
    vt_buffer_puts(&help, " (default: told by content)");
    for (; options->name; options++) VT_PUSH(table, *options);
    VT_PUSH(table,
            (cli_option){"machine", 0, CLI_TEXT, (void *)&choices->machine, "NAME", vt_buffer_text(&help)});
    for (const vt_machine_type *const *type = vt_machine_types; *type; type++)
        offer_settings(&table, *type, runs, choices);
    cli_list rest = {0};
    if (runs)
        VT_PUSH(table, (cli_option){"", 0, CLI_LIST, &rest, "TEXT...", "Modula-2: the program's arguments"});
    vt_error error;
    int status = VT_PUSH(table, (cli_option){0})
                     ? cli_parse(command, table.items, argc, argv, least, most, operands)
                     : cli_report(VT_FAIL_MEMORY(&error), &error);
    const vt_machine_type *named = NULL;
    if (status == CLI_CONTINUE && choices->machine &&
        vt_machine_type_named(choices->machine, &named, &error) != VT_OK)
        status = cli_usage_error(command, "%s", error.message);
    if (status == CLI_CONTINUE) status = take_engines(command, choices);
    if (status == CLI_CONTINUE) status = take_rest(&rest, operands, choices);
    if (status == CLI_CONTINUE) status = read_settings(choices);
    free((void *)rest.items);
    free(table.items);
    vt_buffer_free(&help);
    return status;
}

void cli_choices_free(cli_choices *choices) {
    for (size_t i = 0; i < choices->texts.count; i++) vt_buffer_free(&choices->texts.items[i]);
    free(choices->texts.items);
    free(choices->settings.items);
}

static bool read_companion(void *context, const char *path, vt_buffer *contents) {
    enum { LARGEST = 16 << 20 };
    struct stat info;
    (void)context;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode) &&
           vt_file_read(path, LARGEST, contents, NULL) == VT_OK;
}

static void list_folder(void *context, const char *folder, void (*visit)(void *visitor, const char *name),
                        void *visitor) {
    (void)context;
    DIR *entries = opendir(*folder ? folder : ".");
    if (!entries) return;
    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries))
        visit(visitor, entry->d_name);
    closedir(entries);
}

void cli_lend_files(vt_program_options *options) {
    options->read_file = read_companion;
    options->list_folder = list_folder;
    options->read_in_folder = cli_folder_read;
}

typedef struct {
    const char *name;
    vt_buffer like;
} misnaming;

static void consider_name(void *context, const char *name) {
    misnaming *self = context;
    size_t size = strlen(self->name);
    if (strncasecmp(name, self->name, size) != 0) return;
    if (name[size] && (name[size] != '.' || !vt_has_extension(name, "mod"))) return;
    if (self->like.size && strcmp(name, vt_buffer_text(&self->like)) > 0) return;
    vt_buffer_truncate(&self->like, 0);
    vt_buffer_puts(&self->like, name);
}

/* A module's name is easily taken for its file's, and an argument put where the files go. */
static void advise_on_missing(const char *path, const char *first, vt_error *error) {
    misnaming wrong = {.name = vt_base_name(path)};
    vt_buffer folder = {0};
    vt_buffer_append(&folder, path, (size_t)(wrong.name - path));
    list_folder(NULL, vt_buffer_text(&folder), consider_name, &wrong);
    vt_error cause = *error;
    if (wrong.like.size && strcmp(wrong.name, vt_buffer_text(&wrong.like)) != 0)
        vt_error_set(error, "%s; did you mean %s%s?", cause.message, vt_buffer_text(&folder),
                     vt_buffer_text(&wrong.like));
    else if (path != first && vt_has_extension(first, "mod") && !vt_has_extension(path, "mod"))
        vt_error_set(error, "%s; a program's arguments go after --", cause.message);
    vt_buffer_free(&folder);
    vt_buffer_free(&wrong.like);
}

vt_status cli_read_program(const char *const *paths, size_t count, const cli_choices *choices,
                           vt_program_options options, vt_program **program, vt_error *error) {
    *program = NULL;
    cli_files files;
    vt_status status = cli_files_read(&files, paths, count, error);
    if (status != VT_OK && files.lacks) advise_on_missing(files.lacks, paths[0], error);
    options.folder = files.folder;
    cli_lend_files(&options);
    options.machine = choices->machine;
    options.settings = choices->settings.items;
    options.setting_count = choices->settings.count;
    if (status == VT_OK)
        status = vt_program_build(files.sources.items, files.sources.count, &options, program, error);
    if (status == VT_OK && choices->is_emulated)
        status =
            vt_program_emulate(*program, files.sources.items, files.sources.count, choices->engine, error);
    cli_files_free(&files);
    return status;
}

vt_status cli_build_program(const cli_list *paths, const cli_choices *choices, vt_purpose purpose,
                            FILE *listing, vt_program **program) {
    vt_buffer diagnostics = {0}, listed = {0};
    vt_program_options options = {
        .purpose = purpose, .diagnostics = &diagnostics, .listing = listing ? &listed : NULL};
    vt_error error;
    vt_status status = cli_read_program(paths->items, paths->count, choices, options, program, &error);
    if (listing) {
        fputs(vt_buffer_text(&listed), listing);
        fflush(listing);
    }
    fputs(vt_buffer_text(&diagnostics), stderr);
    if (status != VT_OK && error.message[0]) cli_report(status, &error);
    if (status == VT_OK && listing && !listed.size)
        cli_say("there is no listing of such a file; 'vitrine dis' shows its code");
    vt_buffer_free(&diagnostics);
    vt_buffer_free(&listed);
    return status;
}
