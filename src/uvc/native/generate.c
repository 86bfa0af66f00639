/* Writes the C file for a module: the prelude, one function for each routine, and the summary. Only numbers
 * pass from the module into the text. */
#include "uvc/native/native.h"

#include "base/embedded.h"
#include "base/numbers.h"
#include "uvc/memory.h"
#include "uvc/native/lowering.h"

#include <inttypes.h>
#include <stdlib.h>

extern const vt_embedded vt_native_prelude;

/* Ample for a frame: the C compiler needs a word for a variable, or two when it unrolls. */
enum { FRAME_BYTES = 1024, VARIABLE_BYTES = 64 };

/* In bytes of C. A compiler's time grows faster than a function does. And a section is lowered anew for each
 * address at which it is called, so the whole text is limited too, in proportion to the module. */
enum { LONGEST_ROUTINE = 4 << 20, TEXT_PER_BYTE_OF_CODE = 32 };

static void print_heading(const vt_analysis *analysis, size_t routine, vt_buffer *text) {
    vt_buffer_printf(text, "ROUTINE %svt_fuel NAME(%zu)(MACHINE, vt_fuel fuel)",
                     analysis->routines.items[routine].returns ? "" : "__attribute__((noreturn)) ", routine);
}

static void print_routine(vt_lowering *lowering, uint32_t routine, size_t most, vt_buffer *text) {
    const vt_analysis *analysis = lowering->analysis;
    vt_buffer_printf(text, "\n#if PART_OF(%zu, %" PRIu32 ") == PART\n", text->size,
                     analysis->routines.items[routine].section->segment);
    print_heading(analysis, routine, text);
    vt_buffer_puts(text, " {\nu64 at;\n");
    for (unsigned i = 0; i < lowering->summary.flat_count; i++)
        vt_buffer_printf(text, "u8 *const flat%u = m->flat[%u];\n", i, i);
    size_t memories = analysis->routines.items[routine].memory_of_segment.count;
    if (memories) vt_buffer_printf(text, "unsigned own = m->open_memories(m, %zu);\n", memories);
    lowering->summary.stack_bytes +=
        FRAME_BYTES + VARIABLE_BYTES * vt_body_print(&lowering->body, most, text);
    vt_buffer_puts(text, "no_steps: end(m, -1, 0, VT_NATIVE_NO_STEPS);\n}\n#endif\n");
}

static void print_routines(vt_lowering *lowering, vt_buffer *text) {
    vt_analysis *analysis = lowering->analysis;
    uint64_t longest = analysis->size * TEXT_PER_BYTE_OF_CODE;
    for (uint32_t i = 0; i < analysis->routines.count && !analysis->failed; i++) {
        size_t most = (size_t)vt_least(text->size + LONGEST_ROUTINE, longest);
        vt_lower_routine(lowering, i);
        if (!analysis->failed) print_routine(lowering, i, most, text);
        if (vt_body_failed(&lowering->body) || text->size > most) analysis->failed = true;
    }
}

static void print_declarations(const vt_lowering *lowering, size_t total, vt_buffer *text) {
    vt_buffer_printf(text, "\n#define TOTAL %zu\n", total);
    for (unsigned i = 0; i < lowering->summary.flat_count; i++) {
        const vt_native_flat *flat = &lowering->summary.flats[i];
        vt_buffer_printf(text, "#define END%u %" PRIu64 "ull\n#define LIMITS%u %" PRIu64 "\n", i,
                         flat->end_page * VT_UVC_PAGE_BYTES, i,
                         vt_uvc_flat_limits_bytes(flat->end_page - flat->first_page));
    }
    for (size_t i = 0; i < lowering->analysis->routines.count; i++) {
        print_heading(lowering->analysis, i, text);
        vt_buffer_puts(text, ";\n");
    }
}

