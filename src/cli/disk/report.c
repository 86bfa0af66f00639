/* vitrine disk ls and check: report on an image, to a person or as JSON. */
#include "cli/disk/disk.h"

#include "base/amounts.h"
#include "base/text.h"

#include <jansson.h>
#include <stdlib.h>

typedef struct {
    char text[32];
} time_text;

static time_text time_as_text(vt_disk_time time, char separator) {
    time_text result;
    snprintf(result.text, sizeof result.text, "%d-%02d-%02d%c%02d:%02d", vt_disk_year(time),
             time.day / 32 % 16, time.day % 32, separator, time.minute / 60, time.minute % 60);
    return result;
}

/* Takes over the value. */
static vt_status print_json(json_t *value, vt_error *error) {
    if (!value) return VT_FAIL_MEMORY(error);
    json_dumpf(value, stdout, JSON_ENSURE_ASCII | JSON_INDENT(2));
    putchar('\n');
    json_decref(value);
    return VT_OK;
}

static json_t *file_as_json(const vt_disk_file *file) {
    vt_buffer name = {0};
    vt_text_append_visible(&name, vt_text_bytes(file->name));
    json_t *value =
        json_pack("{ss si si ss ss sb sb}", "name", vt_buffer_text(&name), "size", (int)file->size, "number",
                  (int)file->number, "created", time_as_text(file->created, 'T').text, "modified",
                  time_as_text(file->modified, 'T').text, "protected", file->is_protected, "system",
                  file->number < VT_DISK_SYSTEM_FILES);
    vt_buffer_free(&name);
    return value;
}

static vt_status list_as_json(const cli_disk_selection *files, vt_disk_room room, vt_error *error) {
    json_t *list = json_array();
    for (size_t i = 0; i < files->count; i++) json_array_append_new(list, file_as_json(&files->items[i]));
    return print_json(json_pack("{so si si}", "files", list, "free_entries", (int)room.entries, "free_bytes",
                                (int)room.pages * VT_DISK_PAGE_SIZE),
                      error);
}

static void list_as_table(const cli_disk_selection *files, vt_disk_room room) {
    for (const vt_disk_file *file = files->items; file < files->items + files->count; file++)
        cli_print_line(stdout, "%-*s %6zu  %s%s", VT_DISK_NAME_SIZE, file->name, file->size,
                       time_as_text(file->modified, ' ').text,
                       file->number < VT_DISK_SYSTEM_FILES ? "  system"
                       : file->is_protected                ? "  protected"
                                                           : "");
    printf("%zu file%s; room for %u more and %u bytes\n", files->count, vt_plural(files->count), room.entries,
           room.pages * VT_DISK_PAGE_SIZE);
}

static int list(const char *path, const uint8_t *image, const char *const *patterns, size_t count,
                bool json) {
    static const char *const everything[] = {"*"};
    vt_status soundness = cli_disk_warn(path, image);
    vt_error error;
    cli_disk_selection files;
    vt_status status =
        cli_disk_select(path, image, count ? patterns : everything, count ? count : 1, NULL, &files, &error);
    if (status != VT_OK && !count) return (int)soundness;
    if (status == VT_OK && json) status = list_as_json(&files, vt_disk_free_room(image), &error);
    if (status == VT_OK && !json) list_as_table(&files, vt_disk_free_room(image));
    return status == VT_OK ? (int)soundness : cli_report(status, &error);
}

static json_t *lines_as_json(const char *text) {
    json_t *lines = json_array();
    for (const char *end = strchr(text, '\n'); end; text = end + 1, end = strchr(text, '\n'))
        json_array_append_new(lines, json_stringn(text, (size_t)(end - text)));
    return lines;
}

static int check(const char *path, const uint8_t *image, bool json) {
    vt_error error;
    vt_buffer problems = {0};
    vt_status soundness = vt_disk_check(image, &problems, NULL),
              status = problems.failed ? VT_FAIL_MEMORY(&error) : VT_OK;
    const char *text = vt_buffer_text(&problems);
    if (status == VT_OK && json)
        status = print_json(
            json_pack("{sb so}", "consistent", soundness == VT_OK, "problems", lines_as_json(text)), &error);
    for (const char *end = strchr(text, '\n'); !json && end; text = end + 1, end = strchr(text, '\n'))
        cli_print_line(stdout, "%s: %.*s", path, (int)(end - text), text);
    if (!json && soundness == VT_OK) cli_print_line(stdout, "%s: consistent", path);
    vt_buffer_free(&problems);
    return status == VT_OK ? (int)soundness : cli_report(status, &error);
}

static int report(const cli_command *command, size_t most, int argc, char **argv) {
    bool json = false;
    const cli_option options[] = {{"json", 0, CLI_FLAG, &json, NULL, "print the report as JSON"}, {0}};
    cli_list operands = {0};
    vt_buffer image = {0};
    vt_error error;
    int status = cli_parse(command, options, argc, argv, 1, most, &operands);
    if (status == CLI_CONTINUE) {
        const char *path = operands.items[0];
        status = cli_report(cli_disk_read(path, &image, &error), &error);
        if (status == VT_OK)
            status = command == &cli_disk_ls
                         ? list(path, image.data, operands.items + 1, operands.count - 1, json)
                         : check(path, image.data, json);
    }
    vt_buffer_free(&image);
    free((void *)operands.items);
    return status;
}

static int ls_main(int argc, char **argv) {
    return report(&cli_disk_ls, SIZE_MAX, argc, argv);
}

static int check_main(int argc, char **argv) {
    return report(&cli_disk_check, 1, argc, argv);
}

const cli_command cli_disk_ls = {
    .name = "disk ls",
    .operands = "IMAGE [PATTERN]...",
    .summary = "Lists the files, with their sizes and dates.\n"
               "A pattern has *, ? and [...] as in the shell, so put it in quotes.",
    .example = "vitrine disk ls work.img '*.MOD'",
    .main = ls_main,
};

const cli_command cli_disk_check = {
    .name = "disk check",
    .operands = "IMAGE",
    .summary = "Names every inconsistency in the directories.\n"
               "The exit status is 1 if there is one. The image is never changed.",
    .example = "vitrine disk check work.img",
    .main = check_main,
};
