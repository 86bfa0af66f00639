/* Keeps the reference libraries in step with the decoder, and compares every byte of the members. */
#include "archive/container/check.h"

#include "base/numbers.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>

enum { TAR_OVERHEAD = 16 }; /* how many times larger than its view a tar archive may be */

static vt_quoted name_of(const vt_member *member) {
    return vt_quote(vt_member_body(member, CONTAINER_NAME));
}

/* Takes the outcome of a call to the library, and says whether all is well. */
static bool step(vt_container_check *check, vt_status status, const vt_error *error) {
    if (status == VT_OK) return true;
    vt_container_library_name(check->library, check->name, sizeof check->name);
    check->status = status;
    vt_error_set(&check->error,
                 status == VT_FAILED ? "the decoder reads the file, but %s finds it damaged: %s"
                                     : "%s cannot read it: %s",
                 check->name, error->message);
    return false;
}

/* A gzip file can be read as one file or as the tar archive in it, and the view has chosen. */
static bool open_once(vt_container_check *check, bool holds_tar) {
    if (check->is_open) return check->status == VT_OK;
    check->is_open = true;
    vt_container_format format = *(const vt_container_format *)check->viewing->reference;
    check->comparison.format = holds_tar && format == VT_AS_GZIP ? VT_AS_TAR : format;
    uint64_t most = check->viewing->budget->max_sent * (holds_tar ? TAR_OVERHEAD : 1);
    vt_error error;
    return step(check,
                vt_container_library_open(&check->library, format, holds_tar, check->viewing->request->input,
                                          most, &error),
                &error);
}

static bool next_member(vt_container_check *check) {
    vt_error error;
    vt_status status = vt_container_library_next(check->library, &check->theirs, &error);
    if (!*check->name) vt_container_library_name(check->library, check->name, sizeof check->name);
    check->is_passed_over = check->has_run_out = false;
    check->offset = check->bytes.size = 0;
    return step(check, status, &error);
}

static void pass_over(vt_container_check *check, const vt_member *member, const char *cause) {
    check->is_passed_over = true;
    if (!*check->gap.message)
        vt_error_set(&check->gap, "%s cannot read the member %s: %s", check->name, name_of(member).text,
                     cause);
}

void vt_container_check_begin(vt_container_check *check, const vt_member *member) {
    if (!open_once(check, vt_member_has(member, CONTAINER_MODE)) || !next_member(check)) return;
    vt_error error;
    vt_status status = check->theirs.kind ? vt_compare_member(&check->comparison, member, &check->theirs,
                                                              check->name, &error)
                                          : VT_FAIL(&error, VT_FAILED, "%s does not find it", check->name);
    if (status == VT_REFUSED) pass_over(check, member, error.message);
    if (status == VT_FAILED)
        check->status =
            VT_FAIL(&check->error, VT_FAILED, "the member %s: %s", name_of(member).text, error.message);
}

/* False if the member cannot be compared any further. */
static bool fetch(vt_container_check *check, const vt_member *member) {
    if (check->status != VT_OK || check->is_passed_over) return false;
    if (check->bytes.size || check->has_run_out) return true;
    vt_error error;
    uint64_t offset;
    vt_status status = vt_container_library_read(check->library, &check->bytes, &offset, &error);
    if (status == VT_REFUSED) pass_over(check, member, error.message);
    if (status == VT_REFUSED || !step(check, status, &error)) return false;
    check->has_run_out = !check->bytes.size;
    check->offset = check->has_run_out ? vt_most(check->offset, check->theirs.size) : offset;
    return true;
}

static void differ_in_size(vt_container_check *check, const vt_member *member, const char *how) {
    check->status = VT_FAIL(&check->error, VT_FAILED, "the member %s is %s in the view than in %s",
                            name_of(member).text, how, check->name);
}