static void print_start(const vt_analysis *analysis, vt_buffer *text) {
    vt_buffer_puts(text, "\nstatic void start(vt_native_machine *m, vt_fuel fuel) {\n");
    for (size_t i = 0; i < analysis->shared.count; i++) {
        const vt_shared *shared = &analysis->shared.items[i];
        if (shared->slot != VT_NO_INDEX && shared->initial)
            vt_buffer_printf(text, "m->shared[%" PRIu32 "] = %" PRIu64 "ull;\n", shared->slot,
                             shared->initial);
    }
    vt_buffer_puts(text, "end(m, NAME(0)(m, fuel), 0, VT_NATIVE_STOPPED);\n}\n");
}

static int64_t starting_cost(const vt_analysis *analysis) {
    const vt_uvc_module *module = analysis->module;
    const int64_t page_bits = (int64_t)VT_UVC_PAGE_BYTES * 8;
    int64_t cost = vt_uvc_activation_cost(&module->sections.items[0]);
    for (size_t i = 0; i < module->sections.count; i++)
        cost += (module->sections.items[i].length + page_bits - 1) / page_bits * VT_UVC_PAGE_BYTES;
    for (size_t i = 0; i < analysis->shared.count; i++)
        if (analysis->shared.items[i].frozen)
            cost += vt_uvc_register_cost(analysis->shared.items[i].fact.longest);
    return cost;
}

static void print_summary(const vt_lowering *lowering, const vt_digest *digest, const char *symbol,
                          vt_buffer *text) {
    const vt_native_code *summary = &lowering->summary;
    vt_buffer_printf(text, "\nconst vt_native_code %s = {\n.digest = \"%s\", .start = start,\n", symbol,
                     digest->text);
    vt_buffer_printf(text, ".shared_count = %" PRIu32 ", .memory_count = %zu, .flat_count = %u,\n",
                     lowering->analysis->slot_count, lowering->analysis->memory_of_space.count,
                     summary->flat_count);
    for (unsigned i = 0; i < summary->flat_count; i++)
        vt_buffer_printf(text, ".flats[%u] = {%u, %" PRIu64 ", %" PRIu64 "},\n", i, summary->flats[i].memory,
                         summary->flats[i].first_page, summary->flats[i].end_page);
    vt_buffer_printf(text, ".starting_cost = %" PRId64 ",\n", starting_cost(lowering->analysis));
    vt_buffer_printf(text, ".stack_bytes = %" PRIu64 ", .may_recurse = %d, .may_hand_over = %d};\n",
                     summary->stack_bytes, summary->may_recurse, summary->may_hand_over);
}

static void print_file(vt_lowering *lowering, const vt_digest *digest, const char *symbol, vt_buffer *text) {
    vt_buffer routines = {0};
    print_routines(lowering, &routines); /* first, since that decides the flat ranges */
    for (size_t i = 0; i < vt_native_prelude.count; i++)
        vt_buffer_append(text, vt_native_prelude.files[i].bytes.data, vt_native_prelude.files[i].bytes.size);
    print_declarations(lowering, routines.size, text);
    vt_buffer_append(text, routines.data, routines.size);
    text->failed |= routines.failed;
    vt_buffer_free(&routines);
    vt_buffer_puts(text, "\n#if PART == 0");
    print_start(lowering->analysis, text);
    print_summary(lowering, digest, symbol, text);
    vt_buffer_puts(text, "#endif\n");
}

bool vt_native_generate(const vt_uvc_module *module, const vt_digest *digest, const char *symbol,
                        vt_buffer *text) {
    vt_analysis analysis;
    bool done = vt_analyse(module, &analysis);
    if (done) {
        vt_lowering lowering = {.analysis = &analysis,
                                .body.joins = calloc(analysis.blocks.count, sizeof(vt_join)),
                                .written = calloc(analysis.shared.count, sizeof(vt_written))};
        done = lowering.body.joins && lowering.written;
        if (done) print_file(&lowering, digest, symbol, text);
        free(lowering.body.joins);
        free(lowering.written);
        vt_body_free(&lowering.body);
    }
    done = done && !analysis.failed && !text->failed;
    vt_analysis_free(&analysis);
    return done;
}
