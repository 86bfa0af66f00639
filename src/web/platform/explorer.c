/* What the Alvis explorer asks of a system (alvis/explore/system.h), for one thread and one heap. */
#include "alvis/explore/system.h"

#include "web/call.h"

#include <stdlib.h>

/* A block that grows is held twice for a moment, and a browser gives 4 GiB at most. */
enum { SPARE_MEMORY = 1 << 30 };

struct vt_alvis_crew {
    char unused;
};

size_t vt_alvis_crew_best_size(void) {
    return 1;
}

vt_alvis_crew *vt_alvis_crew_new(size_t size) {
    (void)size;
    return calloc(1, sizeof(vt_alvis_crew));
}

void vt_alvis_crew_free(vt_alvis_crew *crew) {
    free(crew);
}

void vt_alvis_crew_run(vt_alvis_crew *crew, vt_alvis_job *job, void *context, size_t task_count) {
    (void)crew;
    for (size_t task = 0; task < task_count; task++) job(context, 0, task);
}

void vt_alvis_crew_lock(vt_alvis_crew *crew) {
    (void)crew;
}

void vt_alvis_crew_unlock(vt_alvis_crew *crew) {
    (void)crew;
}

void *vt_alvis_pages_grow(void *pages, size_t size, size_t new_size) {
    size_t kept = pages ? size : 0;
    uint8_t *grown = realloc(pages, new_size);
    if (grown) memset(grown + kept, 0, new_size - kept);
    return grown;
}

void vt_alvis_pages_free(void *pages, size_t size) {
    (void)size;
    free(pages);
}

uint64_t vt_alvis_spare_memory(void) {
    return SPARE_MEMORY;
}

uint64_t vt_alvis_milliseconds(void) {
    return (uint64_t)vt_web_milliseconds();
}
