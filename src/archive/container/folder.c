/* Writes members into a folder. Every path is made safe and is opened without following links, nothing is
 * ever replaced, and no link is made that could lead outside. Memory does not grow with the members: what
 * has been made is looked up on disk, and a folder gets its time back whenever the work leaves it. */
#include "archive/container/folder.h"

#include "archive/bag/tree.h"
#include "archive/container/paths.h"
#include "base/file.h"
#include "base/names.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct vt_member_folder {
    const vt_viewing *viewing;
    int root;
    size_t longest;               /* name */
    struct timespec default_time; /* the container's */
    uint64_t folders_left, last_mark;

    int here; /* the folder in which the work is, or -1 */
    vt_buffer here_path;
    struct timespec here_time;

    vt_buffer path; /* of the present member */
    struct timespec time;
    int file;
    uint64_t file_size;

    vt_error notes;
    uint64_t notes_left_out;
};

VT_PRINTF(2, 3) static void note(vt_member_folder *self, const char *format, ...) {
    enum { ROOM_FOR_COUNT = 48 };
    vt_error line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line.message, sizeof line.message, format, arguments);
    va_end(arguments);
    size_t used = strlen(self->notes.message);
    if (used + strlen(line.message) + ROOM_FOR_COUNT > sizeof line.message)
        self->notes_left_out++;
    else
        stpcpy(stpcpy(self->notes.message + used, used ? "; " : ""), line.message);
}

static vt_quoted quote_path(const vt_buffer *path) {
    return vt_quote(vt_text_bytes(vt_buffer_text(path)));
}

static vt_status cannot_write(const vt_member_folder *self, vt_error *error) {
    int cause = errno;
    return VT_FAIL(error, VT_REFUSED, "cannot write the member %s: %s", quote_path(&self->path).text,
                   strerror(cause));
}

static bool leave(vt_member_folder *self) {
    bool dated = self->here < 0 || vt_set_modified(self->here, self->here_time);
    vt_close_quietly(self->here);
    self->here = -1;
    return dated;
}

/* Takes over the descriptor, which may be -1. */
static bool move_to(vt_member_folder *self, int folder) {
    struct stat info;
    if (folder < 0 || fstat(folder, &info) != 0 || !leave(self)) {
        vt_close_quietly(folder);
        return false;
    }
    self->here = folder;
    self->here_time = info.st_mtim;
    return true;
}

/* Sets `path` to that of a name like this one that is free here. No mark is tried twice. */
static bool find_free_path(vt_member_folder *self, const char *name, vt_buffer *path) {
    struct stat info;
    do {
        char mark[24];
        snprintf(mark, sizeof mark, "~%" PRIu64, ++self->last_mark);
        vt_buffer_truncate(path, 0);
        if (self->here_path.size) vt_buffer_printf(path, "%s/", vt_buffer_text(&self->here_path));
        vt_append_marked(path, vt_text_bytes(name), mark, self->longest);
        errno = ENOMEM;
    } while (!path->failed &&
             fstatat(self->here, vt_base_name(vt_buffer_text(path)), &info, AT_SYMLINK_NOFOLLOW) == 0);
    return errno == ENOENT;
}

/* Renames something here that is no folder. A link stays as deep as it was, and so as safe. */
static bool move_aside(vt_member_folder *self, const char *name, const char *taker) {
    vt_buffer from = {0}, to = {0};
    vt_path_join(&from, vt_buffer_text(&self->here_path), name);
    bool moved = find_free_path(self, name, &to) &&
                 renameat(self->here, name, self->here, vt_base_name(vt_buffer_text(&to))) == 0;
    if (moved)
        note(self, "%s became %s, since %s has its name", quote_path(&from).text, quote_path(&to).text,
             taker);
    vt_buffer_free(&from);
    vt_buffer_free(&to);
    return moved;
}

