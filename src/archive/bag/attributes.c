/* Writes, reads and applies the table of times and permissions. As with all of a bag, no row is trusted. */
#include "archive/bag/attributes.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <utf8proc.h>

enum { PATH, KIND, MODIFIED, PERMISSIONS, COLUMN_COUNT };

typedef struct {
    char text[96];
} time_text;

/* Empty for a time that no calendar reaches. */
static time_text format_time(struct timespec time) {
    time_text out = {""};
    struct tm t;
    if (gmtime_r(&time.tv_sec, &t))
        snprintf(out.text, sizeof out.text, "%04ld-%02d-%02dT%02d:%02d:%02d.%09ldZ", t.tm_year + 1900L,
                 t.tm_mon + 1, t.tm_mday, t.tm_hour, t.tm_min, t.tm_sec, time.tv_nsec);
    return out;
}

void vt_put_attributes(vt_buffer *out, const char *path, const vt_entry *entry) {
    char permissions[8];
    snprintf(permissions, sizeof permissions, "%04o", (unsigned)entry->mode & 07777);
    time_text modified = format_time(entry->modified);
    vt_put_row(out, (const char *[]){path, vt_entry_kind(entry), modified.text, permissions}, COLUMN_COUNT);
}

/* A time is valid if it is written again as it was read. */
static bool parse_time(const char *text, struct timespec *time) {
    long parts[7] = {0};
    const char *at = text;
    for (size_t i = 0; i < VT_COUNT(parts) && *at; i++) {
        char *end;
        parts[i] = strtol(at, &end, 10) % 1000000000;
        at = end + (*end != 0);
    }
    struct tm t = {.tm_year = (int)parts[0] - 1900,
                   .tm_mon = (int)parts[1] - 1,
                   .tm_mday = (int)parts[2],
                   .tm_hour = (int)parts[3],
                   .tm_min = (int)parts[4],
                   .tm_sec = (int)parts[5]};
    *time = (struct timespec){timegm(&t), labs(parts[6])};
    return strcmp(text, format_time(*time).text) == 0;
}

/* Rows name folders to make, so each step must be a plain name. */
static bool is_plain_payload_path(const char *path) {
    if (!vt_is_payload(path)) return strcmp(path, "data") == 0;
    size_t depth = 0;
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        size_t length = strcspn(slash + 1, "/");
        if (++depth > VT_MAX_DEPTH || (length <= 2 && strspn(slash + 1, ".") >= length)) return false;
    }
    return true;
}

typedef struct {
    vt_attributes *attributes;
    vt_bag *bag;
    vt_lines lines;
    VT_ARRAY(vt_spelling) folders; /* in NFC and sorted; made when first needed */
} reading;

static char *composed(const char *path) {
    return (char *)utf8proc_NFC((const uint8_t *)path);
}

static void index_folders(reading *r) {
    for (size_t i = 0; i < r->bag->tree.count; i++) {
        const vt_entry *entry = &r->bag->tree.items[i];
        char *normal = S_ISDIR(entry->mode) ? composed(entry->path) : NULL;
        if (normal && !VT_PUSH(r->folders, (vt_spelling){normal, entry})) free(normal);
    }
    if (r->folders.count) qsort(r->folders.items, r->folders.count, sizeof(vt_spelling), vt_compare_paths);
}

/* The tool that copied the bag may have changed the normalisation of its names too. */
static const vt_entry *find_folder(reading *r, const char *path) {
    const vt_entry *entry = vt_tree_find(&r->bag->tree, path);
    if (entry) return entry;
    if (!r->folders.count) index_folders(r);
    vt_spelling key = {.folded = composed(path)};
    const vt_spelling *found = NULL;
    if (key.folded && r->folders.count)
        found = bsearch(&key, r->folders.items, r->folders.count, sizeof key, vt_compare_paths);
    free(key.folded);
    return found ? found->entry : NULL;
}

/* Keeps a folder that the bag lacks, beneath the bag's own spelling of the nearest one that it has. */
static void add_lost(reading *r, char *path, const struct stat *info) {
    const vt_entry *above = NULL;
    char *slash = path + strlen(path);
    while (!above && (slash = memrchr(path, '/', (size_t)(slash - path)))) {
        *slash = 0;
        above = find_folder(r, path);
        *slash = '/';
    }
    if (above && !vt_tree_add(&r->attributes->lost, above->path, slash + 1, info))
        r->bag->job->out_of_memory = true;
}

/* A file that is missing, or is no longer a file, is the manifest's to report. */
static void take_row(reading *r, char *path, const struct stat *info) {
    vt_bag *bag = r->bag;
    const vt_entry *entry = S_ISDIR(info->st_mode) ? find_folder(r, path) : vt_tree_find(&bag->tree, path);
    if (!entry && S_ISDIR(info->st_mode)) add_lost(r, path, info);
    if (!entry && S_ISREG(info->st_mode)) entry = vt_bag_respelled(bag, path, false);
    if (!entry || (entry->mode & S_IFMT) != (info->st_mode & S_IFMT)) return;
    size_t index = (size_t)(entry - bag->tree.items);
    r->attributes->recorded[index] = true;
    bag->tree.items[index].mode = info->st_mode;
    if (info->st_mtim.tv_nsec != UTIME_OMIT) bag->tree.items[index].modified = info->st_mtim;
}

