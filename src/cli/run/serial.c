/* Moves the serial line's bytes through descriptors that never block, and holds what they do not take yet. */
#include "cli/run/serial.h"

#include "base/amounts.h"
#include "base/file.h"
#include "base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { MOST_RECEIVED = 256 << 20, MOST_UNSENT = 16 << 20, CHUNK_SIZE = 4096, PATIENCE_MS = 1000 };
enum { OPEN_FLAGS = O_NONBLOCK | O_NOCTTY | O_CLOEXEC };

vt_status cli_serial_choose(cli_serial_paths *paths, vt_error *error) {
    if (!paths->either) return VT_OK;
    if (paths->in || paths->out)
        return VT_FAIL(error, VT_REFUSED, "give either --serial, or --serial-in and --serial-out");
    struct stat info;
    bool is_blank = stat(paths->either, &info) != 0 || (S_ISREG(info.st_mode) && !info.st_size);
    if (!is_blank) paths->in = paths->either;
    if (is_blank || S_ISCHR(info.st_mode)) paths->out = paths->either;
    if (is_blank) cli_say("%s holds nothing, so it takes what the serial line sends", paths->either);
    return VT_OK;
}

/* Leaves the speed and the framing as they are. */
static void make_raw(cli_serial_end *end) {
    if (tcgetattr(end->descriptor, &end->old_mode) != 0) return;
    struct termios mode = end->old_mode;
    cfmakeraw(&mode);
    mode.c_cflag = end->old_mode.c_cflag;
    end->is_raw = tcsetattr(end->descriptor, TCSANOW, &mode) == 0;
}

static vt_status open_in(cli_serial_end *in, vt_error *error) {
    struct stat info;
    in->descriptor = open(in->path, O_RDONLY | OPEN_FLAGS);
    if (in->descriptor < 0 || fstat(in->descriptor, &info) != 0) return VT_FAIL_ERRNO(error, in->path);
    if (S_ISDIR(info.st_mode)) return VT_FAIL(error, VT_REFUSED, "%s: %s", in->path, strerror(EISDIR));
    make_raw(in);
    return VT_OK;
}

static vt_status open_out(cli_serial_end *out, vt_error *error) {
    struct stat info;
    bool is_fifo = stat(out->path, &info) == 0 && S_ISFIFO(info.st_mode);
    if (is_fifo) signal(SIGPIPE, SIG_IGN);
    out->descriptor = open(out->path, O_WRONLY | O_CREAT | O_TRUNC | OPEN_FLAGS, 0666);
    if (out->descriptor < 0) return is_fifo && errno == ENXIO ? VT_OK : VT_FAIL_ERRNO(error, out->path);
    make_raw(out);
    return VT_OK;
}

vt_status cli_serial_open(cli_serial *line, const cli_serial_paths *paths, vt_error *error) {
    *line = (cli_serial){.in = {.path = paths->in, .descriptor = -1},
                         .out = {.path = paths->out, .descriptor = -1}};
    vt_status status = paths->in ? open_in(&line->in, error) : VT_OK;
    return status == VT_OK && paths->out ? open_out(&line->out, error) : status;
}

/* The other end is slow, has gone, or has not come yet. */
static bool is_absent(int cause) {
    return cause == EAGAIN || cause == EINTR || cause == EPIPE || cause == EIO;
}

static vt_status flush(cli_serial_end *out, vt_error *error) {
    if (!out->bytes.size) return VT_OK;
    if (out->descriptor < 0) out->descriptor = open(out->path, O_WRONLY | OPEN_FLAGS);
    if (out->descriptor < 0) return VT_OK;
    ssize_t wrote = write(out->descriptor, out->bytes.data, out->bytes.size);
    if (wrote < 0) return is_absent(errno) ? VT_OK : VT_FAIL_ERRNO(error, out->path);
    memmove(out->bytes.data, out->bytes.data + wrote, out->bytes.size - (size_t)wrote);
    vt_buffer_truncate(&out->bytes, out->bytes.size - (size_t)wrote);
    return VT_OK;
}

vt_status cli_serial_write(cli_serial *line, vt_bytes bytes, vt_error *error) {
    cli_serial_end *out = &line->out;
    size_t before = out->bytes.size;
    if (!out->path || before >= MOST_UNSENT) {
        line->lost += bytes.size;
        return VT_OK;
    }
    vt_buffer_append(&out->bytes, bytes.data, bytes.size);
    if (out->bytes.failed) return VT_FAIL_MEMORY(error);
    bool is_due =
        !before || before / CHUNK_SIZE != out->bytes.size / CHUNK_SIZE; /* not a call for each byte */
    return is_due ? flush(out, error) : VT_OK;
}

static vt_status receive(cli_serial_end *in, vt_error *error) {
    uint8_t chunk[CHUNK_SIZE];
    ssize_t got = read(in->descriptor, chunk, sizeof chunk);
    if (got < 0) return is_absent(errno) ? VT_OK : VT_FAIL_ERRNO(error, in->path);
    vt_buffer_append(&in->bytes, chunk, (size_t)got);
    if (in->bytes.size > MOST_RECEIVED)
        return VT_FAIL(error, VT_LIMIT, "%s: more than the limit of %d MiB came on the serial line", in->path,
                       MOST_RECEIVED >> 20);
    return in->bytes.failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

vt_status cli_serial_read(cli_serial *line, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                          vt_error *error) {
    const vt_buffer *received = &line->in.bytes;
    vt_status status = flush(&line->out, error);
    if (status == VT_OK && line->in.path && offset >= received->size) status = receive(&line->in, error);
    *got =
        status == VT_OK && offset < received->size ? (size_t)vt_least(capacity, received->size - offset) : 0;
    if (*got) memcpy(buffer, received->data + offset, *got);
    return status;
}

static void drain(cli_serial_end *out) {
    while (flush(out, NULL) == VT_OK && out->bytes.size && out->descriptor >= 0) {
        struct pollfd wait = {out->descriptor, POLLOUT, 0};
        if (poll(&wait, 1, PATIENCE_MS) <= 0 || wait.revents != POLLOUT) return;
    }
}

static void close_end(cli_serial_end *end) {
    if (end->is_raw) tcsetattr(end->descriptor, TCSANOW, &end->old_mode);
    if (end->path && end->descriptor >= 0) close(end->descriptor);
    vt_buffer_free(&end->bytes);
}

void cli_serial_close(cli_serial *line) {
    drain(&line->out);
    uint64_t lost = line->lost + line->out.bytes.size;
    if (lost)
        cli_say("%" PRIu64 " byte%s sent on the serial line %s%s", lost, vt_plural(lost),
                line->out.path ? "found no reader at " : "went nowhere; --serial-out FILE takes them",
                line->out.path ? line->out.path : "");
    close_end(&line->out); /* first: on one terminal, `in` has the mode from before both */
    close_end(&line->in);
}
