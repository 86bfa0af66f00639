/* The call that copies files to a disk, as `vitrine disk put` does. */
#include "lilith/disk/files.h"
#include "lilith/disk/text.h"
#include "web/call.h"

#include <string.h>

static bool holds(const uint8_t *image, const vt_disk_file *file, vt_bytes contents) {
    vt_buffer held = {0};
    bool is_same =
        vt_disk_read(image, file, &held, NULL) == VT_OK && vt_same_bytes(vt_buffer_bytes(&held), contents);
    vt_buffer_free(&held);
    return is_same;
}

/* Replies with the name if it replaces other contents. */
static vt_status put(uint8_t *image, const char *name, vt_bytes contents, vt_error *error) {
    vt_disk_file old;
    if (vt_disk_find(image, name, &old)) {
        if (holds(image, &old, contents)) return VT_OK;
        if (old.is_protected) return VT_FAIL(error, VT_REFUSED, "the disk has a protected file of that name");
        vt_reply_text(NULL, name);
    }
    time_t now = (time_t)vt_request_number("localTime", 0);
    struct tm moment;
    vt_disk_time time = gmtime_r(&now, &moment) ? vt_disk_time_of(&moment) : VT_DISK_FIXED_TIME;
    return vt_disk_put(image, name, contents, time, error);
}

static vt_status convert_and_put(uint8_t *image, const vt_source *file, vt_error *error) {
    vt_buffer text = {0}, warnings = {0};
    vt_diagnostics diagnostics = {.out = &warnings};
    vt_bytes contents = {0};
    vt_status status = vt_disk_check_name(file->name, error);
    if (status == VT_OK)
        status =
            vt_file_to_medos(file->name, file, VT_CONVERT_TEXT_FILES, &diagnostics, &text, &contents, error);
    if (status == VT_OK) status = put(image, file->name, contents, error);
    if (status != VT_OK) vt_error_prefix(error, "%s", file->name);
    vt_buffer_free(&text);
    vt_buffer_free(&warnings);
    return status;
}

/* Takes "image", "files" and "localTime". Replies with the new "image", and the names that it "replaced". */
VT_WEB_CALL(lilith_put_files) {
    vt_bytes given = vt_request_bytes("image");
    vt_status status = vt_disk_check_size(given, error);
    if (status == VT_OK) status = vt_disk_check(given.data, NULL, error);
    if (status != VT_OK) return status;
    uint8_t *image = memcpy(vt_request_memory(given.size), given.data, given.size);
    vt_reply_list("replaced");
    for (size_t i = 0, count = vt_request_count("files"); i < count && status == VT_OK; i++) {
        vt_source file = {vt_request_text(vt_request_item("files", i, "name")),
                          vt_request_bytes(vt_request_item("files", i, "contents"))};
        status = convert_and_put(image, &file, error);
    }
    vt_reply_close();
    vt_reply_bytes("image", (vt_bytes){image, given.size});
    return status;
}