static void read_row(reading *r, char *line) {
    char *row[COLUMN_COUNT];
    struct stat info = {.st_mtim.tv_nsec = UTIME_OMIT};
    if (!vt_split_row(line, row, COLUMN_COUNT)) {
        vt_lines_reject(&r->lines, "expected %d fields with tabs between them", COLUMN_COUNT);
    } else if (!is_plain_payload_path(row[PATH])) {
        vt_lines_reject(&r->lines, "'%s' is not a plain path under data/", row[PATH]);
    } else if (strcmp(row[KIND], "file") != 0 && strcmp(row[KIND], "folder") != 0) {
        vt_lines_reject(&r->lines, "'%s' is neither 'file' nor 'folder'", row[KIND]);
    } else if (*row[MODIFIED] && !parse_time(row[MODIFIED], &info.st_mtim)) {
        vt_lines_reject(&r->lines, "'%s' is not a time such as 2001-09-09T01:46:40.000000000Z",
                        row[MODIFIED]);
    } else if (strspn(row[PERMISSIONS], "01234567") != 4 || row[PERMISSIONS][4]) {
        vt_lines_reject(&r->lines, "'%s' is not four octal digits", row[PERMISSIONS]);
    } else {
        mode_t kind = strcmp(row[KIND], "file") == 0 ? S_IFREG : S_IFDIR;
        info.st_mode = kind | (mode_t)strtoul(row[PERMISSIONS], NULL, 8);
        take_row(r, row[PATH], &info);
    }
}

vt_status vt_attributes_read(vt_attributes *attributes, vt_bag *bag, vt_error *error) {
    if (!bag->job->summary.vitrine_bag || !vt_bag_file(bag, VT_ATTRIBUTES)) return VT_OK;
    if (!(attributes->recorded = calloc(bag->tree.count, sizeof(bool)))) return VT_FAIL_MEMORY(error);
    reading r = {.attributes = attributes, .bag = bag};
    vt_lines_open(&r.lines, bag->job, bag->root, VT_ATTRIBUTES, "UTF-8");
    char *line = vt_lines_next(&r.lines);
    bool has_header = line && strcmp(line, VT_ATTRIBUTES_HEADER) == 0;
    if (!has_header && !r.lines.broken) vt_lines_reject(&r.lines, "expected the names of the columns");
    while (has_header && (line = vt_lines_next(&r.lines))) read_row(&r, line);
    vt_lines_close(&r.lines);
    bag->job->out_of_memory |= r.folders.failed;
    for (size_t i = 0; i < r.folders.count; i++) free(r.folders.items[i].folded);
    free(r.folders.items);
    vt_tree_sort(&attributes->lost);
    return vt_job_poll(bag->job, error);
}

void vt_attributes_free(vt_attributes *attributes) {
    free(attributes->recorded);
    vt_tree_free(&attributes->lost);
}

/* A bag is a stranger's, so it is never obeyed as to set-user-ID and the like. A folder keeps the
 * set-group-ID that it inherits from its new place. */
static bool apply(const vt_entry *entry, bool recorded, int descriptor) {
    if (!vt_set_modified(descriptor, entry->modified)) return false;
    if (!recorded) return true;
    struct stat info;
    mode_t inherited = S_ISDIR(entry->mode) && fstat(descriptor, &info) == 0 ? info.st_mode & S_ISGID : 0;
    return fchmod(descriptor, (entry->mode & 0777) | inherited) == 0 || errno == EPERM || errno == ENOTSUP;
}

static bool is_recorded(const vt_attributes *attributes, const vt_bag *bag, const vt_entry *entry) {
    return attributes->recorded && attributes->recorded[entry - bag->tree.items];
}

bool vt_attributes_restore_file(const vt_attributes *attributes, const vt_bag *bag, const vt_entry *entry,
                                int descriptor) {
    return apply(entry, is_recorded(attributes, bag, entry), descriptor);
}

static const char *in_target(const vt_entry *entry) {
    return vt_is_payload(entry->path) ? entry->path + strlen(VT_PAYLOAD) : "";
}

static bool finish_folder(const vt_target *target, const vt_entry *entry, bool recorded) {
    int folder = vt_open_folder(target->draft, in_target(entry));
    bool done = folder >= 0 && apply(entry, recorded, folder);
    vt_close_quietly(folder);
    return done;
}

vt_status vt_attributes_restore_folders(const vt_attributes *attributes, const vt_bag *bag,
                                        const vt_target *target, vt_error *error) {
    const vt_tree *lost = &attributes->lost;
    for (size_t i = 0; i < lost->count; i++) {
        const vt_entry *entry = &lost->items[i];
        if (vt_create_folder(target->draft, in_target(entry), entry->mode)) continue;
        if (errno == ENOSPC || errno == EDQUOT) return VT_FAIL_WRITE(error, target, in_target(entry));
        vt_job_problem(bag->job, entry->path, "missing", "this folder could not be made again: %s",
                       strerror(errno));
    }
    /* The deepest go first, since a folder's permissions may shut us out of it. */
    for (size_t i = lost->count; i-- > 0;) finish_folder(target, &lost->items[i], true);
    for (size_t i = bag->tree.count; i-- > 0;) {
        const vt_entry *entry = &bag->tree.items[i];
        bool wanted =
            S_ISDIR(entry->mode) && (vt_is_payload(entry->path) || strcmp(entry->path, "data") == 0);
        if (wanted && !finish_folder(target, entry, is_recorded(attributes, bag, entry)))
            return VT_FAIL_WRITE(error, target, entry->path);
    }
    return VT_OK;
}
