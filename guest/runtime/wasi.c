/* The calls of WASI preview 1 that the UVC's byte streams can serve.
 *
 * A program has three descriptors and no folder. Standard input is a regular file, and the two outputs are
 * like pipes. The state word holds the input's offset, and above it a bit for each closed descriptor. */
#include "runtime.h"

#include <uvc.h>

#define WASI(name, parameters) EXPORT("wasi_snapshot_preview1." #name, wasi_errno wasi_##name parameters)

typedef enum { SUCCESS = 0, BADF = 8, INVAL = 28, NOTSUP = 58, SPIPE = 70 } wasi_errno;
enum { STDIN, STDOUT, STDERR };
enum { FROM_START, FROM_HERE, FROM_END };
enum { UNKNOWN_FILE = 0, REGULAR_FILE = 4 };
enum { MAY_READ = 1 << 1, MAY_SEEK = 1 << 2, MAY_TELL = 1 << 5, MAY_WRITE = 1 << 6, MAY_STAT = 1 << 21 };
enum { LAST_ADVICE = 5 };
enum {
    OFFSET_BITS = 60,
    PIECE = 1 << 15 /* the most bytes in one message, which is copied twice on its way */
};

#define OFFSET_MASK ((UINT64_C(1) << OFFSET_BITS) - 1)

typedef struct {
    uint8_t *bytes;
    size_t count;
} io_vector;

typedef struct {
    uint64_t type_and_flags, rights, inherited_rights;
} descriptor_status;

typedef struct {
    uint64_t device, inode, type, links, size, accessed, modified, changed;
} file_status;

INLINE uint64_t closed_bit(uint32_t fd) {
    return UINT64_C(1) << OFFSET_BITS << fd;
}

INLINE bool is_open(uint32_t fd) {
    return fd <= STDERR && !(uvc_position() & closed_bit(fd));
}

INLINE wasi_errno check_seekable(uint32_t fd) {
    return !is_open(fd) ? BADF : fd == STDIN ? SUCCESS : SPIPE;
}

INLINE uint64_t input_offset(void) {
    return uvc_position() & OFFSET_MASK;
}

INLINE uint64_t input_size(void) {
    uvc_send_number(UVC_SIZE, 0, 0);
    return uvc_receive_number();
}

INLINE size_t next_piece(const io_vector *vector, size_t done) {
    return vector->count - done < PIECE ? vector->count - done : PIECE;
}

/* Stops at the first short answer: the input's end, or a line from a terminal. */
static size_t read_vectors(const io_vector *vectors, size_t count) {
    size_t total = 0;
    for (; count; count--, vectors++) {
        for (size_t done = 0; done < vectors->count;) {
            size_t wanted = next_piece(vectors, done);
            uvc_send_number(UVC_READ, wanted, 32);
            size_t got = uvc_receive(vectors->bytes + done, wanted);
            done += got, total += got;
            if (got < wanted) return total;
        }
    }
    return total;
}

WASI(fd_read, (uint32_t fd, const io_vector *vectors, size_t count, size_t *got)) {
    if (fd != STDIN || !is_open(fd)) return BADF;
    size_t total = read_vectors(vectors, count);
    uvc_set_position(uvc_position() + total);
    *got = total;
    return SUCCESS;
}

WASI(fd_pread, (uint32_t fd, const io_vector *vectors, size_t count, uint64_t offset, size_t *got)) {
    if (check_seekable(fd) != SUCCESS) return check_seekable(fd);
    if (offset > OFFSET_MASK) return INVAL;
    uvc_send_number(UVC_SEEK, offset, 64);
    *got = read_vectors(vectors, count);
    uvc_send_number(UVC_SEEK, input_offset(), 64);
    return SUCCESS;
}

WASI(fd_write, (uint32_t fd, const io_vector *vectors, size_t count, size_t *written)) {
    if (fd == STDIN || !is_open(fd)) return BADF;
    size_t total = 0;
    for (; count; count--, vectors++) {
        for (size_t done = 0; done < vectors->count;) {
            size_t piece = next_piece(vectors, done);
            uvc_send(fd == STDOUT ? UVC_STDOUT : UVC_STDERR, vectors->bytes + done, piece);
            done += piece, total += piece;
        }
    }
    *written = total;
    return SUCCESS;
}

