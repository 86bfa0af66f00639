/* An existing bag: what is on disk, and what its tag files claim. Nothing in it is trusted. Whatever makes it
 * invalid becomes a problem of the job and the reading goes on; a status says that it cannot be read at all.
 */
#ifndef VT_ARCHIVE_BAG_READER_H
#define VT_ARCHIVE_BAG_READER_H

#include "archive/bag/layout.h"
#include "archive/bag/lines.h"
#include "archive/bag/tree.h"

enum { VT_MAX_MANIFESTS = 32, VT_MAX_DECODERS = 256, VT_SHA256_SIZE = 32, VT_MAX_DIGEST_SIZE = 64 };

typedef struct {
    const char *path, *algorithm;
    bool of_tags, read_whole;
    size_t digest_size;
    uint8_t *digests; /* one for each entry of the tree */
} vt_manifest;

/* What the tag files say about one entry of the tree. */
typedef struct {
    uint32_t manifests; /* a bit for each that lists it */
    uint16_t decoder;   /* its index plus one, or 0 if the file has no view */
    bool has_row;       /* in views.tsv */
    vt_restoring plan;  /* if it has a view */
    uint8_t view[VT_SHA256_SIZE];
} vt_claims;

typedef struct {
    char *path;              /* of its module */
    vt_uvc_program *program; /* NULL if it is unusable */
    uint64_t views, limits;
    atomic_bool given_up;
} vt_bag_decoder;

typedef struct {
    char *folded; /* the path in NFC and lower case */
    const vt_entry *entry;
} vt_spelling;

typedef struct {
    vt_job *job;
    const char *name;
    int root;
    vt_tree tree;
    vt_claims *claims; /* one for each entry of the tree */

    bool before_1_0; /* the drafts of BagIt are more lenient */
    char encoding[64];
    bool has_oxum;
    uint64_t oxum_bytes, oxum_files;
    uint64_t excused_files; /* empty ones that the Payload-Oxum counts and that may be absent */
    uint64_t packed_with[VT_GIVEN_LIMITS];

    vt_manifest manifests[VT_MAX_MANIFESTS];
    size_t manifest_count;
    vt_bag_decoder *decoders; /* room for VT_MAX_DECODERS */
    size_t decoder_count;
    VT_ARRAY(char *) missing;
    size_t sorted_missing;           /* how many at its start are in order */
    VT_ARRAY(vt_spelling) spellings; /* sorted; made when first needed */
} vt_bag;

static inline vt_claims *vt_claims_of(const vt_bag *bag, const vt_entry *entry) {
    return &bag->claims[entry - bag->tree.items];
}

/* NULL if the file has no view. */
static inline vt_bag_decoder *vt_decoder_of(const vt_bag *bag, const vt_entry *entry) {
    size_t number = vt_claims_of(bag, entry)->decoder;
    return number ? &bag->decoders[number - 1] : NULL;
}

static inline bool vt_is_payload(const char *path) {
    return strncmp(path, VT_PAYLOAD, sizeof VT_PAYLOAD - 1) == 0;
}

/* reader.c */

/* Opens the folder. vt_bag_close must follow either way. VT_FAILED if it is nothing like a bag. */
vt_status vt_bag_open(vt_bag *bag, vt_job *job, const char *path, vt_error *error);
void vt_bag_close(vt_bag *bag);

/* Reads the tag files and compares their lists with the files that are there. */
vt_status vt_bag_read(vt_bag *bag, vt_error *error);

/* Compares the Payload-Oxum. Call it last: it says nothing once a file has been named as the cause. */
void vt_bag_check_oxum(const vt_bag *bag);

/* paths.c */

/* The regular file with that path, or NULL. */
const vt_entry *vt_bag_file(const vt_bag *bag, const char *path);

/* Another file whose path differs only in Unicode normalisation and, if asked, in case; or NULL. */
const vt_entry *vt_bag_respelled(vt_bag *bag, const char *path, bool any_case);

/* Drops "./" in place. False, with the line rejected, unless the path stays inside the payload or the tags.
 */
bool vt_bag_accept_path(vt_lines *lines, char *path, bool payload);

/* Remembers a path to be reported as missing, once. */
void vt_bag_miss(vt_bag *bag, const char *path);

/* metadata.c */

vt_status vt_bag_read_declaration(vt_bag *bag, vt_error *error);
vt_status vt_bag_read_info(vt_bag *bag, vt_error *error);
void vt_bag_read_fetch(vt_bag *bag);

/* If a limit was reached, names those that pack was given. They are never obeyed: the bag is a stranger's. */
void vt_bag_advise_limits(const vt_bag *bag);

static inline bool vt_digest_is(const vt_digest *digest, const uint8_t *expected, size_t size) {
    uint8_t actual[VT_MAX_DIGEST_SIZE];
    return vt_parse_hex(digest->text, actual, size) && memcmp(actual, expected, size) == 0;
}

/* manifests.c */

vt_status vt_bag_read_manifests(vt_bag *bag, vt_error *error);

/* The bits of the payload manifests, or of the tag manifests, that could be read to their end. */
unsigned vt_bag_manifest_bits(const vt_bag *bag, bool of_tags);

static inline uint8_t *vt_listed_digest(const vt_bag *bag, const vt_manifest *manifest,
                                        const vt_entry *entry) {
    return manifest->digests + (size_t)(entry - bag->tree.items) * manifest->digest_size;
}

/* views.c */

void vt_bag_read_views(vt_bag *bag);

/* A damaged module is a problem; an engine that cannot be had is a failure. */
vt_status vt_bag_load_decoders(const vt_bag *bag, vt_error *error);

#endif
