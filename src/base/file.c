/* Whole files and scratch folders on POSIX. */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void vt_error_errno(vt_error *error, const char *path) {
    vt_error_set(error, "%s", strerror(errno));
    vt_error_prefix(error, "%s", path);
}

static vt_status read_rest(int descriptor, const char *path, size_t max_size, vt_buffer *contents,
                           vt_error *error) {
    struct stat info;
    bool too_large =
        fstat(descriptor, &info) == 0 && S_ISREG(info.st_mode) && (uint64_t)info.st_size > max_size;
    for (size_t total = 0; !too_large; too_large = total > max_size) {
        uint8_t chunk[1 << 16];
        ssize_t got = read(descriptor, chunk, sizeof chunk);
        if (got < 0 && errno == EINTR) continue;
        if (got < 0) return VT_FAIL_ERRNO(error, path);
        vt_buffer_append(contents, chunk, (size_t)got);
        if (contents->failed) return VT_FAIL_MEMORY(error);
        if (got == 0) return VT_OK;
        total += (size_t)got;
    }
    return VT_FAIL(error, VT_LIMIT, "%s: larger than the limit of %zu bytes", path, max_size);
}

vt_status vt_file_read(const char *path, size_t max_size, vt_buffer *contents, vt_error *error) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return VT_FAIL_ERRNO(error, path);
    vt_status status = read_rest(descriptor, path, max_size, contents, error);
    close(descriptor);
    return status;
}

bool vt_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && vt_same_inode(&first, &second);
}

bool vt_write_all(int descriptor, vt_bytes bytes) {
    for (size_t done = 0; done < bytes.size;) {
        ssize_t wrote = write(descriptor, bytes.data + done, bytes.size - done);
        if (wrote < 0 && errno != EINTR) return false;
        if (wrote > 0) done += (size_t)wrote;
    }
    return true;
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Takes a name beside draft->path, for a new file or, if `unnamed` is not -1, for that open one. Returns its
 * descriptor. The name is short, since the final one may be as long as names can be. */
static int name_beside(vt_draft *draft, int unnamed) {
    const char *path = vt_buffer_text(&draft->path);
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", unnamed);
    for (unsigned attempt = 0; attempt < 10000; attempt++) {
        vt_buffer_truncate(&draft->draft_path, 0);
        vt_buffer_printf(&draft->draft_path, "%.*s.vitrine-%ld-%u", folder_length(path), path, (long)getpid(),
                         attempt);
        const char *name = vt_buffer_text(&draft->draft_path);
        int descriptor = unnamed < 0 ? open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : unnamed;
        if (unnamed >= 0 && linkat(AT_FDCWD, link, AT_FDCWD, name, AT_SYMLINK_FOLLOW) != 0) descriptor = -1;
        if (descriptor >= 0) return descriptor;
        if (errno != EEXIST) break;
    }
    vt_buffer_truncate(&draft->draft_path, 0);
    return -1;
}

/* Where the system allows, the file has no name at first, so that a killed process leaves nothing. */
static int create_beside(vt_draft *draft) {
    const char *path = vt_buffer_text(&draft->path);
    vt_buffer folder = {0};
    vt_buffer_printf(&folder, "%.*s.", folder_length(path), path);
    int descriptor = access("/proc/self/fd", F_OK) == 0
                         ? open(vt_buffer_text(&folder), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666)
                         : -1;
    vt_buffer_free(&folder);
    draft->is_unnamed = descriptor >= 0;
    return draft->is_unnamed ? descriptor : name_beside(draft, -1);
}

vt_status vt_draft_open(vt_draft *draft, const char *path, vt_error *error) {
    *draft = (vt_draft){0};
    struct stat info;
    bool exists = stat(path, &info) == 0;
    bool in_place = exists && !S_ISREG(info.st_mode);
    char *resolved =
        exists && !in_place ? realpath(path, NULL) : NULL; /* replace the file, not a link to it */
    vt_buffer_puts(&draft->path, resolved ? resolved : path);
    free(resolved);
    draft->descriptor = in_place ? open(path, O_WRONLY | O_CLOEXEC) : create_beside(draft);
    if (draft->descriptor >= 0) return VT_OK;
    vt_error_errno(error, path);
    vt_buffer_free(&draft->path);
    vt_buffer_free(&draft->draft_path);
    return VT_REFUSED;
}

vt_status vt_draft_close(vt_draft *draft, vt_status status, vt_error *error) {
    const char *path = vt_buffer_text(&draft->path);
    if (draft->is_unnamed && status == VT_OK && name_beside(draft, draft->descriptor) < 0)
        status = VT_FAIL_ERRNO(error, path);
    const char *draft_path = vt_buffer_text(&draft->draft_path);
    if (close(draft->descriptor) != 0 && status == VT_OK) status = VT_FAIL_ERRNO(error, path);
    if (*draft_path && status == VT_OK && rename(draft_path, path) != 0) status = VT_FAIL_ERRNO(error, path);
    if (*draft_path && status != VT_OK) unlink(draft_path);
    vt_buffer_free(&draft->path);
    vt_buffer_free(&draft->draft_path);
    return status;
}

vt_status vt_file_write(const char *path, vt_bytes bytes, vt_error *error) {
    vt_draft draft;
    vt_status status = vt_draft_open(&draft, path, error);
    if (status != VT_OK) return status;
    if (!vt_write_all(draft.descriptor, bytes)) status = VT_FAIL_ERRNO(error, path);
    return vt_draft_close(&draft, status, error);
}

vt_status vt_folder_make(const char *path, unsigned mode, vt_error *error) {
    char *partial = strdup(path);
    if (!partial) return VT_FAIL_MEMORY(error);
    vt_status status = VT_OK;
    size_t length = strlen(path);
    for (size_t end = 1; end <= length && status == VT_OK; end++) {
        if (end < length && path[end] != '/') continue;
        partial[end] = 0;
        if (mkdir(partial, (mode_t)mode) != 0 && errno != EEXIST) status = VT_FAIL_ERRNO(error, partial);
        partial[end] = path[end];
    }
    free(partial);
    return status;
}

static bool folder_from(const char *variable, const char *below, vt_buffer *path) {
    const char *value = getenv(variable);
    if (value && *value) vt_buffer_printf(path, "%s%s", value, below);
    return path->size;
}

vt_status vt_folder_make_cache(vt_buffer *path, vt_error *error) {
    bool named = folder_from("VITRINE_CACHE", "", path) || folder_from("XDG_CACHE_HOME", "/vitrine", path) ||
                 folder_from("HOME", "/.cache/vitrine", path);
    if (!named) return VT_FAIL(error, VT_REFUSED, "there is no folder for a cache, since HOME is not set");
    return vt_folder_make(vt_buffer_text(path), 0700, error);
}

vt_status vt_folder_make_scratch(vt_buffer *path, vt_error *error) {
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent) parent = "/tmp";
    vt_buffer_printf(path, "%s/vitrine-XXXXXX", parent);
    if (path->failed) return VT_FAIL_MEMORY(error);
    return mkdtemp((char *)path->data) ? VT_OK : VT_FAIL_ERRNO(error, parent);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
    (void)info, (void)kind, (void)place;
    (void)remove(path);
    return 0;
}

void vt_folder_remove(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}
