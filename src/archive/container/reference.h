/* Reads a container with libarchive, and the gzip around one with zlib, since libarchive does not test
 * gzip's CRC. */
#ifndef VT_ARCHIVE_CONTAINER_REFERENCE_H
#define VT_ARCHIVE_CONTAINER_REFERENCE_H

#include "archive/container/member.h"

typedef enum { VT_AS_GZIP, VT_AS_TAR, VT_AS_ZIP } vt_container_format;

/* What a vt_format has as its reference. */
extern const vt_container_format vt_gzip_reference, vt_tar_reference, vt_zip_reference;

typedef struct {
    bool known;
    struct timespec value;
} vt_library_time;

/* A member as the library has it. A text that it cannot give is NULL. */
typedef struct {
    member_kind kind;
    const char *name, *target, *owner_name, *group_name;
    vt_library_time modified;
    uint64_t size; /* 0 for plain gzip, which does not say */
    uint64_t mode, owner, group, major, minor;
} vt_library_member;

typedef struct vt_container_library vt_container_library;

/* Reading gives VT_FAILED where the library finds damage, and VT_REFUSED where it cannot judge. */

/* Sets *made unless memory ran out; close it either way. At most `most` bytes of gzip are expanded. */
vt_status vt_container_library_open(vt_container_library **made, vt_container_format format, bool holds_tar,
                                    int input, uint64_t most, vt_error *error);
void vt_container_library_close(vt_container_library *self);

/* "libarchive 3.6.2", "zlib 1.2.13", or both. */
void vt_container_library_name(const vt_container_library *self, char *name, size_t size);

/* After the last member the kind is 0. The texts last until the next call. */
vt_status vt_container_library_next(vt_container_library *self, vt_library_member *member, vt_error *error);

/* The member's next stored bytes and their offset; none at its end. What they pass over is zeros. */
vt_status vt_container_library_read(vt_container_library *self, vt_bytes *bytes, uint64_t *offset,
                                    vt_error *error);

/* Reads on to the end of any gzip data. */
vt_status vt_container_library_finish(vt_container_library *self, vt_error *error);

/* Whether it has warned of something. */
bool vt_container_library_doubts(const vt_container_library *self);

#endif
