/* Gives libarchive the file, or what zlib expands it to, and takes its members. */
#include "archive/container/reference.h"

#include "archive/container/reference_gzip.h"
#include "archive/view_io.h"
#include "base/shared_library.h"
#include "base/text.h"
#include "reference_files.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

// clang-format off
#define ARCHIVE_FUNCTIONS(X) \
    X(archive_version_string) X(archive_error_string) X(archive_read_new) X(archive_read_free) \
    X(archive_read_support_format_tar) X(archive_read_support_format_zip_seekable) \
    X(archive_read_support_format_zip_streamable) \
    X(archive_read_set_options) X(archive_read_set_seek_callback) X(archive_read_open) \
    X(archive_read_next_header) X(archive_read_data_block) X(archive_entry_filetype) \
    X(archive_entry_pathname) X(archive_entry_symlink) X(archive_entry_hardlink) X(archive_entry_size) \
    X(archive_entry_perm) X(archive_entry_uid) X(archive_entry_gid) X(archive_entry_uname) \
    X(archive_entry_gname) X(archive_entry_mtime_is_set) X(archive_entry_mtime) X(archive_entry_mtime_nsec) \
    X(archive_entry_rdevmajor) X(archive_entry_rdevminor)
// clang-format on
VT_SHARED_LIBRARY(libarchive, VT_LIBARCHIVE, ARCHIVE_FUNCTIONS)

const vt_container_format vt_gzip_reference = VT_AS_GZIP, vt_tar_reference = VT_AS_TAR,
                          vt_zip_reference = VT_AS_ZIP;

struct vt_container_library {
    vt_container_format format;
    int input;
    int64_t offset, size; /* in and of the file */
    vt_gunzip *gzip;
    struct archive *archive; /* NULL for plain gzip */
    locale_t locale;         /* libarchive gives names in that of its thread */
    bool has_doubts, has_begun;
    vt_bytes first;    /* of plain gzip, read for the sake of its header */
    uint64_t expanded; /* of plain gzip */
    uint8_t buffer[1 << 16];
};

static la_ssize_t give_bytes(struct archive *archive, void *context, const void **bytes) {
    (void)archive;
    vt_container_library *self = context;
    vt_bytes piece = {self->buffer, 0};
    if (self->gzip)
        piece = vt_gunzip_read(self->gzip);
    else if (!vt_read_at(self->input, (uint64_t)self->offset, self->buffer, sizeof self->buffer, &piece.size))
        return ARCHIVE_FATAL;
    self->offset += (int64_t)piece.size;
    *bytes = piece.data;
    return (la_ssize_t)piece.size;
}

static la_int64_t seek(struct archive *archive, void *context, la_int64_t offset, int whence) {
    (void)archive;
    vt_container_library *self = context;
    int64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? self->offset : self->size;
    if (offset < -base || offset > INT64_MAX - base) return ARCHIVE_FATAL;
    return self->offset = base + offset;
}

/* Where libarchive stumbles over a header, the file may only be of a variant that it lacks. Nor are bytes
 * after a member's compressed data any damage. */
static vt_status judge(vt_container_library *self, int result, bool is_in_data, vt_error *error) {
    if (self->gzip && self->gzip->status != VT_OK)
        return VT_FAIL(error, self->gzip->status, "%s", self->gzip->error.message);
    if (result == ARCHIVE_OK || result == ARCHIVE_EOF) return VT_OK;
    self->has_doubts = true;
    if (result == ARCHIVE_WARN && !is_in_data) return VT_OK;
    const char *message = libarchive.archive_error_string(self->archive);
    if (!message) message = "it gives no cause";
    bool is_damage = is_in_data && !strcasestr(message, "supported") &&
                     !strstr(message, "ZIP compressed data is wrong size");
    vt_buffer visible = {0};
    vt_text_append_visible(&visible, (vt_bytes){(const uint8_t *)message, strcspn(message, "\n")});
    vt_error_set(error, "%s", vt_buffer_text(&visible));
    vt_buffer_free(&visible);
    return is_damage ? VT_FAILED : VT_REFUSED;
}

/* The reader that goes by the central directory does not know one. */
static bool is_empty_zip(vt_container_library *self) {
    size_t got;
    return vt_read_at(self->input, 0, self->buffer, 4, &got) && got == 4 &&
           memcmp(self->buffer, "PK\5\6", 4) == 0;
}

static vt_status open_archive(vt_container_library *self, vt_error *error) {
    if (load_libarchive(error) != VT_OK) return VT_REFUSED;
    struct stat info;
    if (fstat(self->input, &info) != 0) return VT_FAIL(error, VT_REFUSED, "the file cannot be read");
    self->size = info.st_size;
    self->locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (!self->locale) return VT_FAIL(error, VT_REFUSED, "this computer lacks the locale C.UTF-8");
    if (!(self->archive = libarchive.archive_read_new()))
        return VT_FAIL(error, VT_REFUSED, "there is no memory for it");
    if (self->format == VT_AS_ZIP && is_empty_zip(self)) {
        libarchive.archive_read_support_format_zip_streamable(self->archive);
    } else if (self->format == VT_AS_ZIP) {
        libarchive.archive_read_support_format_zip_seekable(self->archive);
        libarchive.archive_read_set_seek_callback(self->archive, seek);
    } else {
        libarchive.archive_read_support_format_tar(self->archive);
        libarchive.archive_read_set_options(self->archive, "read_concatenated_archives");
    }
    return judge(self, libarchive.archive_read_open(self->archive, self, NULL, give_bytes, NULL), false,
                 error);
}

