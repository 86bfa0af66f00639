/* Writes what vt_bag_pack or vt_bag_verify found as one HTML file. docs/standards.md describes it. */
#ifndef VITRINE_REPORT_H
#define VITRINE_REPORT_H

#include <vitrine/bag.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vt_report vt_report;

/* Call it before the work: it refuses a file that cannot be written, or that lies in the bag or the source.
 * source is NULL for vt_bag_verify. The three paths are borrowed until vt_report_free. */
vt_status vt_report_begin(const char *file, const char *bag, const char *source, vt_report **report,
                          vt_error *error);

/* Pass on every finding of the work. */
void vt_report_add(vt_report *report, const vt_bag_finding *finding);

/* What the work was given and what it gave. */
typedef struct {
    const vt_bag_options *options;
    const vt_bag_summary *summary;
    vt_status status;
    const char *failure; /* the message of its error; read only if the work did not finish */
} vt_report_outcome;

/* Reads the bag, decodes some of its pictures once more for their thumbnails, and writes the file whole or
 * not at all. Of the options' callbacks it uses only `cancelled`. */
vt_status vt_report_write(vt_report *report, const vt_report_outcome *outcome, vt_error *error);

void vt_report_free(vt_report *report); /* takes NULL too */

#ifdef __cplusplus
}
#endif
#endif
