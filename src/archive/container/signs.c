/* A tar file is known by its first header, and a ZIP file by its first record or its last. */
#include "archive/container/signs.h"

#include "archive/bytes.h"
#include "archive/view_io.h"
#include "base/names.h"
#include "base/numbers.h"

#include <stdlib.h>

enum { TAR_BLOCK = 512, TAR_CHECKSUM = 148, TAR_CHECKSUM_SIZE = 8, TAR_MAGIC = 257 };
enum { ZIP_END_SIZE = 22, ZIP_TAIL = ZIP_END_SIZE + 0xFFFF };

/* The Seventh Edition has no magic, only a checksum, which some systems took over signed bytes. */
bool vt_is_tar(const vt_specimen *file) {
    vt_bytes head = file->head;
    if (VT_HAS_AT(head, TAR_MAGIC, "ustar\00000") || VT_HAS_AT(head, TAR_MAGIC, "ustar  \0")) return true;
    if (head.size < TAR_BLOCK) return false;
    char field[TAR_CHECKSUM_SIZE + 1] = {0}, *end;
    memcpy(field, head.data + TAR_CHECKSUM, TAR_CHECKSUM_SIZE);
    long stated = strtol(field, &end, 8), sum = 0, high_bytes = 0;
    if (stated <= 0 || (*end && *end != ' ')) return false;
    for (size_t i = 0; i < TAR_BLOCK; i++) {
        int byte = i - TAR_CHECKSUM < TAR_CHECKSUM_SIZE ? ' ' : head.data[i];
        sum += byte;
        high_bytes += byte >> 7;
    }
    return stated == sum || stated == sum - 256 * high_bytes;
}

/* Whether an end record and its comment reach just to the end, or near it if the file's name agrees. */
static bool ends_as_zip(const vt_specimen *file, vt_bytes tail) {
    const uint8_t *end = tail.data + tail.size;
    for (const uint8_t *at = tail.data; (at = memmem(at, (size_t)(end - at), "PK\5\6", 4)); at++)
        if (end - at >= ZIP_END_SIZE &&
            (end - at == ZIP_END_SIZE + at[20] + 256 * at[21] || vt_has_extension(file->path, "zip")))
            return true;
    return false;
}

bool vt_is_zip(const vt_specimen *file) {
    vt_bytes head = file->head;
    if (VT_HAS_AT(head, 0, "PK\3\4") || VT_HAS_AT(head, 0, "PK\5\6") || VT_HAS_AT(head, 0, "PK\7\10"))
        return true;
    if (file->size <= head.size) return ends_as_zip(file, head);
    uint8_t bytes[ZIP_TAIL];
    vt_bytes tail = {bytes, (size_t)vt_least(file->size, sizeof bytes)};
    return vt_read_at(file->descriptor, file->size - tail.size, bytes, tail.size, &tail.size) &&
           ends_as_zip(file, tail);
}