/* Either may be NULL, for zeros. */
static void compare(vt_container_check *check, const vt_member *member, uint64_t offset, const uint8_t *ours,
                    const uint8_t *theirs, size_t size) {
    if (ours == theirs || (ours && theirs && memcmp(ours, theirs, size) == 0)) return;
    for (size_t i = 0; i < size && check->status == VT_OK; i++) {
        int our_byte = ours ? ours[i] : 0, their_byte = theirs ? theirs[i] : 0;
        if (our_byte != their_byte)
            check->status = VT_FAIL(&check->error, VT_FAILED,
                                    "byte %" PRIu64 " of the member %s is %d in the view and %d in %s",
                                    offset + i, name_of(member).text, our_byte, their_byte, check->name);
    }
}

void vt_container_check_contents(vt_container_check *check, const vt_member *member, uint64_t offset,
                                 vt_bytes piece) {
    while (piece.size && fetch(check, member)) {
        bool is_in_gap = offset < check->offset;
        size_t size = vt_least(piece.size, is_in_gap ? check->offset - offset : check->bytes.size);
        if (!size) differ_in_size(check, member, "longer");
        compare(check, member, offset, piece.data, is_in_gap ? NULL : check->bytes.data, size);
        offset += size;
        piece = (vt_bytes){piece.data ? piece.data + size : NULL, piece.size - size};
        if (is_in_gap || !size) continue;
        check->offset += size;
        check->bytes = (vt_bytes){check->bytes.data + size, check->bytes.size - size};
    }
}

void vt_container_check_end(vt_container_check *check, const vt_member *member) {
    if (member->kind == MEMBER_FILE && fetch(check, member) &&
        (!check->has_run_out || check->offset != member->size))
        differ_in_size(check, member, "shorter");
    vt_comparison_next(&check->comparison);
}

/* libarchive has been told to read past a tar archive's end mark, and is not asked about a trailer. */
static bool finish(vt_container_check *check) {
    check->theirs.kind = 0;
    if (!check->comparison.has_trailer && !next_member(check)) return false;
    if (check->theirs.kind) {
        vt_quoted name = vt_quote(vt_text_bytes(check->theirs.name ? check->theirs.name : ""));
        check->status = VT_FAIL(&check->error, VT_FAILED, "the view lacks the member %s that %s finds",
                                name.text, check->name);
        return false;
    }
    vt_error error;
    return step(check, vt_container_library_finish(check->library, &error), &error);
}

vt_status vt_container_check_judge(vt_container_check *check, vt_opinion *opinion, vt_error *error) {
    if (open_once(check, true) && finish(check) && *check->gap.message)
        check->status = VT_FAIL(&check->error, VT_REFUSED, "%s", check->gap.message);
    snprintf(opinion->library, sizeof opinion->library, "%s", check->name);
    opinion->has_doubts = vt_container_library_doubts(check->library);
    if (check->status != VT_OK) *error = check->error;
    return check->status;
}

/* Reads the file again from its start. Only zlib is as strict as the decoder: libarchive passes over wrong
 * counts, overlapping members and malformed records. */
bool vt_container_check_accepts(vt_container_check *check, const vt_member *last, vt_opinion *opinion) {
    const vt_viewing *viewing = check->viewing;
    bool holds_tar = vt_member_has(last, CONTAINER_MODE) || last->number > 1;
    vt_container_check_free(check);
    *check = (vt_container_check){.viewing = viewing};
    uint64_t offset, spent = 0, most = viewing->budget->max_sent;
    vt_error error;
    while (open_once(check, holds_tar) && next_member(check) && check->theirs.kind) {
        do {
            if (vt_container_library_read(check->library, &check->bytes, &offset, &error) != VT_OK)
                return false;
            if ((spent += check->bytes.size + VT_MESSAGE_OVERHEAD) > most) return false;
        } while (check->bytes.size);
    }
    snprintf(opinion->library, sizeof opinion->library, "%s", check->name);
    opinion->overlooks_damage = check->comparison.format != VT_AS_GZIP || !last->number;
    return check->status == VT_OK && vt_container_library_finish(check->library, &error) == VT_OK &&
           !vt_container_library_doubts(check->library);
}

void vt_container_check_free(vt_container_check *check) {
    vt_container_library_close(check->library);
    vt_buffer_free(&check->comparison.local_name);
}
