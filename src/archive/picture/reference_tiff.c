/* Reads a TIFF file with libtiff, picture by picture: the main chain of directories, the chains below them,
 * and then each sample that had no place in its page's picture. */
#include "archive/picture/reference_tiff.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    uint64_t directory;
    uint16_t sample;
} further_sample;

typedef struct {
    vt_tiff_file file;
    vt_tiff_handle page;
    vt_tiff_colour colour;
    vt_tiff_rows rows;
    VT_ARRAY(uint64_t) seen, children; /* offsets of directories */
    VT_ARRAY(further_sample) samples;
    size_t children_taken, samples_taken;
} tiff_reading;

static bool was_seen(const tiff_reading *self, uint64_t directory) {
    for (size_t i = 0; i < self->seen.count; i++)
        if (self->seen.items[i] == directory) return true;
    return false;
}

/* Notes what comes later of the current directory. False if memory runs out. */
static bool note_page(tiff_reading *self) {
    const vt_tiff_layout *layout = &self->colour.layout;
    uint64_t directory = self->file.call->TIFFCurrentDirOffset(self->page.tiff);
    const uint64_t *children = NULL;
    uint16_t count = 0;
    self->file.call->TIFFGetField(self->page.tiff, TIFFTAG_SUBIFD, &count, &children);
    bool fits = VT_PUSH(self->seen, directory);
    for (uint16_t i = 0; fits && i < count; i++) fits = VT_PUSH(self->children, children[i]);
    for (further_sample further = {directory, self->colour.colours}; fits && further.sample < layout->samples;
         further.sample++)
        if (further.sample != layout->picks[layout->count - 1]) fits = VT_PUSH(self->samples, further);
    return fits;
}

static vt_status start_rows(vt_reference *reference, vt_error *error) {
    tiff_reading *self = reference->state;
    reference->peak_tolerance = self->colour.converts_ycbcr; /* TIFF does not say how to round */
    reference->mean_square_tolerance = reference->peak_tolerance;
    vt_status status = vt_tiff_rows_start(&self->rows, &self->page, &self->colour.layout, error);
    reference->has_doubts |= self->file.has_ignored_tag;
    self->file.has_warned = false; /* whatever else it says of tags is no sign of damage */
    return status;
}

static vt_status start_page(vt_reference *reference, vt_error *error) {
    tiff_reading *self = reference->state;
    vt_status status = vt_tiff_describe(&self->colour, reference, &self->page, error);
    if (status != VT_OK) return status;
    return note_page(self) ? start_rows(reference, error) : VT_FAIL_MEMORY(error);
}

static vt_status start_sample(vt_reference *reference, further_sample further, vt_error *error) {
    tiff_reading *self = reference->state;
    vt_tiff_colour *colour = &self->colour;
    vt_status status = vt_tiff_open(&self->page, &self->file, further.directory, false, error);
    if (status == VT_OK) status = vt_tiff_describe(colour, reference, &self->page, error);
    if (status != VT_OK) return status;
    colour->photometric = PHOTOMETRIC_MINISBLACK;
    colour->converts_ycbcr = false;
    colour->layout.picks[0] = further.sample;
    colour->layout.count = 1;
    vt_picture_free(&reference->picture);
    reference->picture =
        (vt_picture){colour->layout.width, colour->layout.height, COLOUR_GREY, .depth = colour->layout.depth};
    return start_rows(reference, error);
}

static vt_status open_tiff(vt_reference *reference, vt_error *error) {
    const vt_tiff_functions *call;
    vt_status status = vt_tiff_load(&call, error);
    if (status != VT_OK) return status;
    struct stat info;
    if (fstat(reference->input, &info) != 0) return VT_FAIL(error, VT_REFUSED, "the file cannot be read");
    tiff_reading *self = reference->state = calloc(1, sizeof *self);
    if (!self) return VT_FAIL_MEMORY(error);
    self->file = (vt_tiff_file){.call = call, .input = reference->input, .size = (uint64_t)info.st_size};
    status = vt_tiff_open(&self->page, &self->file, 0, false, error);
    return status == VT_OK ? start_page(reference, error) : status;
}

static vt_status read_tiff_row(vt_reference *reference, vt_error *error) {
    tiff_reading *self = reference->state;
    vt_status status = vt_tiff_rows_next(&self->rows, error);
    reference->has_doubts |= self->file.has_warned;
    if (status != VT_OK) return status;
    reference->row = vt_tiff_convert(&self->colour, &reference->picture, self->rows.row);
    return reference->row ? VT_OK : VT_FAIL_MEMORY(error);
}

static vt_status finish_tiff(vt_reference *reference, vt_error *error) {
    (void)error;
    tiff_reading *self = reference->state;
    reference->vouches = 0;
    if (!self->samples_taken) vt_tiff_add_properties(reference, &self->page);
    return VT_OK;
}

/* libtiff ends a chain that runs in a circle with a warning, and a broken one with an error. */
static vt_status follow_chain(tiff_reading *self, bool *found, vt_error *error) {
    const vt_tiff_functions *call = self->file.call;
    *self->file.complaint = 0;
    *found = call->TIFFReadDirectory(self->page.tiff);
    if (!*found && *self->file.complaint) return VT_FAIL(error, VT_REFUSED, "%s", self->file.complaint);
    if (*found && self->children_taken) *found = !was_seen(self, call->TIFFCurrentDirOffset(self->page.tiff));
    return VT_OK;
}

static vt_status find_page(tiff_reading *self, bool *found, vt_error *error) {
    self->file.has_ignored_tag = false;
    vt_status status = follow_chain(self, found, error);
    while (status == VT_OK && !*found && self->children_taken < self->children.count) {
        uint64_t child = self->children.items[self->children_taken++];
        *found = child && !was_seen(self, child);
        if (*found) status = vt_tiff_open(&self->page, &self->file, child, false, error);
    }
    return status;
}

static vt_status next_tiff(vt_reference *reference, bool *found, vt_error *error) {
    tiff_reading *self = reference->state;
    *found = false;
    vt_status status = self->samples_taken ? VT_OK : find_page(self, found, error);
    if (status != VT_OK) {
        reference->has_doubts = true;
        return status;
    }
    if (*found) return start_page(reference, error);
    *found = self->samples_taken < self->samples.count;
    return *found ? start_sample(reference, self->samples.items[self->samples_taken++], error) : VT_OK;
}

static void close_tiff(vt_reference *reference) {
    tiff_reading *self = reference->state;
    vt_tiff_rows_free(&self->rows);
    vt_tiff_close(&self->page);
    vt_tiff_unmap(&self->file);
    vt_buffer_free(&self->colour.coloured);
    free(self->seen.items);
    free(self->children.items);
    free(self->samples.items);
    free(self);
}

static void name_tiff(char *text, size_t size) {
    const vt_tiff_functions *call;
    char release[16] = "";
    if (vt_tiff_load(&call, NULL) == VT_OK) sscanf(call->TIFFGetVersion(), "LIBTIFF, Version %15s", release);
    snprintf(text, size, "libtiff%s%s", *release ? " " : "", release);
}

const vt_reference_library vt_libtiff = {name_tiff,        open_tiff,  read_tiff_row,
                                         finish_tiff,      close_tiff, .overlooks_damage = true,
                                         .next = next_tiff};
