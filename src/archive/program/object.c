/* Builds a program of a collection on the host, for an emulator that cannot build it of its one file. Only
 * regular files of the program's own folder are read, and no link is followed. */
#include "archive/program/programs.h"

#include "alvis/format.h"
#include "archive/bag/tree.h"
#include "emulators/trial.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

enum { LARGEST_FILE = 16 << 20 };

static bool read_beside(void *folder, const char *name, vt_buffer *contents) {
    int parent = *(const int *)folder;
    struct stat info;
    if (strchr(name, '/') || fstatat(parent, name, &info, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(info.st_mode))
        return false;
    int file = openat(parent, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    bool is_read = file >= 0 && vt_read_program(file, LARGEST_FILE, contents);
    vt_close_quietly(file);
    return is_read;
}

static void list_beside(void *folder, const char *path, void (*visit)(void *visitor, const char *name),
                        void *visitor) {
    int own = *path ? -1 : openat(*(const int *)folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *entries = own >= 0 ? fdopendir(own) : NULL;
    if (!entries) {
        vt_close_quietly(own);
        return;
    }
    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries))
        visit(visitor, entry->d_name);
    closedir(entries);
}

/* A module beside it may also take the place of one of the system's. */
static bool builds_alone(const char *machine, const vt_source *source, vt_bytes object) {
    vt_program *alone = NULL;
    bool is_same =
        vt_program_build(source, 1, &(vt_program_options){.machine = machine}, &alone, NULL) == VT_OK &&
        vt_same_bytes(vt_program_object(alone), object);
    vt_program_free(alone);
    return is_same;
}

/* Signed code runs only with its key, which a collection need not hold. The code has been loaded, so it is
 * sound. */
static void put_without_signature(vt_bytes code, vt_buffer *object) {
    vt_buffer_append(object, code.data, vt_avm_get32(code.data + VT_AVM_DIRECTORY_LENGTH));
    if (!object->failed) vt_avm_put16(object->data + VT_AVM_HEADER_SECURITY, 0);
}

vt_status vt_program_make_object(const vt_format *emulator, int folder, const char *path, bool ran_alone,
                                 vt_buffer *object, vt_error *error) {
    const char *name = NULL;
    int parent = vt_open_parent(folder, path, &name);
    vt_buffer source = {0}, diagnostics = {0};
    vt_program_options options = {.machine = emulator->decoder,
                                  .diagnostics = &diagnostics,
                                  .read_file = read_beside,
                                  .read_context = &parent,
                                  .list_folder = list_beside};
    vt_program *program = NULL;
    bool is_read = parent >= 0 && read_beside(&parent, name, &source);
    const vt_source file = {name, vt_buffer_bytes(&source)};
    vt_status status = is_read ? vt_program_build(&file, 1, &options, &program, error)
                               : VT_FAIL(error, VT_REFUSED, "it cannot be read again");
    if (status != VT_OK)
        vt_trial_quote_mistake(vt_buffer_text(&diagnostics), error);
    else if (!ran_alone && strcmp(emulator->decoder, "alvis") == 0)
        put_without_signature(vt_program_object(program), object);
    else if (!ran_alone || !builds_alone(emulator->decoder, &file, vt_program_object(program)))
        vt_buffer_append(object, vt_program_object(program).data, vt_program_object(program).size);
    vt_program_free(program);
    vt_buffer_free(&source);
    vt_buffer_free(&diagnostics);
    vt_close_quietly(parent);
    return status == VT_OK && object->failed ? VT_FAIL_MEMORY(error) : status;
}
