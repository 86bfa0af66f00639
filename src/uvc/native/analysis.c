/* Keeps the routines and blocks found so far, and walks blocks until no fact changes. */
#include "uvc/native/analysis.h"

#include "base/numbers.h"

#include <stdlib.h>

/* Past these a module is left to the interpreter. A small module can be as tangled as a large one, so it gets
 * a smaller share; translated C needs a small part of its share. */
enum { SHARE_PER_BYTE = 1024, SIZE_OF_NO_CODE = 32 << 10 };
#define MOST_WORK UINT64_C(500000000)
#define MOST_KEPT_BYTES (UINT64_C(1) << 30)

uint64_t vt_most_kept_bytes(const vt_analysis *analysis) {
    return vt_least(analysis->size * SHARE_PER_BYTE, MOST_KEPT_BYTES);
}

bool vt_spend(vt_analysis *analysis, uint64_t work, uint64_t kept_bytes) {
    analysis->work += work;
    analysis->kept_bytes += kept_bytes;
    if (analysis->work > vt_least(analysis->size * SHARE_PER_BYTE, MOST_WORK) ||
        analysis->kept_bytes > vt_most_kept_bytes(analysis))
        analysis->failed = true;
    return !analysis->failed;
}

uint32_t vt_block_address(const vt_analysis *analysis, uint32_t block) {
    return analysis->sites.items[analysis->blocks.items[block].site].address;
}

/* Callees before callers and low addresses first, so that a block is mostly walked after those that feed it.
 */
static bool comes_first(const vt_analysis *analysis, uint32_t a, uint32_t b) {
    uint32_t a_routine = analysis->blocks.items[a].routine, b_routine = analysis->blocks.items[b].routine;
    if (a_routine != b_routine) return a_routine > b_routine;
    return vt_block_address(analysis, a) < vt_block_address(analysis, b);
}

void vt_queue_block(vt_analysis *analysis, uint32_t block) {
    if (analysis->blocks.items[block].queued) return;
    if (!VT_PUSH(analysis->queue, block)) {
        analysis->failed = true;
        return;
    }
    analysis->blocks.items[block].queued = true;
    uint32_t *heap = analysis->queue.items;
    size_t at = analysis->queue.count - 1;
    for (; at && comes_first(analysis, block, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = block;
}

void vt_queue_all(vt_analysis *analysis, const vt_indices *blocks) {
    if (!vt_spend(analysis, blocks->count, 0)) return;
    for (size_t i = 0; i < blocks->count; i++) vt_queue_block(analysis, blocks->items[i]);
}

static uint32_t take_block(vt_analysis *analysis) {
    uint32_t *heap = analysis->queue.items;
    size_t count = --analysis->queue.count, at = 0;
    uint32_t first = heap[0], last = heap[count];
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        if (child + 1 < count && comes_first(analysis, heap[child + 1], heap[child])) child++;
        if (!comes_first(analysis, heap[child], last)) break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    analysis->blocks.items[first].queued = false;
    return first;
}

uint32_t vt_block_at(vt_analysis *analysis, uint32_t routine, uint32_t site) {
    if (analysis->failed) return VT_NO_INDEX;
    vt_site *start = &analysis->sites.items[site];
    if (start->block != VT_NO_INDEX) return start->block;
    uint32_t block = (uint32_t)analysis->blocks.count;
    if (!VT_PUSH(analysis->blocks, (vt_code_block){.routine = routine, .site = site}) ||
        !VT_PUSH(analysis->routines.items[routine].blocks, block)) {
        analysis->failed = true;
        return VT_NO_INDEX;
    }
    if (start->owner != VT_NO_INDEX) vt_queue_block(analysis, start->owner); /* it now ends here */
    return start->block = block;
}

uint32_t vt_routine_at(vt_analysis *analysis, const vt_uvc_section *section, uint32_t address) {
    uint64_t entry = (uint64_t)section->segment << 32 | address;
    uint32_t known = (uint32_t)vt_map_get(&analysis->routine_of_entry, entry);
    if (known) return known - 1;
    uint32_t routine = (uint32_t)analysis->routines.count;
    if (!VT_PUSH(analysis->routines, (vt_routine){.section = section}) ||
        !vt_map_put(&analysis->routine_of_entry, entry, routine + 1)) {
        analysis->failed = true;
        return VT_NO_INDEX;
    }
    uint32_t block = vt_block_at(analysis, routine, vt_site_at(analysis, routine, address));
    if (analysis->failed) return VT_NO_INDEX;
    analysis->routines.items[routine].entry_block = block;
    analysis->blocks.items[block].reached = true;
    vt_queue_block(analysis, block);
    return routine;
}

bool vt_analyse(const vt_uvc_module *module, vt_analysis *analysis) {
    *analysis = (vt_analysis){.module = module, .size = SIZE_OF_NO_CODE};
    for (size_t i = 0; i < module->sections.count; i++)
        analysis->size += module->sections.items[i].length / 8;
    vt_name_constants(analysis);
    vt_routine_at(analysis, &module->sections.items[0], 0);
    while (analysis->queue.count && !analysis->failed) vt_walk_block(analysis, take_block(analysis), NULL);
    return !analysis->failed;
}

void vt_analysis_free(vt_analysis *analysis) {
    for (size_t i = 0; i < analysis->routines.count; i++) {
        vt_routine *routine = &analysis->routines.items[i];
        vt_map_free(&routine->private_of_name);
        vt_map_free(&routine->memory_of_segment);
        vt_map_free(&routine->site_of_address);
        free(routine->blocks.items);
        free(routine->callers.items);
    }
    for (size_t i = 0; i < analysis->blocks.count; i++) free(analysis->blocks.items[i].facts.items);
    for (size_t i = 0; i < analysis->shared.count; i++) free(analysis->shared.items[i].readers.items);
    free(analysis->routines.items);
    free(analysis->blocks.items);
    free(analysis->sites.items);
    free(analysis->shared.items);
    free(analysis->queue.items);
    vt_map_free(&analysis->routine_of_entry);
    vt_map_free(&analysis->shared_of_name);
    vt_map_free(&analysis->space_of_name);
    vt_map_free(&analysis->memory_of_space);
    vt_map_free(&analysis->dependencies);
}
