/* Appends to a journal and reads one back. Only one process ever writes to it, which is what NFS needs. */
#include "archive/bag/journal.h"

#include "archive/bag/layout.h"
#include "archive/bag/tree.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/names.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#define MARK "vitrine-journal"
enum { SUM_LENGTH = 17 }; /* 16 digits and a tab */

uint64_t vt_journal_number(const vt_journal_reader *reader, size_t field) {
    return strtoull(reader->fields[field], NULL, 10);
}

vt_uvc_engine vt_journal_engine(const vt_journal_reader *reader, size_t field) {
    for (vt_uvc_engine engine = VT_UVC_REFERENCE; engine <= VT_UVC_NATIVE; engine++)
        if (strcmp(reader->fields[field], vt_uvc_engine_name(engine)) == 0) return engine;
    return VT_UVC_AUTO;
}

const char *vt_journal_keep(const vt_journal_reader *reader, size_t field, vt_arena *arena) {
    size_t length = strlen(reader->fields[field]);
    if (!length) return "";
    char *copy = vt_arena_take(arena, length + 1);
    return copy ? memcpy(copy, reader->fields[field], length) : NULL;
}

/* What the line must start with. */
static vt_numeral checksum(const void *line, size_t size) {
    vt_numeral sum;
    snprintf(sum.text, sizeof sum.text, "%016" PRIx64 "\t",
             vt_hash64(VT_HASH64_START, (const char *)line + SUM_LENGTH, size - SUM_LENGTH));
    return sum;
}

static int write_line(vt_journal *journal, const char *const *fields, size_t count) {
    vt_buffer *line = &journal->line;
    vt_buffer_truncate(line, 0);
    vt_buffer_extend(line, SUM_LENGTH);
    vt_put_row(line, fields, count);
    if (line->failed) return ENOMEM;
    memcpy(line->data, checksum(line->data, line->size).text, SUM_LENGTH);
    return vt_write_all(journal->file, vt_buffer_bytes(line)) ? 0 : errno;
}

bool vt_journal_add(vt_journal *journal, const char *const *fields, size_t count) {
    pthread_mutex_lock(&journal->lock);
    if (!journal->failure) journal->failure = write_line(journal, fields, count);
    int failure = journal->failure;
    journal->lines += !failure;
    pthread_mutex_unlock(&journal->lock);
    errno = failure;
    return !failure;
}

uint64_t vt_journal_lines(vt_journal *journal) {
    pthread_mutex_lock(&journal->lock);
    uint64_t lines = journal->lines;
    pthread_mutex_unlock(&journal->lock);
    return lines;
}

bool vt_journal_open(vt_journal *journal, int folder, const char *name, uint64_t keep) {
    journal->file = openat(folder, name, O_WRONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0666);
    if (journal->file < 0 || ftruncate(journal->file, (off_t)keep) != 0 ||
        lseek(journal->file, (off_t)keep, SEEK_SET) < 0)
        return false;
    vt_numeral version = vt_numeral_of(VT_JOURNAL_VERSION);
    if (!keep) errno = write_line(journal, (const char *[]){MARK, version.text}, 2);
    /* Lines that were cut off must not come back behind new ones after a power cut. */
    return keep ? fdatasync(journal->file) == 0 : !errno;
}

bool vt_journal_finish(vt_journal *journal, const char *const *fields, size_t count) {
    return vt_journal_add(journal, fields, count) && fsync(journal->file) == 0;
}

void vt_journal_close(vt_journal *journal) {
    vt_close_quietly(journal->file);
    journal->file = -1;
    vt_buffer_free(&journal->line);
}

bool vt_journal_next(vt_journal_reader *reader) {
    ssize_t size = reader->stream ? getline(&reader->text, &reader->capacity, reader->stream) : 0;
    char *line = reader->text;
    if (size <= SUM_LENGTH || line[size - 1] != '\n' ||
        memcmp(line, checksum(line, (size_t)size).text, SUM_LENGTH) != 0)
        return false;
    line[size - 1] = 0;
    size_t count = 1;
    for (const char *at = line + SUM_LENGTH; *at; at++) count += *at == '\t';
    if (count > VT_JOURNAL_MAX_FIELDS || !vt_split_row(line + SUM_LENGTH, reader->fields, count))
        return false;
    while (count < VT_JOURNAL_MAX_FIELDS) reader->fields[count++] = &line[size - 1];
    reader->whole_size += (uint64_t)size;
    return true;
}

vt_status vt_journal_begin_reading(vt_journal_reader *reader, int folder, const char *path, vt_error *error) {
    reader->path = path;
    int file = vt_open_file(folder, vt_base_name(path));
    if (file < 0 || !(reader->stream = fdopen(file, "r"))) {
        vt_close_quietly(file);
        return VT_FAIL_ERRNO(error, path);
    }
    if (!vt_journal_next(reader)) {
        /* With its first line torn, the file holds nothing. */
        return fseek(reader->stream, 0, SEEK_END) == 0 ? VT_OK : VT_FAIL_ERRNO(error, path);
    }
    if (vt_journal_says(reader, MARK) && vt_journal_number(reader, 1) == VT_JOURNAL_VERSION) return VT_OK;
    return VT_FAIL(error, VT_REFUSED,
                   "%s: is a journal of version %s, and this release reads version %d; finish the work with "
                   "the release that began it, or delete that folder",
                   path, reader->fields[1], VT_JOURNAL_VERSION);
}

vt_status vt_journal_end_reading(vt_journal_reader *reader, vt_status status, vt_error *error) {
    if (status == VT_OK && reader->stream && ferror(reader->stream))
        status = VT_FAIL(error, VT_REFUSED, "%s: could not be read to its end", reader->path);
    if (reader->stream) fclose(reader->stream);
    free(reader->text);
    return status;
}
