/* Keeps a reference library in step with the decoder, and names the first thing on which they differ. */
#include "archive/picture/check.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

void vt_picture_check_start(vt_picture_check *check, const vt_reference_library *library, int input) {
    *check = (vt_picture_check){.library = library, .reference = {.input = input}};
    library->name(check->name, sizeof check->name);
}

void vt_picture_check_free(vt_picture_check *check) {
    if (check->reference.state) check->library->close(&check->reference);
    vt_picture_free(&check->reference.picture);
}

/* Takes a step unless an earlier one failed, and says whether all is well. */
static bool step(vt_picture_check *check, vt_status (*action)(vt_reference *, vt_error *)) {
    if (check->library_status == VT_OK)
        check->library_status = action(&check->reference, &check->library_error);
    return check->library_status == VT_OK;
}

/* Moves the library on to its next picture, and says whether it has one. */
static bool open_next(vt_picture_check *check) {
    if (check->library_status != VT_OK || check->has_no_more) return false;
    check->rows = 0;
    check->squares = 0;
    check->is_finished = false;
    if (!check->pictures++) return step(check, check->library->open);
    bool found = check->library->next;
    vt_picture_free(&check->reference.picture);
    if (found) check->library_status = check->library->next(&check->reference, &found, &check->library_error);
    check->has_no_more = check->library_status == VT_OK && !found;
    return check->library_status == VT_OK && found;
}

static bool finish(vt_picture_check *check) {
    check->is_finished = true;
    if (step(check, check->library->finish) && check->reference.picture.bodies.failed)
        check->library_status = VT_FAIL_MEMORY(&check->library_error);
    return check->library_status == VT_OK;
}

static void compare_headers(vt_picture_check *check, const vt_picture *ours) {
    const vt_picture *theirs = &check->reference.picture;
    const uint32_t fields[][2] = {{ours->width, theirs->width},
                                  {ours->height, theirs->height},
                                  {ours->colour, theirs->colour},
                                  {ours->depth, theirs->depth},
                                  {ours->alpha, theirs->alpha}};
    for (uint32_t i = 0; i < VT_COUNT(fields) && !*check->difference.message; i++)
        if (fields[i][0] != fields[i][1])
            vt_error_set(&check->difference, "the %s is %" PRIu32 " in the view and %" PRIu32 " in %s",
                         vt_tag_name(TAG_WIDTH + i), fields[i][0], fields[i][1], check->name);
}

static void compare_samples(vt_picture_check *check, const vt_picture *picture, const uint8_t *row) {
    size_t samples = vt_picture_samples(picture);
    uint64_t squares = 0;
    for (size_t at = 0; at < samples * picture->width; at++) {
        uint32_t ours = vt_picture_sample(picture, row, at);
        uint32_t theirs = vt_picture_sample(picture, check->reference.row, at);
        uint32_t distance = ours > theirs ? ours - theirs : theirs - ours;
        if (distance > check->reference.peak_tolerance) {
            vt_error_set(&check->difference,
                         "sample %zu of the pixel at x %zu, y %" PRIu32 " is %" PRIu32
                         " in the view and %" PRIu32 " in %s",
                         at % samples, at / samples, check->rows, ours, theirs, check->name);
            return;
        }
        if (distance > check->peak) check->peak = distance;
        squares += (uint64_t)distance * distance;
    }
    check->squares += (double)squares;
}

/* The next property with that tag from index *at on; its data is NULL if there is none. */
static vt_bytes next_property(const vt_picture *picture, uint32_t tag, size_t *at) {
    while (*at < picture->properties.count)
        if (picture->properties.items[(*at)++].tag == tag) return vt_picture_body(picture, *at - 1);
    return (vt_bytes){0};
}

static double density(vt_bytes resolution, size_t axis) {
    return (double)vt_get_number(resolution, 1 + 2 * axis) / vt_get_number(resolution, 2 + 2 * axis);
}

/* Some libraries give it in single precision. */
static bool same_resolution(vt_bytes ours, vt_bytes theirs) {
    bool same = vt_get_number(ours, 0) == vt_get_number(theirs, 0);
    for (size_t axis = 0; axis < 2; axis++)
        same &= fabs(density(theirs, axis) / density(ours, axis) - 1) <= 1e-6;
    return same;
}

/* A library that gives text as a C string ends it at a zero byte. */
static bool same_property(uint32_t tag, vt_bytes ours, vt_bytes theirs) {
    if (tag == TAG_RESOLUTION) return same_resolution(ours, theirs);
    if ((tag == TAG_TEXT || tag == TAG_XMP) && ours.size > theirs.size && !ours.data[theirs.size])
        ours.size = theirs.size;
    return vt_same_bytes(ours, theirs);
}

