/* Checks one file of a bag against its manifests and its view: the work that verify and restore share. */
#ifndef VT_ARCHIVE_BAG_CHECK_H
#define VT_ARCHIVE_BAG_CHECK_H

#include "archive/bag/reader.h"

typedef struct {
    int read_error;                /* errno, if the file could not be read */
    const vt_manifest *altered_in; /* the first that has another digest */
    bool decoded;                  /* the decoder ran */
    vt_view_result view;
} vt_checked;

/* Checks the tag files and reports on them. */
void vt_check_tags(vt_bag *bag);

/* Reads the open file, copies it to output unless that is -1, and compares its digests. False, with the cause
 * in errno, if the output could not be written. Any thread may call this and the next. */
bool vt_check_digests(const vt_bag *bag, const vt_entry *file, int input, int output, vt_checked *checked);

/* Decodes an intact file that has a usable decoder. It is rendered as the bag says, unless output is NULL. */
void vt_check_view(const vt_bag *bag, const vt_entry *file, int input, const vt_view_output *output,
                   vt_checked *checked);

/* Whether the file gave the view that the bag records. */
bool vt_view_holds(const vt_bag *bag, const vt_entry *file, const vt_checked *checked);

/* Reports what failed, if anything did, with the sequel after the cause. */
void vt_check_report(vt_bag *bag, const vt_entry *file, const vt_checked *checked, const char *sequel);

#endif
