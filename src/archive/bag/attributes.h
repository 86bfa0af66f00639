/* uvc/attributes.tsv: the times and permissions of a payload, and its folders, which a copy of the bag may
 * lose since no manifest covers them. */
#ifndef VT_ARCHIVE_BAG_ATTRIBUTES_H
#define VT_ARCHIVE_BAG_ATTRIBUTES_H

#include "archive/bag/reader.h"
#include "archive/bag/target.h"

/* Appends the row of a file or a folder, whose path in the bag is given. */
void vt_put_attributes(vt_buffer *out, const char *path, const vt_entry *entry);

/* Start from {0}. */
typedef struct {
    bool *recorded; /* for each entry of the bag's tree; NULL if the bag has no such table */
    vt_tree lost;   /* folders that the table lists and the bag lacks */
} vt_attributes;

/* Reads the table, if there is one, and puts its times and permissions into the bag's tree. */
vt_status vt_attributes_read(vt_attributes *attributes, vt_bag *bag, vt_error *error);
void vt_attributes_free(vt_attributes *attributes);

/* Gives an open file that was restored from this entry its time and, if they were recorded, its permissions.
 * False leaves the cause in errno. Any thread may call this. */
bool vt_attributes_restore_file(const vt_attributes *attributes, const vt_bag *bag, const vt_entry *entry,
                                int descriptor);

/* Makes the lost folders in the draft, then does the same for all folders. Nothing may be put in them later.
 */
vt_status vt_attributes_restore_folders(const vt_attributes *attributes, const vt_bag *bag,
                                        const vt_target *target, vt_error *error);

#endif
