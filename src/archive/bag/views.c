/* Reads uvc/views.tsv and loads the modules that it names, from the bag. */
#include "archive/bag/reader.h"

#include "archive/view_io.h"
#include "uvc/module.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

/* The decoder's index plus one, or 0 after a complaint. */
static uint16_t decoder_number(vt_bag *bag, vt_lines *lines, const char *name) {
    char *path = NULL;
    if (asprintf(&path, VT_DECODERS "%s.uvc", name) < 0) {
        bag->job->out_of_memory = true;
        return 0;
    }
    size_t index = 0;
    while (index < bag->decoder_count && strcmp(bag->decoders[index].path, path) != 0) index++;
    if (index == VT_MAX_DECODERS) {
        vt_lines_reject(lines, "more than %d decoders", VT_MAX_DECODERS);
    } else if (index == bag->decoder_count) {
        if (!vt_bag_file(bag, path)) vt_bag_miss(bag, path);
        bag->decoders[bag->decoder_count++].path = path;
        path = NULL;
    }
    free(path);
    return index == VT_MAX_DECODERS ? 0 : (uint16_t)(index + 1);
}

static void take_view(vt_bag *bag, vt_lines *lines, char **row, vt_claims *claims) {
    const char *name = row[VT_COLUMN_DECODER], *result = row[VT_COLUMN_RESULT];
    if (!vt_result_has_view(result) && !*name && !*row[VT_COLUMN_VIEW]) return;
    if (!vt_is_decoder_name(name))
        vt_lines_reject(lines, "'%s' is not the name of a decoder", name);
    else if (!vt_parse_hex(row[VT_COLUMN_VIEW], claims->view, sizeof claims->view))
        vt_lines_reject(lines, "'%s' is not a SHA-256 digest", row[VT_COLUMN_VIEW]);
    else if (!vt_parse_restoring(row[VT_COLUMN_RESTORED_AS], &claims->plan))
        vt_lines_reject(lines, "'%s' is not a way to restore a file", row[VT_COLUMN_RESTORED_AS]);
    else
        claims->decoder = decoder_number(bag, lines, name);
}

/* The file of a row, under the spelling that a manifest was matched with. */
static const vt_entry *file_of_row(vt_bag *bag, const char *path) {
    const vt_entry *entry = vt_tree_find(&bag->tree, path);
    if (entry) return S_ISDIR(entry->mode) ? NULL : entry;
    if (bag->missing.count &&
        bsearch(&path, bag->missing.items, bag->sorted_missing, sizeof path, vt_compare_paths))
        return NULL;
    return vt_bag_respelled(bag, path, false);
}

static void read_row(vt_bag *bag, vt_lines *lines, char *line, size_t columns) {
    char none[] = "", png[] = "png"; /* version 1 has pictures alone */
    char *row[VT_COLUMN_COUNT] = {
        [VT_COLUMN_PRONOM] = none, [VT_COLUMN_RESTORED_AS] = png, [VT_COLUMN_CONTENTS] = none};
    if (!vt_split_row(line, row, columns)) {
        vt_lines_reject(lines, "expected %zu fields with tabs between them", columns);
        return;
    }
    if (!vt_bag_accept_path(lines, row[VT_COLUMN_PATH], true)) return;
    const vt_entry *entry = file_of_row(bag, row[VT_COLUMN_PATH]);
    if (!entry) {
        vt_bag_miss(bag, row[VT_COLUMN_PATH]);
    } else if (vt_claims_of(bag, entry)->has_row) {
        vt_lines_reject(lines, "'%s' is listed twice", entry->path);
    } else {
        vt_claims_of(bag, entry)->has_row = true;
        take_view(bag, lines, row, vt_claims_of(bag, entry));
    }
}

void vt_bag_read_views(vt_bag *bag) {
    if (!vt_bag_file(bag, VT_VIEWS)) return;
    vt_lines lines;
    vt_lines_open(&lines, bag->job, bag->root, VT_VIEWS, "UTF-8");
    char *line = vt_lines_next(&lines);
    bool is_first_version = line && strcmp(line, VT_VIEWS_HEADER_1) == 0;
    bool has_header = is_first_version || (line && strcmp(line, VT_VIEWS_HEADER) == 0);
    size_t columns = is_first_version ? VT_COLUMN_PRONOM : VT_COLUMN_COUNT;
    if (!has_header && !lines.broken) vt_lines_reject(&lines, "expected the names of the columns");
    while (has_header && (line = vt_lines_next(&lines))) read_row(bag, &lines, line, columns);
    if (!vt_lines_close(&lines) || !has_header) return;
    for (size_t i = 0; i < bag->tree.count; i++) {
        const vt_entry *entry = &bag->tree.items[i];
        if (vt_is_payload(entry->path) && bag->claims[i].manifests && !bag->claims[i].has_row)
            vt_job_problem(bag->job, entry->path, "extra", "not listed in " VT_VIEWS);
    }
}

static vt_status read_module(const vt_bag *bag, const vt_entry *file, vt_buffer *module, vt_error *error) {
    if (file->size > VT_UVC_MAX_MODULE_SIZE)
        return VT_FAIL(error, VT_REFUSED, "larger than the limit of 256 MiB");
    uint8_t *bytes = vt_buffer_extend(module, (size_t)file->size);
    if (!bytes) return VT_FAIL_MEMORY(error);
    int input = vt_open_file(bag->root, file->path);
    size_t got = 0;
    bool was_read = input >= 0 && vt_read_at(input, 0, bytes, module->size, &got);
    vt_close_quietly(input);
    if (!was_read) return VT_FAIL(error, VT_REFUSED, "%s", strerror(errno));
    return got == module->size ? VT_OK : VT_FAIL(error, VT_REFUSED, "could not be read to its end");
}

/* Tells a sound module that the chosen engine cannot run from a damaged one. */
static bool loads_elsewhere(vt_bytes module) {
    vt_uvc_program *program = NULL;
    if (vt_uvc_load(module, VT_UVC_FAST, &program, NULL) != VT_OK) return false;
    vt_uvc_free(program);
    return true;
}

static vt_status load_decoder(const vt_bag *bag, vt_bag_decoder *decoder, vt_error *error) {
    const vt_entry *source = vt_bag_file(bag, decoder->path);
    if (!source) return VT_OK;
    vt_buffer module = {0};
    vt_error cause;
    bool was_read = read_module(bag, source, &module, &cause) == VT_OK;
    vt_status status = VT_REFUSED;
    if (was_read)
        status = vt_uvc_load(vt_buffer_bytes(&module), bag->job->options.engine, &decoder->program, &cause);
    bool module_is_sound = was_read && status != VT_OK && loads_elsewhere(vt_buffer_bytes(&module));
    vt_buffer_free(&module);
    if (status != VT_OK) decoder->program = NULL;
    if (module_is_sound) return VT_FAIL(error, status, "%s: %s", decoder->path, cause.message);
    if (status != VT_OK) vt_job_problem(bag->job, decoder->path, "unusable", "%s", cause.message);
    return vt_job_poll(bag->job, error);
}

vt_status vt_bag_load_decoders(const vt_bag *bag, vt_error *error) {
    vt_status status = VT_OK;
    for (size_t i = 0; i < bag->decoder_count && status == VT_OK; i++)
        status = load_decoder(bag, &bag->decoders[i], error);
    return status;
}
