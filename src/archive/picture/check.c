/* Keeps a reference library in step with the decoder, and names the first thing on which they differ. */
#include "archive/picture/check.h"

#include <inttypes.h>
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

static bool open_once(vt_picture_check *check) {
    if (check->opened) return check->library_status == VT_OK;
    check->opened = true;
    return step(check, check->library->open);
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

static void name_sample(vt_picture_check *check, const vt_picture *picture, const uint8_t *ours) {
    const uint8_t *theirs = check->reference.row;
    size_t at = 0, samples = vt_picture_samples(picture);
    while (vt_picture_sample(picture, ours, at) == vt_picture_sample(picture, theirs, at)) at++;
    vt_error_set(&check->difference,
                 "sample %zu of the pixel at x %zu, y %" PRIu32 " is %" PRIu32 " in the view and %" PRIu32
                 " in %s",
                 at % samples, at / samples, check->rows, vt_picture_sample(picture, ours, at),
                 vt_picture_sample(picture, theirs, at), check->name);
}

void vt_picture_check_row(vt_picture_check *check, const vt_picture *picture, vt_bytes row) {
    if (!open_once(check)) return;
    if (!check->rows) compare_headers(check, picture);
    if (*check->difference.message || !step(check, check->library->read_row)) return;
    if (memcmp(row.data, check->reference.row, row.size) != 0) name_sample(check, picture, row.data);
    check->rows++;
}

/* The next property with that tag from index *at on; its data is NULL if there is none. */
static vt_bytes next_property(const vt_picture *picture, uint32_t tag, size_t *at) {
    while (*at < picture->properties.count)
        if (picture->properties.items[(*at)++].tag == tag) return vt_picture_body(picture, *at - 1);
    return (vt_bytes){0};
}

/* A library that gives text as a C string ends it at a zero byte. */
static bool same_property(uint32_t tag, vt_bytes ours, vt_bytes theirs) {
    if ((tag == TAG_TEXT || tag == TAG_XMP) && ours.size > theirs.size && !ours.data[theirs.size])
        ours.size = theirs.size;
    return ours.size == theirs.size && memcmp(ours.data, theirs.data, ours.size) == 0;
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

vt_status vt_picture_check_end(vt_picture_check *check, const vt_picture_reader *view, vt_error *error) {
    const vt_reference *reference = &check->reference;
    if (*check->difference.message) return VT_FAIL(error, VT_FAILED, "%s", check->difference.message);
    if (view->pictures > 1)
        return VT_FAIL(error, VT_FAILED, "the view has %" PRIu32 " pictures and %s finds one", view->pictures,
                       check->name);
    if (step(check, check->library->finish) && reference->picture.bodies.failed)
        check->library_status = VT_FAIL_MEMORY(&check->library_error);
    if (check->library_status == VT_FAILED)
        return VT_FAIL(error, VT_FAILED, "the decoder reads the file, but %s finds it damaged: %s",
                       check->name, check->library_error.message);
    if (check->library_status != VT_OK)
        return VT_FAIL(error, VT_REFUSED, "%s cannot read it: %s", check->name, check->library_error.message);
    uint64_t tags = reference->vouches;
    if (is_crowded(view, &reference->picture)) tags &= ~VT_TAG_BIT(TAG_TEXT);
    if (has_rejected_profile(&view->picture)) tags &= ~VT_TAG_BIT(TAG_PROFILE);
    vt_status status = VT_OK;
    for (uint32_t tag = TAG_PALETTE; tag <= TAG_PLAYS && status == VT_OK; tag++)
        if (tags & VT_TAG_BIT(tag)) status = compare_properties(check, &view->picture, tag, error);
    return status;
}

bool vt_picture_check_accepts(vt_picture_check *check, const vt_budget *budget) {
    const vt_reference *reference = &check->reference;
    if (!open_once(check) || vt_budget_admit(budget, &reference->picture, NULL) != VT_OK) return false;
    while (check->rows < reference->picture.height && step(check, check->library->read_row)) check->rows++;
    return step(check, check->library->finish) && !reference->has_doubts;
}
