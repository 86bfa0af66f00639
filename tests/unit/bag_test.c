/* The library's side of bags: callbacks, cancelling, and what changes on disk while a bag is being made. */
#include "base/file.h"
#include "check.h"

#include <vitrine/bag.h>

#include <errno.h>
#include <glob.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* These two take the place of the C library's, to play a file system that lacks a feature or is full. */
static bool lacks_no_replace, is_full;

int renameat2(int oldfd, const char *old, int newfd, const char *new, unsigned flags) {
    errno = EINVAL;
    return lacks_no_replace ? -1 : (int)syscall(SYS_renameat2, oldfd, old, newfd, new, flags);
}

int syncfs(int fd) {
    (void)fd;
    errno = ENOSPC;
    return is_full ? -1 : 0;
}

static void write_file(const char *path) {
    CHECK(vt_file_write(path, (vt_bytes){(const uint8_t *)"text", 4}, NULL) == VT_OK);
}

/* The link gives a finding after the source is listed and before its files are read. */
static void make_source(void) {
    vt_folder_remove("source");
    vt_folder_remove("bag");
    vt_folder_remove("restored");
    vt_folder_remove(".vitrine-bag.draft");
    CHECK(vt_folder_make("source/folder", 0777, NULL) == VT_OK && symlink("folder", "source/link") == 0);
    write_file("source/folder/file");
}

static bool matches(const char *pattern) {
    glob_t found;
    bool any = glob(pattern, 0, NULL, &found) == 0;
    globfree(&found);
    return any;
}

static void test_defaults(void) {
    make_source();
    CHECK_EQUAL(vt_bag_pack("source", "bag", NULL, NULL, NULL), VT_OK);
    CHECK_EQUAL(vt_bag_verify("bag", NULL, NULL, NULL), VT_OK);
    CHECK_EQUAL(vt_bag_verify("bag", &(vt_bag_options){.shard = 3, .shards = 2}, NULL, NULL), VT_REFUSED);
    vt_bag_summary summary;
    CHECK_EQUAL(vt_bag_restore("bag", "restored", NULL, &summary, NULL), VT_OK);
    CHECK(summary.finished && summary.files == 1 && summary.bytes == 4 && matches("restored/folder/file"));
}

typedef struct {
    pthread_t caller;
    unsigned questions_left;
} canceller;

static bool cancel_in_time(void *context) {
    canceller *c = context;
    CHECK(pthread_equal(pthread_self(), c->caller));
    if (!c->questions_left) return true;
    c->questions_left--;
    return false;
}

static void test_cancelling_at_every_moment(void) {
    make_source();
    unsigned patience = 0;
    /* A resumed run asks once for each file of the draft, so later moments are sampled. */
    for (;; patience += 1 + patience / 16) {
        canceller c = {pthread_self(), patience};
        const vt_bag_options options = {.context = &c, .cancelled = cancel_in_time};
        vt_error error;
        if (vt_bag_pack("source", "bag", &options, NULL, &error) == VT_OK) break;
        if (!CHECK_TEXT(error.message, "cancelled") || !CHECK(!matches("bag"))) return;
    }
    CHECK(patience > 3 && !matches(".vitrine-*"));
    CHECK_EQUAL(vt_bag_verify("bag", NULL, NULL, NULL), VT_OK);
}

typedef struct {
    void (*change)(void);
    vt_buffer said;
} meddler;

static void meddle(void *context, const vt_bag_finding *finding) {
    meddler *m = context;
    vt_buffer_printf(&m->said, "%s: %s\n", finding->path, finding->kind);
    if (strcmp(finding->kind, "skipped") == 0) m->change();
}

/* The other file's work is kept, whatever goes wrong. */
static void check_meddling(void (*change)(void), const char *message) {
    make_source();
    write_file("source/other");
    meddler m = {.change = change};
    const vt_bag_options options = {.context = &m, .finding = meddle};
    vt_error error;
    if (CHECK_EQUAL(vt_bag_pack("source", "bag", &options, NULL, &error), VT_REFUSED))
        vt_buffer_puts(&m.said, error.message);
    CHECK_CONTAINS(vt_buffer_text(&m.said), message);
    vt_buffer_free(&m.said);
    CHECK(!matches("bag/*"));
    rmdir("bag");
    is_full = false;
    vt_bag_summary summary;
    CHECK_EQUAL(vt_bag_pack("source", "bag", NULL, &summary, NULL), VT_OK);
    CHECK(summary.reused == summary.files && summary.files && !matches(".vitrine-*"));
}

static void remove_the_file(void) {
    CHECK(unlink("source/folder/file") == 0);
}

static void take_the_name(void) {
    CHECK(mkdir("bag", 0777) == 0);
}

static void fill_the_disk(void) {
    is_full = true;
}

static void turn_the_file_into_a_link(void) {
    CHECK(rename("source/folder/file", "moved-file") == 0);
    CHECK(symlink("../../moved-file", "source/folder/file") == 0);
}

static void turn_the_folder_into_a_link(void) {
    CHECK(rename("source/folder", "moved-folder") == 0 && symlink("../moved-folder", "source/folder") == 0);
}

static void turn_the_file_into_a_pipe(void) {
    CHECK(unlink("source/folder/file") == 0 && mkfifo("source/folder/file", 0666) == 0);
}

int main(void) {
    vt_buffer scratch = {0};
    if (CHECK(vt_folder_make_scratch(&scratch, NULL) == VT_OK && chdir(vt_buffer_text(&scratch)) == 0)) {
        test_defaults();
        test_cancelling_at_every_moment();
        check_meddling(take_the_name, "bag: already exists");
        check_meddling(turn_the_file_into_a_link, "source/folder/file: changed");
        check_meddling(turn_the_folder_into_a_link, "source/folder/file: changed");
        check_meddling(turn_the_file_into_a_pipe, "source/folder/file: changed");
        check_meddling(remove_the_file, "source/folder/file: vanished");
        lacks_no_replace = true;
        test_defaults();
        check_meddling(take_the_name, "bag: already exists");
        check_meddling(fill_the_disk, "No space left");
        vt_folder_remove(vt_buffer_text(&scratch));
    }
    vt_buffer_free(&scratch);
    return check_summary();
}