static vt_status step_down(vt_member_folder *self, const char *name, vt_error *error) {
    const int flags = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC;
    int folder = openat(self->here, name, flags);
    bool is_new = folder < 0;
    if (is_new) {
        bool is_free =
            errno == ENOENT || ((errno == ENOTDIR || errno == ELOOP) && move_aside(self, name, "a folder"));
        if (!self->folders_left--)
            return VT_FAIL(error, VT_LIMIT,
                           "the folders are past the limit on members; --max-output raises it");
        if (is_free && mkdirat(self->here, name, 0777) == 0) folder = openat(self->here, name, flags);
    }
    if (!move_to(self, folder)) return cannot_write(self, error);
    if (is_new) self->here_time = self->default_time;
    vt_buffer_printf(&self->here_path, "%s%s", self->here_path.size ? "/" : "", name);
    return self->here_path.failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

/* Goes to the folder that the first `size` bytes of the member's path name, and makes it if need be. */
static vt_status enter(vt_member_folder *self, size_t size, vt_error *error) {
    const char *path = vt_buffer_text(&self->path);
    size_t at = self->here_path.size;
    bool is_on_the_way = self->here >= 0 && at <= size &&
                         memcmp(path, vt_buffer_text(&self->here_path), at) == 0 &&
                         (!at || at == size || path[at] == '/');
    if (!is_on_the_way) {
        if (!leave(self) || !move_to(self, vt_open_folder(self->root, ""))) return cannot_write(self, error);
        vt_buffer_truncate(&self->here_path, 0);
        at = 0;
    }
    vt_status status = VT_OK;
    while (at < size && status == VT_OK) {
        char name[NAME_MAX + 1];
        at += path[at] == '/';
        size_t length = strcspn(path + at, "/");
        snprintf(name, sizeof name, "%.*s", (int)length, path + at);
        status = step_down(self, name, error);
        at += length;
    }
    return status;
}

static const char *own_name(const vt_member_folder *self) {
    return vt_base_name(vt_buffer_text(&self->path));
}

/* The latest member of a name keeps it, as it would if it replaced the others, and a folder always does. */
static bool clear_the_way(vt_member_folder *self) {
    struct stat info;
    if (fstatat(self->here, own_name(self), &info, AT_SYMLINK_NOFOLLOW) != 0) return errno == ENOENT;
    if (!S_ISDIR(info.st_mode)) return move_aside(self, own_name(self), "a later member");
    vt_buffer taken = self->path;
    self->path = (vt_buffer){0};
    bool found = find_free_path(self, vt_base_name(vt_buffer_text(&taken)), &self->path);
    note(self, "%s became %s, since a folder has its name", quote_path(&taken).text,
         quote_path(&self->path).text);
    vt_buffer_free(&taken);
    return found;
}

static mode_t mode_of(const vt_member *member, mode_t usual) {
    return vt_member_has(member, CONTAINER_MODE) ? (mode_t)vt_member_number(member, CONTAINER_MODE) : usual;
}

static vt_status create_file(vt_member_folder *self, mode_t mode, vt_error *error) {
    self->file = vt_create_file(self->here, own_name(self), mode);
    if (self->file < 0 && errno == EEXIST && clear_the_way(self))
        self->file = vt_create_file(self->here, own_name(self), mode);
    self->file_size = 0;
    return self->file < 0 ? cannot_write(self, error) : VT_OK;
}

/* Permissions are only taken away from those that the umask has left. */
static vt_status make_folder(vt_member_folder *self, const vt_member *member, vt_error *error) {
    vt_status status = enter(self, self->path.size, error);
    if (status != VT_OK) return status;
    self->here_time = self->time;
    struct stat info;
    if (self->path.size && fstat(self->here, &info) == 0)
        fchmod(self->here, info.st_mode & (mode_of(member, 0777) | 0700) & 0777);
    return VT_OK;
}

/* Each of these two returns NULL, or why the link was not made. */
static const char *make_symbolic_link(vt_member_folder *self, const vt_member *member) {
    size_t depth = 0;
    for (size_t i = 0; i < self->path.size; i++) depth += self->path.data[i] == '/';
    vt_bytes target = vt_member_body(member, CONTAINER_TARGET);
    if (!vt_link_stays_inside(target, depth)) return "it could lead outside the folder";
    if (!clear_the_way(self) ||
        symlinkat(vt_buffer_text(&member->bodies[CONTAINER_TARGET]), self->here, own_name(self)) != 0)
        return "the file system refuses it";
    utimensat(self->here, own_name(self), (struct timespec[]){{.tv_nsec = UTIME_OMIT}, self->time},
              AT_SYMLINK_NOFOLLOW);
    return NULL;
}

/* Only to a file, since a symbolic link would mean something else in another folder. */
static const char *make_hard_link(vt_member_folder *self, const vt_member *member) {
    vt_buffer target = {0};
    vt_member_path(vt_member_body(member, CONTAINER_TARGET), self->longest, &target);
    const char *name, *obstacle = NULL;
    struct stat original, present;
    int parent = vt_open_parent(self->root, vt_buffer_text(&target), &name);
    if (parent < 0 || fstatat(parent, name, &original, AT_SYMLINK_NOFOLLOW) != 0 ||
        !S_ISREG(original.st_mode))
        obstacle = "its target is no earlier file";
    else if (fstatat(self->here, own_name(self), &present, AT_SYMLINK_NOFOLLOW) == 0 &&
             vt_same_inode(&original, &present))
        obstacle = NULL;
    else if (!clear_the_way(self) || linkat(parent, name, self->here, own_name(self), 0) != 0)
        obstacle = "the file system refuses it";
    vt_close_quietly(parent);
    vt_buffer_free(&target);
    return obstacle;
}

static vt_status make_link(vt_member_folder *self, const vt_member *member, vt_error *error) {
    const char *obstacle =
        (member->kind == MEMBER_HARD_LINK ? make_hard_link : make_symbolic_link)(self, member);
    if (!obstacle) return VT_OK;
    vt_status status = create_file(self, 0666, error);
    note(self, "the %s %s became a file that holds its target's path, since %s", vt_member_noun(member->kind),
         quote_path(&self->path).text, obstacle);
    return status == VT_OK ? vt_member_folder_write(self, 0, vt_member_body(member, CONTAINER_TARGET), error)
                           : status;
}

/* A time with no zone is taken as universal, so that the folder is the same everywhere. */
static struct timespec time_of(const vt_member_folder *self, const vt_member *member) {
    if (vt_member_has(member, CONTAINER_MODIFIED)) return vt_member_time(member, CONTAINER_MODIFIED);
    if (!vt_member_has(member, CONTAINER_LOCAL_TIME)) return self->default_time;
    struct tm local = vt_member_local_time(member);
    return (struct timespec){.tv_sec = timegm(&local)};
}

static vt_status choose_path(vt_member_folder *self, const vt_member *member, vt_error *error) {
    vt_bytes name = vt_member_body(member, CONTAINER_NAME);
    const char *cause = vt_member_path(name, self->longest, &self->path);
    if (!self->path.size && member->kind != MEMBER_FOLDER) {
        vt_buffer stand_in = {0};
        vt_append_unpacked_name(&stand_in, self->viewing->request->name);
        vt_member_path(vt_buffer_bytes(&stand_in), self->longest, &self->path);
        vt_buffer_free(&stand_in);
        if (!self->path.size) return VT_FAIL_MEMORY(error);
    }
    if (cause)
        note(self, "%s became %s, since %s", vt_quote(name).text,
             self->path.size ? quote_path(&self->path).text : "the folder itself", cause);
    return self->path.failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

vt_status vt_member_folder_begin(vt_member_folder *self, const vt_member *member, vt_error *error) {
    if (member->kind >= MEMBER_CHARACTER_DEVICE) {
        note(self, "the %s %s is left out", vt_member_noun(member->kind),
             vt_quote(vt_member_body(member, CONTAINER_NAME)).text);
        return VT_OK;
    }
    self->time = time_of(self, member);
    vt_status status = choose_path(self, member, error);
    if (status != VT_OK) return status;
    if (member->kind == MEMBER_FOLDER) return make_folder(self, member, error);
    size_t name_start = self->path.size - strlen(own_name(self));
    status = enter(self, name_start ? name_start - 1 : 0, error);
    if (status != VT_OK) return status;
    return member->kind == MEMBER_FILE ? create_file(self, mode_of(member, 0666), error)
                                       : make_link(self, member, error);
}

vt_status vt_member_folder_write(vt_member_folder *self, uint64_t offset, vt_bytes bytes, vt_error *error) {
    if ((offset != self->file_size && lseek(self->file, (off_t)offset, SEEK_SET) < 0) ||
        !vt_write_all(self->file, bytes))
        return cannot_write(self, error);
    self->file_size = offset + bytes.size;
    return VT_OK;
}

vt_status vt_member_folder_end(vt_member_folder *self, const vt_member *member, vt_error *error) {
    int file = self->file;
    if (file < 0) return VT_OK;
    if ((member->size > self->file_size && ftruncate(file, (off_t)member->size) != 0) ||
        !vt_set_modified(file, self->time))
        return cannot_write(self, error);
    self->file = -1;
    return close(file) == 0 ? VT_OK : cannot_write(self, error);
}

vt_status vt_member_folder_open(vt_member_folder **made, const vt_viewing *viewing, uint64_t most_folders,
                                vt_error *error) {
    const vt_view_request *request = viewing->request;
    vt_member_folder *self = *made = malloc(sizeof *self);
    if (!self) return VT_FAIL_MEMORY(error);
    *self = (vt_member_folder){.viewing = viewing, .folders_left = most_folders, .here = -1, .file = -1};
    vt_status status = request->output.open_folder(request->output.context, &self->root, error);
    if (status != VT_OK) return status;
    struct stat info;
    if (fstat(request->input, &info) != 0) return VT_FAIL_ERRNO(error, "cannot read the file");
    self->default_time = info.st_mtim;
    self->longest = vt_longest_name(self->root);
    status = enter(self, 0, error);
    self->here_time = self->default_time;
    return status;
}

vt_status vt_member_folder_finish(vt_member_folder *self, vt_error *error) {
    if (self->notes_left_out)
        vt_error_set(&self->notes, "%s; and %" PRIu64 " more such changes", self->notes.message,
                     self->notes_left_out);
    if (*self->notes.message) vt_remarks_warn(self->viewing->rendering_remarks, self->notes.message);
    return leave(self) ? VT_OK : cannot_write(self, error);
}

void vt_member_folder_free(vt_member_folder *self) {
    if (!self) return;
    vt_close_quietly(self->here);
    vt_close_quietly(self->file);
    vt_buffer_free(&self->here_path);
    vt_buffer_free(&self->path);
    free(self);
}