vt_status vt_container_library_open(vt_container_library **made, vt_container_format format, bool holds_tar,
                                    int input, uint64_t most, vt_error *error) {
    vt_container_library *self = *made = calloc(1, sizeof *self);
    if (!self || (format == VT_AS_GZIP && !(self->gzip = calloc(1, sizeof *self->gzip))))
        return VT_FAIL(error, VT_REFUSED, "there is no memory for it");
    self->format = format;
    self->input = input;
    if (self->gzip) vt_gunzip_open(self->gzip, input, most);
    return self->gzip && !holds_tar ? VT_OK : open_archive(self, error);
}

void vt_container_library_close(vt_container_library *self) {
    if (!self) return;
    if (self->archive) libarchive.archive_read_free(self->archive);
    if (self->locale) freelocale(self->locale);
    if (self->gzip) vt_gunzip_close(self->gzip);
    free(self->gzip);
    free(self);
}

void vt_container_library_name(const vt_container_library *self, char *name, size_t size) {
    if (self && self->gzip && self->archive)
        snprintf(name, size, "%s and zlib %s", libarchive.archive_version_string(), zlibVersion());
    else if (self && self->gzip && self->has_begun)
        snprintf(name, size, "zlib %s", zlibVersion());
    else
        snprintf(name, size, "%s",
                 self && self->archive ? libarchive.archive_version_string() : "libarchive");
}

static member_kind kind_of(struct archive_entry *entry) {
    if (libarchive.archive_entry_hardlink(entry) && !libarchive.archive_entry_size(entry))
        return MEMBER_HARD_LINK;
    switch (libarchive.archive_entry_filetype(entry)) {
    case AE_IFDIR: return MEMBER_FOLDER;
    case AE_IFLNK: return MEMBER_SYMBOLIC_LINK;
    case AE_IFCHR: return MEMBER_CHARACTER_DEVICE;
    case AE_IFBLK: return MEMBER_BLOCK_DEVICE;
    case AE_IFIFO: return MEMBER_PIPE;
    default: return MEMBER_FILE;
    }
}

static vt_library_member describe(struct archive_entry *entry) {
    const char *target = libarchive.archive_entry_hardlink(entry);
    return (vt_library_member){
        .kind = kind_of(entry),
        .name = libarchive.archive_entry_pathname(entry),
        .target = target ? target : libarchive.archive_entry_symlink(entry),
        .owner_name = libarchive.archive_entry_uname(entry),
        .group_name = libarchive.archive_entry_gname(entry),
        .modified = {libarchive.archive_entry_mtime_is_set(entry),
                     {libarchive.archive_entry_mtime(entry), libarchive.archive_entry_mtime_nsec(entry)}},
        .size = (uint64_t)libarchive.archive_entry_size(entry),
        .mode = libarchive.archive_entry_perm(entry),
        .owner = (uint64_t)libarchive.archive_entry_uid(entry),
        .group = (uint64_t)libarchive.archive_entry_gid(entry),
        .major = libarchive.archive_entry_rdevmajor(entry),
        .minor = libarchive.archive_entry_rdevminor(entry),
    };
}

static vt_status next_of_gzip(vt_container_library *self, vt_library_member *member, vt_error *error) {
    if (self->has_begun) return VT_OK;
    self->has_begun = true;
    self->first = vt_gunzip_read(self->gzip);
    time_t seconds = (time_t)self->gzip->header.time;
    *member = (vt_library_member){.kind = MEMBER_FILE,
                                  .name = (const char *)self->gzip->name,
                                  .modified = {seconds != 0, {seconds, 0}}};
    return judge(self, ARCHIVE_OK, false, error);
}

vt_status vt_container_library_next(vt_container_library *self, vt_library_member *member, vt_error *error) {
    *member = (vt_library_member){0};
    if (!self->archive) return next_of_gzip(self, member, error);
    struct archive_entry *entry;
    locale_t usual = uselocale(self->locale);
    int result = libarchive.archive_read_next_header(self->archive, &entry);
    if (result == ARCHIVE_OK || result == ARCHIVE_WARN) *member = describe(entry);
    uselocale(usual);
    return judge(self, result, false, error);
}

vt_status vt_container_library_read(vt_container_library *self, vt_bytes *bytes, uint64_t *offset,
                                    vt_error *error) {
    if (!self->archive) {
        *bytes = self->first.size ? self->first : vt_gunzip_read(self->gzip);
        self->first.size = 0;
        *offset = self->expanded;
        self->expanded += bytes->size;
        return judge(self, ARCHIVE_OK, true, error);
    }
    const void *data = NULL;
    size_t size = 0;
    la_int64_t place = 0;
    int result;
    do result = libarchive.archive_read_data_block(self->archive, &data, &size, &place);
    while (result == ARCHIVE_OK && !size);
    *bytes = (vt_bytes){data, result == ARCHIVE_OK ? size : 0};
    *offset = (uint64_t)place;
    return judge(self, result, true, error);
}

vt_status vt_container_library_finish(vt_container_library *self, vt_error *error) {
    while (self->gzip && vt_gunzip_read(self->gzip).size) continue;
    return judge(self, ARCHIVE_OK, true, error);
}

bool vt_container_library_doubts(const vt_container_library *self) {
    return self && self->has_doubts;
}
