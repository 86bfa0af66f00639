/* The call that copies files to a disk, as `vitrine disk put` does. */
#include "lilith/disk/files.h"
#include "lilith/disk/text.h"
#include "web/call.h"

#include <string.h>

static vt_status put_file(uint8_t *image, const vt_source *file, vt_disk_time time, vt_error *error) {
    vt_disk_file old;
    if (vt_disk_find(image, file->name, &old) && old.is_protected)
        return VT_FAIL(error, VT_REFUSED, "the disk has a protected file of that name");
    vt_buffer text = {0}, warnings = {0};
    vt_diagnostics diagnostics = {.out = &warnings};
    vt_bytes contents;
    vt_status status = vt_disk_check_name(file->name, error);
    if (status == VT_OK)
        status =
            vt_file_to_medos(file->name, file, VT_CONVERT_TEXT_FILES, &diagnostics, &text, &contents, error);
    if (status == VT_OK) status = vt_disk_put(image, file->name, contents, time, error);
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
    time_t now = (time_t)vt_request_number("localTime", 0);
    struct tm moment;
    vt_disk_time time = gmtime_r(&now, &moment) ? vt_disk_time_of(&moment) : VT_DISK_FIXED_TIME;
    vt_reply_list("replaced");
    for (size_t i = 0, count = vt_request_count("files"); i < count && status == VT_OK; i++) {
        vt_source file = {vt_request_text(vt_request_item("files", i, "name")),
                          vt_request_bytes(vt_request_item("files", i, "contents"))};
        vt_disk_file old;
        if (vt_disk_find(image, file.name, &old)) vt_reply_text(NULL, file.name);
        status = put_file(image, &file, time, error);
        if (status != VT_OK) vt_error_prefix(error, "%s", file.name);
    }
    vt_reply_close();
    vt_reply_bytes("image", (vt_bytes){image, given.size});
    return status;
}