static vt_status compare_properties(const vt_picture_check *check, const vt_picture *picture, uint32_t tag,
                                    vt_error *error) {
    const char *name = vt_tag_name(tag);
    for (size_t our_place = 0, their_place = 0;;) {
        vt_bytes ours = next_property(picture, tag, &our_place);
        vt_bytes theirs = next_property(&check->reference.picture, tag, &their_place);
        if (!ours.data && !theirs.data) return VT_OK;
        if (!ours.data)
            return VT_FAIL(error, VT_FAILED, "the view lacks the %s that %s finds", name, check->name);
        if (!theirs.data)
            return VT_FAIL(error, VT_FAILED, "%s does not find the view's %s", check->name, name);
        if (!same_property(tag, ours, theirs))
            return VT_FAIL(error, VT_FAILED, "the %s differs between the view and %s", name, check->name);
    }
}

/* Whether the limits of the view may have made the decoder leave text out. */
static bool is_crowded(const vt_picture_reader *view, const vt_picture *theirs) {
    return view->repeated_size + theirs->bodies.size > PICTURE_MAX_PROPERTY ||
           view->repeated_count + theirs->properties.count > PICTURE_MAX_PROPERTY_COUNT;
}

/* libpng stops reading a profile at its last byte, and so uses one whose checksum the decoder finds wrong. */
static bool has_rejected_profile(const vt_picture *picture) {
    static const char name[] = "PNG iCCP";
    if (vt_picture_find(picture, TAG_PROFILE).data) return false;
    size_t at = 0;
    for (vt_bytes other; (other = next_property(picture, TAG_OTHER, &at)).data;)
        if (other.size >= sizeof name && memcmp(other.data, name, sizeof name) == 0) return true;
    return false;
}

static void compare_whole(vt_picture_check *check, const vt_picture_reader *view) {
    const vt_reference *reference = &check->reference;
    const vt_picture *picture = &view->picture;
    double mean = check->squares / picture->width / picture->height / vt_picture_samples(picture);
    if (mean > reference->mean_square_tolerance) {
        vt_error_set(&check->difference, "the mean squared difference from %s is %.3g, and %.3g is allowed",
                     check->name, mean, reference->mean_square_tolerance);
        return;
    }
    uint64_t tags = reference->vouches;
    if (is_crowded(view, &reference->picture)) tags &= ~VT_TAG_BIT(TAG_TEXT);
    if (has_rejected_profile(picture)) tags &= ~VT_TAG_BIT(TAG_PROFILE);
    vt_status status = VT_OK;
    for (uint32_t tag = TAG_PALETTE; tag <= TAG_SIGNED && status == VT_OK; tag++)
        if (tags & VT_TAG_BIT(tag)) status = compare_properties(check, picture, tag, &check->difference);
}

void vt_picture_check_row(vt_picture_check *check, const vt_picture_reader *view, vt_bytes row) {
    if (*check->difference.message || check->has_no_more) return;
    if (view->rows == 1 && open_next(check)) compare_headers(check, &view->picture);
    if (!*check->difference.message && !check->has_no_more && step(check, check->library->read_row)) {
        if (memcmp(row.data, check->reference.row, row.size) != 0)
            compare_samples(check, &view->picture, row.data);
        check->rows++;
        if (!*check->difference.message && view->rows == view->picture.height && finish(check))
            compare_whole(check, view);
    }
    if (*check->difference.message && view->pictures > 1)
        vt_error_prefix(&check->difference, "picture %" PRIu32, view->pictures);
}

vt_status vt_picture_check_end(vt_picture_check *check, const vt_picture_reader *view, vt_error *error) {
    if (*check->difference.message) return VT_FAIL(error, VT_FAILED, "%s", check->difference.message);
    if (check->has_no_more)
        return VT_FAIL(error, VT_FAILED, "the view has %" PRIu32 " pictures and %s finds %" PRIu32,
                       view->pictures, check->name, check->pictures - 1);
    if (open_next(check))
        return VT_FAIL(error, VT_FAILED, "%s finds more pictures than the view's %" PRIu32, check->name,
                       view->pictures);
    if (check->library_status == VT_FAILED)
        return VT_FAIL(error, VT_FAILED, "the decoder reads the file, but %s finds it damaged: %s",
                       check->name, check->library_error.message);
    if (check->library_status != VT_OK)
        return VT_FAIL(error, VT_REFUSED, "%s cannot read it: %s", check->name, check->library_error.message);
    if (check->peak)
        vt_error_set(error, "samples differ from the library's by up to %" PRIu32 ", as the format allows",
                     check->peak);
    return VT_OK;
}

bool vt_picture_check_accepts(vt_picture_check *check, vt_budget budget) {
    const vt_picture *picture = &check->reference.picture;
    bool is_open = check->pictures && !check->is_finished && !check->has_no_more;
    for (; is_open || open_next(check); is_open = false) {
        uint64_t size =
            (vt_picture_row_size(picture) + VT_MESSAGE_OVERHEAD) * (picture->height - check->rows);
        if (vt_budget_send(&budget, size, NULL) != VT_OK) return false;
        while (check->rows < picture->height && step(check, check->library->read_row)) check->rows++;
        finish(check);
    }
    return check->library_status == VT_OK && !check->reference.has_doubts;
}

vt_opinion vt_picture_check_opinion(const vt_picture_check *check) {
    vt_opinion opinion = {.has_doubts = check->reference.has_doubts, .is_close = check->peak};
    memcpy(opinion.library, check->name, sizeof opinion.library);
    return opinion;
}
