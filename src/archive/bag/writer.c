/* Lays out a BagIt 1.0 bag (RFC 8493) and its uvc/ folder. */
#include "archive/bag/writer.h"

#include "archive/bag/attributes.h"
#include "archive/bag/info.h"
#include "archive/identify.h"
#include "archive/program/programs.h"
#include "base/file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static vt_status choose_date(vt_writer *writer, vt_error *error) {
    const long long last_second_of_9999 = 253402300799;
    const char *fixed = getenv("SOURCE_DATE_EPOCH");
    time_t seconds = time(NULL);
    if (fixed && *fixed) {
        long long value = strtoll(fixed, NULL, 10);
        if (fixed[strspn(fixed, "0123456789")] || value > last_second_of_9999)
            return VT_FAIL(error, VT_REFUSED, "SOURCE_DATE_EPOCH must be the seconds since 1970, not '%s'",
                           fixed);
        seconds = (time_t)value;
    }
    struct tm date;
    if (!gmtime_r(&seconds, &date)) return VT_FAIL_ERRNO(error, "the date");
    strftime(writer->date, sizeof writer->date, "%Y-%m-%d", &date);
    return VT_OK;
}

vt_status vt_writer_prepare(vt_writer *writer, vt_job *job, const vt_target *target, vt_error *error) {
    *writer = (vt_writer){.job = job,
                          .target = target,
                          .manifest.path = "manifest-sha256.txt",
                          .views.path = VT_VIEWS,
                          .skipped.path = VT_SKIPPED,
                          .attributes.path = VT_ATTRIBUTES};
    vt_status status = vt_put_info(&writer->info, job->options.info, job->options.info_count, error);
    return status == VT_OK ? choose_date(writer, error) : status;
}

void vt_writer_free(vt_writer *writer) {
    vt_growing_tag *tags[] = {&writer->manifest, &writer->views, &writer->skipped, &writer->attributes};
    for (size_t i = 0; i < VT_COUNT(tags); i++)
        if (tags[i]->stream) fclose(tags[i]->stream);
    for (size_t i = 0; i < writer->tags.count; i++) free(writer->tags.items[i]);
    free(writer->tags.items);
    for (size_t i = 0; i < writer->decoders.count; i++) free(writer->decoders.items[i]);
    free(writer->decoders.items);
    vt_premis_free(&writer->premis);
    vt_buffer_free(&writer->info);
    vt_buffer_free(&writer->path);
    vt_buffer_free(&writer->line);
}

