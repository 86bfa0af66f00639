/* Counts processors by the process's affinity and its control group's quota. */
#include "base/cores.h"

#include "base/file.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

/* A container's share of the processors, rounded up; 0 if there is no such limit. */
static uint64_t core_quota(void) {
    vt_buffer text = {0};
    uint64_t quota = 0, period = 0;
    if (vt_file_read("/sys/fs/cgroup/cpu.max", 4096, &text, NULL) == VT_OK) {
        char *rest = NULL;
        quota = strtoull(vt_buffer_text(&text), &rest, 10);
        period = strtoull(rest, NULL, 10);
    }
    vt_buffer_free(&text);
    return period ? (quota + period - 1) / period : 0;
}

uint64_t vt_usable_cores(void) {
    cpu_set_t set;
    long online =
        sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : sysconf(_SC_NPROCESSORS_ONLN);
    uint64_t cores = online > 0 ? (uint64_t)online : 1, quota = core_quota();
    return quota && quota < cores ? quota : cores;
}