/* A negative distance wraps, so an offset before the start shows as one that is too large. */
WASI(fd_seek, (uint32_t fd, uint64_t distance, uint32_t whence, uint64_t *result)) {
    if (check_seekable(fd) != SUCCESS) return check_seekable(fd);
    if (whence > FROM_END) return INVAL;
    uint64_t offset = distance + (whence == FROM_START  ? 0
                                  : whence == FROM_HERE ? input_offset()
                                                        : input_size());
    if (offset > OFFSET_MASK) return INVAL;
    if (whence != FROM_HERE || distance) uvc_send_number(UVC_SEEK, offset, 64);
    uvc_set_position((uvc_position() & ~OFFSET_MASK) | offset);
    *result = offset;
    return SUCCESS;
}

WASI(fd_tell, (uint32_t fd, uint64_t *result)) {
    if (check_seekable(fd) != SUCCESS) return check_seekable(fd);
    *result = input_offset();
    return SUCCESS;
}

WASI(fd_advise, (uint32_t fd, uint64_t offset, uint64_t length, uint32_t advice)) {
    (void)offset, (void)length;
    return advice > LAST_ADVICE ? INVAL : check_seekable(fd);
}

WASI(fd_close, (uint32_t fd)) {
    if (!is_open(fd)) return BADF;
    uvc_set_position(uvc_position() | closed_bit(fd));
    return SUCCESS;
}

/* Output has left the machine by the time that fd_write returns. */
WASI(fd_sync, (uint32_t fd)) {
    return is_open(fd) ? SUCCESS : BADF;
}

WASI(fd_datasync, (uint32_t fd)) {
    return wasi_fd_sync(fd);
}

WASI(fd_fdstat_get, (uint32_t fd, descriptor_status *status)) {
    if (!is_open(fd)) return BADF;
    status->type_and_flags = fd == STDIN ? REGULAR_FILE : UNKNOWN_FILE;
    status->rights = MAY_STAT | (fd == STDIN ? MAY_READ | MAY_SEEK | MAY_TELL : MAY_WRITE);
    status->inherited_rights = 0;
    return SUCCESS;
}

WASI(fd_fdstat_set_flags, (uint32_t fd, uint32_t flags)) {
    return !is_open(fd) ? BADF : flags ? NOTSUP : SUCCESS;
}

WASI(fd_filestat_get, (uint32_t fd, file_status *status)) {
    if (!is_open(fd)) return BADF;
    status->device = status->accessed = status->modified = status->changed = 0;
    status->inode = fd + 1;
    status->type = fd == STDIN ? REGULAR_FILE : UNKNOWN_FILE;
    status->links = 1;
    status->size = fd == STDIN ? input_size() : 0;
    return SUCCESS;
}

/* The C library asks about one descriptor after another, and BADF tells it that no more folders follow. */
WASI(fd_prestat_get, (uint32_t fd, const void *status)) {
    (void)fd, (void)status;
    return BADF;
}

WASI(fd_prestat_dir_name, (uint32_t fd, const char *name, size_t capacity)) {
    (void)fd, (void)name, (void)capacity;
    return BADF;
}

WASI(args_sizes_get, (size_t * count, size_t *bytes)) {
    *count = 1;
    *bytes = sizeof "program";
    return SUCCESS;
}

WASI(args_get, (char **arguments, char *text)) {
    arguments[0] = text;
    __builtin_memcpy(text, "program", sizeof "program"); /* one store of a constant, and so no data */
    return SUCCESS;
}

WASI(environ_sizes_get, (size_t * count, size_t *bytes)) {
    *count = *bytes = 0;
    return SUCCESS;
}

WASI(environ_get, (char *const *variables, const char *text)) {
    (void)variables, (void)text;
    return SUCCESS;
}

WASI(sched_yield, (void)) {
    return SUCCESS;
}

EXPORT("wasi_snapshot_preview1.proc_exit", void wasi_proc_exit(uint32_t status)) {
    uvc_send_number(UVC_EXIT, status, 32);
    uvc_stop();
}