/* Creates a tag file with the folders above it and remembers it. -1 leaves the cause in errno. */
static int create_tag(vt_writer *writer, const char *path) {
    char *copy = strdup(path);
    if (!copy || !VT_PUSH(writer->tags, copy)) {
        free(copy);
        return -1;
    }
    for (char *slash = strchr(copy, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        bool there = vt_create_folder(writer->target->draft, copy, 0777) || errno == EEXIST;
        *slash = '/';
        if (!there) return -1;
    }
    return vt_create_file(writer->target->draft, path, 0666);
}

static vt_status write_tag(vt_writer *writer, const char *path, vt_bytes bytes, vt_error *error) {
    int descriptor = create_tag(writer, path);
    if (descriptor >= 0 && vt_write_all(descriptor, bytes))
        return close(descriptor) == 0 ? VT_OK : VT_FAIL_WRITE(error, writer->target, path);
    vt_close_quietly(descriptor);
    return VT_FAIL_WRITE(error, writer->target, path);
}

/* Writes folder/name, unless that was done before. */
static vt_status write_once(vt_writer *writer, const char *folder, const char *name, vt_bytes bytes,
                            vt_error *error) {
    vt_buffer joined = {0};
    const char *path = vt_path_join(&joined, folder, name);
    bool written = false;
    for (size_t i = 0; i < writer->tags.count; i++) written |= strcmp(writer->tags.items[i], path) == 0;
    vt_status status = joined.failed ? VT_FAIL_MEMORY(error) : VT_OK;
    if (status == VT_OK && !written) status = write_tag(writer, path, bytes, error);
    vt_buffer_free(&joined);
    return status;
}

/* Moves what writer->line holds to the end of the file. */
static vt_status grow(vt_writer *writer, vt_growing_tag *tag, vt_error *error) {
    if (writer->line.failed || writer->path.failed) return VT_FAIL_MEMORY(error);
    if (!tag->stream) {
        int descriptor = create_tag(writer, tag->path);
        if (descriptor >= 0 && !(tag->stream = fdopen(descriptor, "w"))) vt_close_quietly(descriptor);
    }
    if (!tag->stream || fputs(vt_buffer_text(&writer->line), tag->stream) == EOF)
        return VT_FAIL_WRITE(error, writer->target, tag->path);
    vt_buffer_truncate(&writer->line, 0);
    return VT_OK;
}

static vt_status finish(const vt_writer *writer, vt_growing_tag *tag, vt_error *error) {
    FILE *stream = tag->stream;
    tag->stream = NULL;
    return !stream || fclose(stream) == 0 ? VT_OK : VT_FAIL_WRITE(error, writer->target, tag->path);
}

/* Writes what writer->line holds as a whole file. */
static vt_status write_text(vt_writer *writer, const char *path, vt_error *error) {
    if (writer->line.failed) return VT_FAIL_MEMORY(error);
    vt_status status = write_tag(writer, path, vt_buffer_bytes(&writer->line), error);
    vt_buffer_truncate(&writer->line, 0);
    return status;
}

static vt_status write_kit_file(void *context, const char *path, vt_bytes bytes, vt_error *error) {
    return write_once(context, "uvc", path, bytes, error);
}

vt_status vt_writer_begin(vt_writer *writer, vt_error *error) {
    vt_buffer_puts(&writer->line, "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
    vt_status status = write_text(writer, "bagit.txt", error);
    if (status == VT_OK) status = vt_kit_each(write_kit_file, writer, error);
    if (status == VT_OK) status = grow(writer, &writer->manifest, error); /* even an empty bag has one */
    if (status == VT_OK &&
        !vt_premis_begin(&writer->premis, create_tag(writer, VT_PREMIS), writer->target->draft, writer->date))
        return VT_FAIL_WRITE(error, writer->target, VT_PREMIS);
    vt_buffer_puts(&writer->line, VT_VIEWS_HEADER "\n");
    return status == VT_OK ? grow(writer, &writer->views, error) : status;
}

/* Lasts until the next call. */
static const char *in_bag(vt_writer *writer, const char *path) {
    vt_buffer_truncate(&writer->path, 0);
    vt_buffer_puts(&writer->path, VT_PAYLOAD);
    vt_buffer_puts(&writer->path, path);
    return vt_buffer_text(&writer->path);
}

static bool note_decoder(vt_writer *writer, const char *name) {
    for (size_t i = 0; i < writer->decoders.count; i++)
        if (strcmp(writer->decoders.items[i], name) == 0) return true;
    char *copy = strdup(name);
    if (copy && VT_PUSH(writer->decoders, copy)) return true;
    free(copy);
    return false;
}

/* A reader of the bag will need the decoders of a container's members as well. */
static bool note_decoders(vt_writer *writer, const char *const row[VT_COLUMN_COUNT]) {
    const vt_format *format = vt_emulator_for_format(row[VT_COLUMN_FORMAT]); /* even if it has no view */
    if (format && !note_decoder(writer, format->decoder)) return false;
    if (!*row[VT_COLUMN_DECODER]) return true;
    for (size_t i = 0; (format = vt_format_at(i)); i++)
        if (vt_contents_name(row[VT_COLUMN_CONTENTS], format) && !note_decoder(writer, format->decoder))
            return false;
    return note_decoder(writer, row[VT_COLUMN_DECODER]);
}

vt_status vt_writer_add_file(vt_writer *writer, const char *const row[VT_COLUMN_COUNT], uint64_t size,
                             const char *sha256, vt_error *error) {
    if (!note_decoders(writer, row)) return VT_FAIL_MEMORY(error);
    const char *listed[VT_COLUMN_COUNT];
    memcpy(listed, row, sizeof listed);
    listed[VT_COLUMN_PATH] = in_bag(writer, row[VT_COLUMN_PATH]);
    vt_put_manifest_line(&writer->line, sha256, listed[VT_COLUMN_PATH]);
    vt_status status = grow(writer, &writer->manifest, error);
    vt_put_row(&writer->line, listed, VT_COLUMN_COUNT);
    if (status == VT_OK) status = grow(writer, &writer->views, error);
    if (status != VT_OK || vt_premis_add_file(&writer->premis, listed, size, sha256)) return status;
    return VT_FAIL_WRITE(error, writer->target, VT_PREMIS);
}

vt_status vt_writer_add_object(vt_writer *writer, const char *path, vt_bytes object, vt_error *error) {
    return write_once(writer, VT_OBJECTS, path, object, error);
}

vt_status vt_writer_add_skipped(vt_writer *writer, const vt_entry *entry, const char *link_target,
                                vt_error *error) {
    if (!writer->skipped.stream) vt_buffer_puts(&writer->line, VT_SKIPPED_HEADER "\n");
    const char *const row[] = {in_bag(writer, entry->path), vt_entry_kind(entry), link_target};
    vt_put_row(&writer->line, row, VT_COUNT(row));
    return grow(writer, &writer->skipped, error);
}

vt_status vt_writer_add_attributes(vt_writer *writer, const vt_entry *root, const vt_tree *tree,
                                   vt_error *error) {
    vt_buffer_puts(&writer->line, VT_ATTRIBUTES_HEADER "\n");
    if (S_ISDIR(root->mode)) vt_put_attributes(&writer->line, "data", root);
    vt_status status = grow(writer, &writer->attributes, error);
    for (size_t i = 0; i < tree->count && status == VT_OK; i++) {
        const vt_entry *entry = &tree->items[i];
        if (!S_ISREG(entry->mode) && !S_ISDIR(entry->mode)) continue;
        vt_put_attributes(&writer->line, in_bag(writer, entry->path), entry);
        status = grow(writer, &writer->attributes, error);
    }
    return status;
}

typedef struct {
    vt_writer *writer;
    const char *name;
} decoder_writing;

static vt_status write_decoder_file(void *context, const char *path, vt_bytes bytes, vt_error *error) {
    const decoder_writing *writing = context;
    vt_writer *writer = writing->writer;
    size_t length = strlen(writing->name);
    bool is_module = strncmp(path, writing->name, length) == 0 && strcmp(path + length, ".uvc") == 0;
    if (is_module && !vt_premis_add_decoder(&writer->premis, writing->name, bytes))
        return VT_FAIL_WRITE(error, writer->target, VT_PREMIS);
    return write_once(writer, VT_DECODERS, path, bytes, error);
}

static vt_status write_bag_info(vt_writer *writer, vt_error *error) {
    const vt_bag_summary *summary = &writer->job->summary;
    vt_buffer_printf(&writer->line,
                     "Bag-Software-Agent: vitrine %s\n"
                     "Bagging-Date: %s\n"
                     "Payload-Oxum: %" PRIu64 ".%" PRIu64 "\n" VT_VERSION_LABEL ": %d\n",
                     vt_version(), writer->date, summary->bytes, summary->files, VT_LAYOUT_VERSION);
    for (size_t i = 0; i < VT_GIVEN_LIMITS; i++) {
        vt_given_limit limit = vt_given_limit_of(&writer->job->options, i);
        if (limit.value) vt_buffer_printf(&writer->line, "%s: %" PRIu64 "\n", limit.label, limit.value);
    }
    vt_buffer_puts(&writer->line, vt_buffer_text(&writer->info));
    return write_text(writer, "bag-info.txt", error);
}

static vt_status list_tag(vt_writer *writer, const char *path, vt_error *error) {
    vt_hasher hasher;
    if (!vt_hasher_begin(&hasher, "sha256")) return VT_FAIL_MEMORY(error);
    int input = vt_open_file(writer->target->draft, path);
    bool whole = input >= 0 && vt_job_read(writer->job, input, &hasher, 1, -1) == VT_READ_WHOLE;
    vt_status status = whole ? VT_OK : VT_FAIL_AT(error, writer->target->path, path);
    vt_close_quietly(input);
    vt_digest digest = vt_hasher_end(&hasher);
    vt_put_manifest_line(&writer->line, digest.text, path);
    return status == VT_OK && !*digest.text ? VT_FAIL_MEMORY(error) : status;
}

static vt_status write_tag_manifest(vt_writer *writer, vt_error *error) {
    qsort(writer->tags.items, writer->tags.count, sizeof *writer->tags.items, vt_compare_paths);
    vt_status status = VT_OK;
    for (size_t i = 0; i < writer->tags.count && status == VT_OK; i++)
        status = list_tag(writer, writer->tags.items[i], error);
    return status == VT_OK ? write_text(writer, "tagmanifest-sha256.txt", error) : status;
}

vt_status vt_writer_end(vt_writer *writer, const vt_examiner *examiner, vt_error *error) {
    vt_status status = VT_OK;
    vt_examiner_report_idle(examiner, writer->job, (const char *const *)writer->decoders.items,
                            writer->decoders.count);
    for (size_t i = 0; i < writer->decoders.count && status == VT_OK; i++) {
        decoder_writing writing = {writer, writer->decoders.items[i]};
        status = vt_examiner_files(examiner, writing.name, write_decoder_file, &writing, error);
    }
    if (status == VT_OK && !vt_premis_end(&writer->premis))
        status = VT_FAIL_WRITE(error, writer->target, VT_PREMIS);
    if (status == VT_OK) status = finish(writer, &writer->attributes, error);
    if (status == VT_OK) status = finish(writer, &writer->manifest, error);
    if (status == VT_OK) status = finish(writer, &writer->views, error);
    if (status == VT_OK) status = finish(writer, &writer->skipped, error);
    if (status == VT_OK) status = write_bag_info(writer, error);
    return status == VT_OK ? write_tag_manifest(writer, error) : status;
}
