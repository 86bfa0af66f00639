/* Keeps compiled modules. A file is a shared library followed by the SHA-256 of it, in hexadecimal, so that a
 * damaged one is compiled again and never loaded. Its name says which module and which generator made it. */
#include "uvc/native/cache.h"

#include "base/file.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/utsname.h>
#include <unistd.h>

#define MOST_BYTES ((size_t)512 << 20) /* of all files together */
#define PREFIX "uvc-"
enum { SEAL_SIZE = 64 };

static bool is_private(const struct stat *info) {
    return info->st_uid == geteuid() && !(info->st_mode & (S_IWGRP | S_IWOTH));
}

bool vt_cache_locate(const vt_digest *module, vt_buffer *path) {
    struct stat info;
    struct utsname host;
    if (vt_folder_make_cache(path, NULL) != VT_OK || stat(vt_buffer_text(path), &info) != 0 ||
        !is_private(&info) || uname(&host) != 0)
        return false;
    vt_buffer_printf(path, "/" PREFIX "%s-" VT_NATIVE_GENERATOR "-%s.so", module->text, host.machine);
    return !path->failed;
}

static bool is_sealed(int descriptor, size_t size) {
    const uint8_t *file = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
    if (file == MAP_FAILED) return false;
    bool sealed =
        memcmp(vt_sha256((vt_bytes){file, size - SEAL_SIZE}).text, file + size - SEAL_SIZE, SEAL_SIZE) == 0;
    munmap((void *)file, size);
    return sealed;
}

bool vt_cache_holds(const char *path) {
    struct stat info;
    int descriptor = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) return false;
    bool whole = fstat(descriptor, &info) == 0 && S_ISREG(info.st_mode) && info.st_uid == geteuid() &&
                 info.st_size > SEAL_SIZE && is_sealed(descriptor, (size_t)info.st_size);
    if (whole) futimens(descriptor, NULL); /* marks it as used */
    close(descriptor);
    return whole;
}

/* Removes the file that was not used for longest if all together are too large, and says whether it did. */
static bool remove_oldest(DIR *folder) {
    struct dirent oldest = {0};
    time_t oldest_time = 0;
    uint64_t total = 0;
    rewinddir(folder);
    for (const struct dirent *entry; (entry = readdir(folder));) {
        struct stat info;
        const char *ending = strrchr(entry->d_name, '.');
        if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) != 0 || !ending || strcmp(ending, ".so") != 0 ||
            fstatat(dirfd(folder), entry->d_name, &info, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        total += (uint64_t)info.st_size;
        if (oldest.d_name[0] && info.st_mtime >= oldest_time) continue;
        memcpy(oldest.d_name, entry->d_name, strlen(entry->d_name) + 1);
        oldest_time = info.st_mtime;
    }
    return total > MOST_BYTES && unlinkat(dirfd(folder), oldest.d_name, 0) == 0;
}

static void make_room(const char *path) {
    char *name = strndup(path, (size_t)(strrchr(path, '/') - path) + 1);
    DIR *folder = name ? opendir(name) : NULL;
    while (folder && remove_oldest(folder)) continue;
    if (folder) closedir(folder);
    free(name);
}

void vt_cache_keep(const char *path, const char *library) {
    vt_buffer file = {0};
    if (vt_file_read(library, MOST_BYTES, &file, NULL) == VT_OK) {
        vt_digest seal = vt_sha256(vt_buffer_bytes(&file));
        vt_buffer_puts(&file, seal.text);
        make_room(path);
        if (!file.failed) vt_file_write(path, vt_buffer_bytes(&file), NULL);
    }
    vt_buffer_free(&file);
}
