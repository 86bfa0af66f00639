/* Renders a container's view as a folder, and writes nothing outside it whatever the view says. */
#ifndef VT_ARCHIVE_CONTAINER_FOLDER_H
#define VT_ARCHIVE_CONTAINER_FOLDER_H

#include "archive/container/member.h"

typedef struct vt_member_folder vt_member_folder;

/* Makes at most `most_folders` folders. Sets *made unless memory ran out; free it either way. */
vt_status vt_member_folder_open(vt_member_folder **made, const vt_viewing *viewing, uint64_t most_folders,
                                vt_error *error);

/* For each member, once its properties are known. Its contents follow, each piece with its offset. */
vt_status vt_member_folder_begin(vt_member_folder *self, const vt_member *member, vt_error *error);
vt_status vt_member_folder_write(vt_member_folder *self, uint64_t offset, vt_bytes bytes, vt_error *error);
vt_status vt_member_folder_end(vt_member_folder *self, const vt_member *member, vt_error *error);

/* After the last member. Reports what had to be changed. */
vt_status vt_member_folder_finish(vt_member_folder *self, vt_error *error);
void vt_member_folder_free(vt_member_folder *self);

#endif
