/* Takes the place of the C library's calls on descriptors. An input stays in the browser, and is read a piece
 * at a time, so it may be larger than the memory. */
#include "web/uvc/descriptors.h"

#include "base/file.h"
#include "base/numbers.h"
#include "web/uvc/host.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_DESCRIPTOR = 16, LARGEST_OUTPUT = 1 << 30 };

typedef struct {
    enum { CLOSED, INPUT, OUTPUT } use;
    size_t index;
    uint64_t size, position, bytes_read;
    vt_buffer written;
} open_file;

static open_file files[8];

static int fail(int cause) {
    errno = cause;
    return -1;
}

static int add(open_file file) {
    for (size_t i = 0; i < VT_COUNT(files); i++) {
        if (files[i].use != CLOSED) continue;
        files[i] = file;
        return FIRST_DESCRIPTOR + (int)i;
    }
    return fail(EMFILE);
}

static open_file *find(int descriptor) {
    size_t i = (size_t)descriptor - FIRST_DESCRIPTOR;
    return i < VT_COUNT(files) && files[i].use != CLOSED ? &files[i] : NULL;
}

int vt_web_open_input(size_t file) {
    uint64_t size = vt_request_whole(vt_request_item("files", file, "file.size"), 0);
    return add((open_file){.use = INPUT, .index = file, .size = size});
}

int vt_web_open_output(void) {
    return add((open_file){.use = OUTPUT});
}

vt_bytes vt_web_written(int descriptor) {
    const open_file *file = find(descriptor);
    return file ? vt_buffer_bytes(&file->written) : (vt_bytes){0};
}

double vt_web_share_read(int descriptor) {
    const open_file *file = find(descriptor);
    return file && file->size ? (double)vt_least(file->bytes_read, file->size) / (double)file->size : 0;
}

void vt_web_forget_reading(int descriptor) {
    open_file *file = find(descriptor);
    if (file) file->bytes_read = 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved */

ssize_t pread(int descriptor, void *into, size_t capacity, off_t offset) {
    open_file *file = find(descriptor);
    if (!file || file->use != INPUT) return fail(EBADF);
    if ((uint64_t)offset >= file->size) return 0;
    int count = vt_page_read(file->index, (double)offset, into, capacity);
    if (count < 0) return fail(EIO);
    file->bytes_read += (uint64_t)count;
    return count;
}

ssize_t read(int descriptor, void *into, size_t capacity) {
    open_file *file = find(descriptor);
    if (!file) return fail(EBADF);
    ssize_t count = pread(descriptor, into, capacity, (off_t)file->position);
    if (count > 0) file->position += (uint64_t)count;
    return count;
}

ssize_t write(int descriptor, const void *from, size_t size) {
    open_file *file = find(descriptor);
    if (!file || file->use != OUTPUT) return fail(EBADF);
    uint64_t end = file->position + size;
    if (end > LARGEST_OUTPUT) return fail(EFBIG);
    if (end > file->written.size && !vt_buffer_extend(&file->written, (size_t)end - file->written.size))
        return fail(ENOMEM);
    if (size) memcpy(file->written.data + file->position, from, size);
    file->position = end;
    return (ssize_t)size;
}

/* The parentheses keep WASI's macro of this name away. */
off_t(lseek)(int descriptor, off_t offset, int whence) {
    open_file *file = find(descriptor);
    if (!file) return fail(EBADF);
    off_t position = offset + (whence == SEEK_CUR ? (off_t)file->position : 0);
    if (whence == SEEK_END || position < 0) return fail(EINVAL);
    file->position = (uint64_t)position;
    return position;
}

int fstat(int descriptor, struct stat *info) {
    const open_file *file = find(descriptor);
    if (!file) return fail(EBADF);
    *info = (struct stat){.st_mode = S_IFREG, .st_size = (off_t)vt_most(file->size, file->written.size)};
    return 0;
}

int close(int descriptor) {
    open_file *file = find(descriptor);
    if (!file) return fail(EBADF);
    vt_buffer_free(&file->written);
    file->use = CLOSED;
    return 0;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

bool vt_write_all(int descriptor, vt_bytes bytes) {
    return write(descriptor, bytes.data, bytes.size) >= 0;
}

void vt_error_errno(vt_error *error, const char *path) {
    vt_error_set(error, "%s: %s", path, strerror(errno));
}

#ifdef __wasm__
/* What that macro makes of lseek(descriptor, 0, SEEK_CUR). */
off_t __wasilibc_tell(int descriptor) {
    return (lseek)(descriptor, 0, SEEK_CUR);
}
#endif
