/* Seals files into a bag with their decoders, checks a bag, and renders it. docs/bags.md has the rules. */
#ifndef VITRINE_BAG_H
#define VITRINE_BAG_H

#include <vitrine/uvc.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Something to know about one file. path and cause may hold any bytes that a file's name can. */
typedef struct {
    const char *path;  /* in the source for vt_bag_pack, otherwise relative to the bag */
    const char *kind;  /* one word from the list in docs/bags.md, such as "missing" */
    const char *cause; /* for people */
    bool problem;      /* false for a note, which leaves the status as it is */
} vt_bag_finding;

typedef enum {
    VT_BAG_PREPARING, /* listing files and loading decoders */
    VT_BAG_WORKING,
    VT_BAG_SYNCING,
    /* Cancelled, and nothing is left to tidy on disk. The call still waits for a decoder to end, so a program
     * that means to exit may do so now. */
    VT_BAG_ABANDONED,
} vt_bag_stage;

typedef struct {
    vt_bag_stage stage;
    uint64_t files_done, files;
    uint64_t bytes_done, bytes;
    const char *path; /* the first file that is not done, or NULL */
} vt_bag_progress;

/* A decoder of the user's own. Its name in the bag is the file's, less the ending. */
typedef struct {
    const char *path; /* of the module */
    const char
        *pattern; /* such as "*.abc": the files that it decodes; NULL to offer it all that have no decoder */
} vt_own_module;

/* Callbacks may be NULL. They come on the caller's thread, and what they are given is valid during the call.
 * The order of findings does not depend on the number of jobs. */
typedef struct {
    vt_uvc_engine engine;
    uint64_t jobs;       /* files worked on at once; 0 for one on each core that the process may use */
    uint64_t max_steps;  /* for one file; 0 for a budget that grows with the file and its view */
    uint64_t max_memory; /* for one file, in bytes; 0 for a limit that grows with the file */
    /* To pack or verify part `shard`, from 1, of `shards` parts of the payload; 0 and 0 for all of it. */
    uint64_t shard, shards;
    void *context;
    void (*finding)(void *context, const vt_bag_finding *finding);
    void (*progress)(void *context, const vt_bag_progress *progress);
    bool (*cancelled)(void *context); /* asked several times a second; true ends the call with VT_REFUSED */
    uint64_t max_output; /* for the view of one file, in bytes; 0 for a limit that grows with the file */
    const vt_own_module *decoders; /* for vt_bag_pack */
    size_t decoder_count;
    const char *const *info; /* for vt_bag_pack: elements of bag-info.txt, each as "Label=value" */
    size_t info_count;
    bool merge;          /* the last step after all shards, as docs/shards.md describes it */
    const char *results; /* for vt_bag_verify: the folder in which shards leave what a merge reads, or NULL */
} vt_bag_options;

typedef struct {
    uint64_t files, bytes; /* of the payload that was stored, read or restored */
    uint64_t views;        /* files among them that were decoded with success */
    uint64_t exact;        /* views that vt_bag_pack found equal to a reference library's */
    uint64_t skipped;      /* links and special files that were left out */
    uint64_t problems;
    vt_uvc_engine engine; /* the slowest that made a view; VT_UVC_AUTO if none did */
    bool vitrine_bag;     /* false for a plain BagIt bag */
    bool finished;        /* the work ran to its end, whatever it found */
    uint64_t close;       /* views that are not exact, but within the tolerance that their format has */
    uint64_t reused;      /* files that vt_bag_pack found done by an earlier run or a shard */
    uint64_t shards;      /* that were merged */
} vt_bag_summary;

/* options and summary may be NULL in all three calls.
 *
 * vt_bag_pack and vt_bag_restore make a new folder, whole or not at all. It exists after VT_OK, and after
 * VT_FAILED, which says that there were problems. Unless the caller ignores SIGXFSZ, a limit on file size
 * ends the process. */

/* source is a file or a folder. The bag's date is today's, or that of SOURCE_DATE_EPOCH if this is set. A
 * call that fails or is cancelled keeps its draft beside the bag's place, and the next one resumes from it. A
 * shard only adds to the draft. */
vt_status vt_bag_pack(const char *source, const char *bag, const vt_bag_options *options,
                      vt_bag_summary *summary, vt_error *error);

/* VT_FAILED if the bag is not valid; VT_LIMIT if limits stopped its decoders and nothing else is wrong. */
vt_status vt_bag_verify(const char *bag, const vt_bag_options *options, vt_bag_summary *summary,
                        vt_error *error);

vt_status vt_bag_restore(const char *bag, const char *folder, const vt_bag_options *options,
                         vt_bag_summary *summary, vt_error *error);

#ifdef __cplusplus
}
#endif
#endif
