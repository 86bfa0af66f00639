/* The library's frames are put into the view's form, so that comparing samples is comparing bytes. */
#include "archive/sound/check.h"

#include "archive/bytes.h"
#include "archive/sound/signature.h"
#include "base/hash.h"
#include "base/numbers.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

static vt_status open_library(vt_sound_check *check, const vt_sound *view, vt_error *error) {
    vt_sound_reference *reference = &check->reference;
    struct stat info;
    if (fstat(reference->input, &info) != 0) return VT_FAIL(error, VT_REFUSED, "the file has no size");
    reference->start = vt_least(vt_sound_start(reference->input), (uint64_t)info.st_size);
    reference->size = (uint64_t)info.st_size - reference->start;
    if (!(reference->state = calloc(1, check->library->state_size))) return VT_FAIL_MEMORY(error);
    vt_status status = check->library->open(reference, view, error);
    return status == VT_OK && reference->expected.failed ? VT_FAIL_MEMORY(error) : status;
}

/* The bytes that the library has read and that have not been used; none at its end or after a failure. */
static vt_bytes next_frames(vt_sound_check *check) {
    vt_buffer *frames = &check->reference.frames;
    if (check->used == frames->size && check->library_status == VT_OK && !check->library_has_ended) {
        vt_buffer_truncate(frames, check->used = 0);
        check->library_status = check->library->read(&check->reference, &check->library_error);
        check->library_has_ended = !frames->size;
    }
    if (check->library_status != VT_OK || check->library_has_ended) return (vt_bytes){0};
    return (vt_bytes){frames->data + check->used, frames->size - check->used};
}

static void compare_number(vt_sound_check *check, const char *what, uint32_t ours, uint32_t theirs) {
    if (ours != theirs && !*check->difference.message)
        vt_error_set(&check->difference, "%s is %" PRIu32 " in the view and %" PRIu32 " in %s", what, ours,
                     theirs, check->reference.opinion.library);
}

static void compare_header(vt_sound_check *check, const vt_sound *ours) {
    const vt_sound *theirs = &check->reference.sound;
    check->library_status = open_library(check, ours, &check->library_error);
    if (check->library_status != VT_OK) return;
    compare_number(check, "the number of channels", ours->channels, theirs->channels);
    compare_number(check, "the rate", ours->rate, theirs->rate);
    compare_number(check, "the coding", ours->coding, theirs->coding);
    compare_number(check, "the width of a sample", ours->width, theirs->width);
    if (theirs->depth) compare_number(check, "the depth", ours->depth, theirs->depth);
    compare_number(check, "the sum of the speakers", ours->speakers, ours->speakers | theirs->speakers);
}

static void name_difference(vt_sound_check *check, vt_bytes ours, vt_bytes theirs) {
    const vt_sound *sound = &check->reference.sound;
    size_t at = 0;
    while (memcmp(ours.data + at, theirs.data + at, sound->width) == 0) at += sound->width;
    uint64_t index = (check->compared + at) / sound->width;
    int digits = 2 * (int)sound->width;
    vt_error_set(&check->difference,
                 "the sample of channel %" PRIu64 " in frame %" PRIu64 " is 0x%0*" PRIX64
                 " in the view and 0x%0*" PRIX64 " in %s",
                 index % sound->channels + 1, index / sound->channels, digits,
                 vt_little_at(ours, at, sound->width), digits, vt_little_at(theirs, at, sound->width),
                 check->reference.opinion.library);
}

static void compare_samples(vt_sound_check *check, vt_bytes ours) {
    while (ours.size && !*check->difference.message) {
        vt_bytes theirs = next_frames(check);
        size_t size = vt_least(ours.size, theirs.size);
        if (!size) return;
        if (memcmp(ours.data, theirs.data, size) != 0) name_difference(check, ours, theirs);
        ours = (vt_bytes){ours.data + size, ours.size - size};
        check->used += size;
        check->compared += size;
    }
}

void vt_sound_check_message(vt_sound_check *check, const vt_sound_reader *view, uint32_t type,
                            vt_bytes body) {
    if (type == SOUND_LENGTH) compare_header(check, &view->sound);
    if (type == SOUND_SAMPLES) compare_samples(check, body);
    if (type <= SOUND_SAMPLES) return;
    check->part_hash = type == SOUND_BYTES ? vt_hash64(check->part_hash, body.data, body.size)
                                           : vt_sound_property_hash(type, body);
    uint64_t found = view->part_left ? 0 : vt_map_get(&check->reference.expected_by_hash, check->part_hash);
    if (found) check->reference.expected.items[found - 1].is_met = true;
}

/* Reads on to the library's end, or until it has passed `most`. Returns the bytes. */
static uint64_t read_rest(vt_sound_check *check, uint64_t most) {
    uint64_t total = 0;
    for (size_t size; total <= most && (size = next_frames(check).size); check->used += size) total += size;
    return total;
}

static vt_status compare_length(vt_sound_check *check, uint64_t frames, vt_error *error) {
    const vt_sound_reference *reference = &check->reference;
    const char *library = reference->opinion.library;
    uint64_t size = vt_sound_frame_size(&reference->sound), spare = reference->spare_frames * size;
    bool has_more = read_rest(check, spare) > spare;
    if (check->library_status == VT_FAILED)
        return VT_FAIL(error, VT_FAILED, "%s finds the file damaged: %s", library,
                       check->library_error.message);
    if (check->library_status != VT_OK)
        return VT_FAIL(error, VT_REFUSED, "%s cannot read the file: %s", library,
                       check->library_error.message);
    if (!has_more && check->compared == frames * size) return VT_OK;
    if (reference->guesses_length)
        return VT_FAIL(error, VT_REFUSED, "%s cannot tell where the sound ends, since the header does not",
                       library);
    return VT_FAIL(error, VT_FAILED, "the view has %" PRIu64 " frames, and %s has %s", frames, library,
                   has_more ? "more" : "fewer");
}

vt_status vt_sound_check_end(vt_sound_check *check, const vt_sound_reader *view, vt_error *error) {
    const vt_sound_reference *reference = &check->reference;
    if (*check->difference.message) return VT_FAIL(error, VT_FAILED, "%s", check->difference.message);
    vt_status status = compare_length(check, view->frames, error);
    for (size_t i = 0; status == VT_OK && i < reference->expected.count; i++)
        if (!reference->expected.items[i].is_met)
            return VT_FAIL(error, VT_FAILED, "the view does not have %s as %s gives it",
                           reference->expected.items[i].what, reference->opinion.library);
    return status;
}

bool vt_sound_check_accepts(vt_sound_check *check, uint64_t max_bytes) {
    if (!check->reference.state) check->library_status = open_library(check, NULL, &check->library_error);
    return read_rest(check, max_bytes) <= max_bytes && check->library_status == VT_OK &&
           !check->reference.opinion.has_doubts;
}

void vt_sound_check_free(vt_sound_check *check) {
    vt_sound_reference *reference = &check->reference;
    if (reference->state) check->library->close(reference);
    free(reference->state);
    free(reference->expected.items);
    vt_map_free(&reference->expected_by_hash);
    vt_buffer_free(&reference->frames);
}
