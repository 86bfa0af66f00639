/* The log that one shard keeps of its work: lines of fields, each line under a checksum of its own, so that
 * one that a crash tore is never taken for whole. docs/shards.md has the format. */
#ifndef VT_ARCHIVE_BAG_JOURNAL_H
#define VT_ARCHIVE_BAG_JOURNAL_H

#include "archive/wording.h"
#include "base/arena.h"
#include "base/buffer.h"

#include <vitrine/uvc.h>

#include <pthread.h>
#include <stdio.h>

enum { VT_JOURNAL_VERSION = 1, VT_JOURNAL_MAX_FIELDS = 32 };

/* Start from VT_NO_JOURNAL. */
typedef struct {
    int file;
    pthread_mutex_t lock; /* guards all below */
    vt_buffer line;
    uint64_t lines; /* added since it was opened */
    int failure;    /* errno of a write that failed; nothing may follow the line that it tore */
} vt_journal;

#define VT_NO_JOURNAL ((vt_journal){.file = -1, .lock = PTHREAD_MUTEX_INITIALIZER})

/* Opens or makes the file, and cuts it to its first `keep` bytes. These calls leave a cause in errno. */
bool vt_journal_open(vt_journal *journal, int folder, const char *name, uint64_t keep);

/* Any thread may call these two. The line reaches the system at once, so a kill does not lose it. */
bool vt_journal_add(vt_journal *journal, const char *const *fields, size_t count);
uint64_t vt_journal_lines(vt_journal *journal);

/* Adds a last line, and waits until the journal is on disk. */
bool vt_journal_finish(vt_journal *journal, const char *const *fields, size_t count);
void vt_journal_close(vt_journal *journal);

/* Start from {0}. */
typedef struct {
    char *fields[VT_JOURNAL_MAX_FIELDS]; /* of the current line; those past its last are "" */
    uint64_t whole_size;                 /* up to the end of that line */
    const char *path;
    FILE *stream;
    char *text;
    size_t capacity;
} vt_journal_reader;

/* path is for messages, and its last part is the name in folder. Refuses a journal of
 * another version. vt_journal_end_reading must follow either way. */
vt_status vt_journal_begin_reading(vt_journal_reader *reader, int folder, const char *path, vt_error *error);

/* False at the end, and at the first line that is not whole. */
bool vt_journal_next(vt_journal_reader *reader);

/* Returns status, or that the file could not be read. */
vt_status vt_journal_end_reading(vt_journal_reader *reader, vt_status status, vt_error *error);

static inline bool vt_journal_says(const vt_journal_reader *reader, const char *word) {
    return strcmp(reader->fields[0], word) == 0;
}

/* The current line's field as a number, as an engine, and as a copy that is NULL if memory ran out. */
uint64_t vt_journal_number(const vt_journal_reader *reader, size_t field);
vt_uvc_engine vt_journal_engine(const vt_journal_reader *reader, size_t field);
const char *vt_journal_keep(const vt_journal_reader *reader, size_t field, vt_arena *arena);

#endif
