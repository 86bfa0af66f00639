/* vitrine web: writes the workbench, which the command carries, or opens it in the user's browser. */
#include "base/embedded.h"
#include "base/file.h"
#include "base/process.h"
#include "cli/cli.h"
#include "cli/output.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <unistd.h>

static vt_bytes page(void) {
#ifdef VT_HAS_WORKBENCH
    extern const vt_embedded vt_workbench_files;
    return vt_embedded_find(&vt_workbench_files, "workbench.html");
#else
    return (vt_bytes){0};
#endif
}

/* A browser keeps a page's saved work under its path, so that is the same for every release. */
static vt_status write_to_cache(vt_buffer *path, vt_error *error) {
    vt_status status = vt_folder_make_cache(path, error);
    if (status != VT_OK) return status;
    vt_buffer_puts(path, "/workbench.html");
    return path->failed ? VT_FAIL_MEMORY(error) : vt_file_write(vt_buffer_text(path), page(), error);
}

/* It is not waited for, since a browser that was not yet running ends only when it is closed. */
static bool launch(const char *program, const char *path) {
    char *const arguments[] = {(char *)program, (char *)path, NULL};
    posix_spawn_file_actions_t silence;
    pid_t process;
    if (!program || !vt_program_exists(program) || posix_spawn_file_actions_init(&silence) != 0) return false;
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        posix_spawn_file_actions_addopen(&silence, descriptor, "/dev/null", O_RDWR, 0);
    bool is_launched = posix_spawnp(&process, program, &silence, NULL, arguments, environ) == 0;
    posix_spawn_file_actions_destroy(&silence);
    return is_launched;
}

static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool open_in_browser(const char *path) {
    bool has_display = variable("DISPLAY") || variable("WAYLAND_DISPLAY");
    return launch(variable("BROWSER"), path) ||
           (has_display && (launch("xdg-open", path) || launch("sensible-browser", path)));
}

static vt_status open_page(vt_error *error) {
    vt_buffer path = {0};
    vt_status status = write_to_cache(&path, error);
    char *whole_path = status == VT_OK ? realpath(vt_buffer_text(&path), NULL) : NULL;
    if (status == VT_OK && !whole_path) status = VT_FAIL_ERRNO(error, vt_buffer_text(&path));
    if (whole_path && open_in_browser(whole_path))
        cli_say("opening %s", whole_path);
    else if (whole_path)
        cli_say("no browser could be started; open %s in one", whole_path);
    free(whole_path);
    vt_buffer_free(&path);
    return status;
}

static vt_status give_page(const char *output, vt_error *error) {
    if (!page().data)
        return VT_FAIL(error, VT_REFUSED,
                       "this vitrine was built without the workbench; build it with -DVITRINE_WEB=ON");
    return output ? cli_write_output(output, page(), error) : open_page(error);
}

static int web_main(int argc, char **argv) {
    const char *output = NULL;
    const cli_option options[] = {
        {"output", 'o', CLI_TEXT, (void *)&output, "FILE", "write the page there, and open nothing"},
        {0},
    };
    cli_list operands = {0};
    vt_error error;
    int status = cli_parse(&cli_web, options, argc, argv, 0, 0, &operands);
    if (status == CLI_CONTINUE) status = cli_report(give_page(output, &error), &error);
    free(operands.items);
    return status;
}

const cli_command cli_web = {
    .name = "web",
    .operands = "[-o FILE]",
    .summary = "Opens the workbench in a browser, or writes it as one HTML file.\n"
               "The file holds all five machines, and works from disk with no network.\n"
               "The browser is $BROWSER, or else the desktop's.",
    .example = "vitrine web -o workbench.html",
    .main = web_main,
};
