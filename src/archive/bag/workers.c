/* A pool of threads that fill a ring of results, which the caller's thread empties in order. */
#include "archive/bag/workers.h"

#include "base/cores.h"
#include "base/numbers.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

enum {
    MAX_WORKERS = 1024,
    SLOTS_PER_WORKER = 128, /* how far the others may run ahead of one slow file */
    DESCRIPTORS_PER_WORKER = 5,
    TICK_NANOSECONDS = 100000000,
    TICKS_OF_GRACE = 5, /* enough for a stopped worker to get anywhere but out of a decoder */
};

typedef struct {
    vt_job *job;
    const vt_work *work;
    VT_ARRAY(const vt_entry *) files;
    uint64_t bytes;
    size_t slots;
    uint8_t *results;
    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t room, news;
    bool *ready;
    size_t begun, collected, running;
    vt_status status; /* of the first failure */
    vt_error error;
} pool;

static size_t worker_count(const pool *p) {
    uint64_t count = p->job->options.jobs ? p->job->options.jobs : vt_usable_cores();
    struct rlimit descriptors;
    if (getrlimit(RLIMIT_NOFILE, &descriptors) == 0)
        count = vt_least(count, descriptors.rlim_cur / 2 / DESCRIPTORS_PER_WORKER);
    count = vt_least(count, vt_least(p->files.count, MAX_WORKERS));
    return count ? (size_t)count : 1;
}

static void *result_of(const pool *p, size_t index) {
    return p->results + index % p->slots * p->work->result_size;
}

/* This and the functions that wait are called with the lock held. */
static void stop(pool *p, vt_status status, const vt_error *error) {
    if (p->status != VT_OK) return;
    p->status = status;
    p->error = *error;
    p->job->stopping = true;
    pthread_cond_broadcast(&p->room);
    pthread_cond_signal(&p->news);
}

/* Waking the caller's thread costs as much as a small file, so results wait for company or for a tick. */
static bool is_worth_collecting(const pool *p) {
    return p->ready[p->collected % p->slots] &&
           (p->begun - p->collected >= p->slots / 2 || p->begun == p->files.count);
}

static void *run_worker(void *argument) {
    pool *p = argument;
    pthread_mutex_lock(&p->lock);
    while (p->status == VT_OK && p->begun < p->files.count) {
        if (p->begun - p->collected == p->slots) {
            pthread_cond_wait(&p->room, &p->lock);
            continue;
        }
        size_t index = p->begun++;
        pthread_mutex_unlock(&p->lock);
        vt_error error;
        void *result = memset(result_of(p, index), 0, p->work->result_size);
        vt_status status = p->work->work(p->work->context, p->files.items[index], result, &error);
        pthread_mutex_lock(&p->lock);
        if (status != VT_OK) stop(p, status, &error);
        p->ready[index % p->slots] = true;
        if (is_worth_collecting(p)) pthread_cond_signal(&p->news);
    }
    p->running--;
    pthread_cond_signal(&p->news);
    pthread_mutex_unlock(&p->lock);
    return NULL;
}

/* False if a whole tick passed without news. */
static bool wait_for_news(pool *p) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += TICK_NANOSECONDS;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    return pthread_cond_clockwait(&p->news, &p->lock, CLOCK_MONOTONIC, &until) == 0;
}

/* Talks to the caller about the first file that is not done, and collects it if it is ready. */
static vt_status attend(pool *p, size_t index, bool ready, vt_error *error) {
    const vt_entry *file = p->files.items[index];
    vt_job_show(p->job, (vt_bag_progress){.stage = VT_BAG_WORKING,
                                          .files_done = index,
                                          .files = p->files.count,
                                          .bytes_done = vt_least(p->job->bytes_read, p->bytes),
                                          .bytes = p->bytes,
                                          .path = file->path});
    vt_status status = vt_job_poll(p->job, error);
    if (status != VT_OK || !ready) return status;
    return p->work->collect(p->work->context, file, result_of(p, index), error);
}

static void collect_all(pool *p) {
    while (p->status == VT_OK && p->collected < p->files.count) {
        size_t index = p->collected;
        bool *slot_ready = &p->ready[index % p->slots];
        if (!*slot_ready) wait_for_news(p);
        if (p->status != VT_OK) return;
        bool ready = *slot_ready;
        pthread_mutex_unlock(&p->lock);
        vt_error error;
        vt_status status = attend(p, index, ready, &error);
        pthread_mutex_lock(&p->lock);
        if (status != VT_OK) stop(p, status, &error);
        if (!ready) continue;
        *slot_ready = false;
        p->collected++;
        if (!p->ready[p->collected % p->slots]) pthread_cond_broadcast(&p->room);
    }
}

/* A running decoder cannot be interrupted, so a cancelled job clears the disk without waiting for one. */
static void wait_for_workers(pool *p) {
    for (unsigned quiet_ticks = 0; p->running;) {
        if (wait_for_news(p) || ++quiet_ticks < TICKS_OF_GRACE) continue;
        pthread_mutex_unlock(&p->lock);
        if (vt_job_poll(p->job, NULL) == VT_REFUSED) {
            vt_target *target = p->work->target;
            if (target) vt_target_discard(target);
            if (!target || !*target->draft_name)
                vt_job_show(p->job, (vt_bag_progress){.stage = VT_BAG_ABANDONED});
        }
        pthread_mutex_lock(&p->lock);
    }
}

static vt_status run_pool(pool *p, size_t wanted, vt_error *error) {
    pthread_t threads[MAX_WORKERS];
    size_t started = 0;
    pthread_mutex_lock(&p->lock);
    while (started < wanted && pthread_create(&threads[started], NULL, run_worker, p) == 0) started++;
    p->running = started;
    if (started) collect_all(p);
    wait_for_workers(p);
    pthread_mutex_unlock(&p->lock);
    for (size_t i = 0; i < started; i++) pthread_join(threads[i], NULL);
    if (!started) return VT_FAIL(error, VT_LIMIT, "this computer cannot start another thread");
    return p->status == VT_OK ? VT_OK : VT_FAIL(error, p->status, "%s", p->error.message);
}

vt_status vt_workers_run(vt_job *job, const vt_work *work, vt_error *error) {
    pool p = {.job = job,
              .work = work,
              .lock = PTHREAD_MUTEX_INITIALIZER,
              .room = PTHREAD_COND_INITIALIZER,
              .news = PTHREAD_COND_INITIALIZER};
    for (size_t i = 0; i < work->tree->count; i++) {
        const vt_entry *entry = &work->tree->items[i];
        bool wanted = S_ISREG(entry->mode) && (!work->wants || work->wants(work->context, entry));
        if (wanted && VT_PUSH(p.files, entry)) p.bytes += entry->size;
    }
    size_t workers = worker_count(&p);
    p.slots = workers * SLOTS_PER_WORKER;
    p.results = calloc(p.slots, work->result_size);
    p.ready = calloc(p.slots, sizeof *p.ready);
    job->bytes_read = 0;
    bool has_memory = !p.files.failed && p.results && p.ready;
    vt_status status = has_memory ? run_pool(&p, workers, error) : VT_FAIL_MEMORY(error);
    free(p.ready);
    free(p.results);
    free(p.files.items);
    return status;
}
