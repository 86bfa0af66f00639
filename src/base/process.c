/* Child processes through posix_spawn, which is safe in a program with threads. */
#include "base/process.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

bool vt_program_exists(const char *name) {
    if (strchr(name, '/')) return access(name, X_OK) == 0;
    const char *folders = getenv("PATH");
    if (!folders) folders = "/bin:/usr/bin"; /* as posix_spawnp assumes */
    bool found = false;
    while (*name && *folders && !found) {
        size_t length = strcspn(folders, ":");
        vt_buffer path = {0};
        vt_buffer_printf(&path, "%.*s%s%s", (int)length, folders, length ? "/" : "", name);
        found = access(vt_buffer_text(&path), X_OK) == 0;
        vt_buffer_free(&path);
        folders += length + (folders[length] == ':');
    }
    return found;
}

/* Returns 0 or an error number. */
static int spawn(const char *const *arguments, int output, pid_t *child) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause) return cause;
    cause = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (!cause) cause = posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    if (!cause) cause = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!cause) cause = posix_spawnp(child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static void collect(int descriptor, vt_buffer *output) {
    for (;;) {
        char chunk[4096];
        ssize_t got = read(descriptor, chunk, sizeof chunk);
        if (got == 0 || (got < 0 && errno != EINTR)) return;
        if (got > 0) vt_buffer_append(output, chunk, (size_t)got);
    }
}

vt_status vt_process_run(const char *const *arguments, vt_buffer *output, vt_error *error) {
    const char *name = arguments[0];
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return VT_FAIL_ERRNO(error, name);
    pid_t child = 0;
    int cause = spawn(arguments, ends[1], &child);
    close(ends[1]);
    if (!cause) collect(ends[0], output);
    close(ends[0]);
    if (cause) return VT_FAIL(error, VT_REFUSED, "cannot run %s: %s", name, strerror(cause));
    int ending = 0;
    while (waitpid(child, &ending, 0) < 0)
        if (errno != EINTR) return VT_FAIL_ERRNO(error, name);
    if (WIFSIGNALED(ending))
        return VT_FAIL(error, VT_FAILED, "%s was ended by signal %d", name, WTERMSIG(ending));
    if (WEXITSTATUS(ending))
        return VT_FAIL(error, VT_FAILED, "%s ended with status %d", name, WEXITSTATUS(ending));
    return VT_OK;
}
