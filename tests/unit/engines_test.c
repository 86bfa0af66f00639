/* Runs random programs on every engine, under several limits, and expects the same of each.
 *
 * VITRINE_SEEDS says how many programs, VITRINE_FIRST_SEED where they start, and VITRINE_NATIVE_SEEDS how
 * many of them also go to the native engine, which costs a run of the compiler each. */
#include "check.h"
#include "random_program.h"
#include "recording.h"
#include "uvc/engine.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_SEEDS = 1000, USUAL_NATIVE_SEEDS = 36, MOST_STEPS = 20000, MOST_MEMORY = 1 << 18 };

#define AS_TEXT(name, status, text) text,
static const char *const endings[] = {VT_UVC_CAUSES(AS_TEXT) VT_UVC_NO_INPUT};

typedef struct {
    uint64_t seed;
    vt_uvc_program *reference, *fast, *native; /* the last may be NULL */
    uint64_t endings[VT_COUNT(endings)], finished, steps;
    uint64_t native_runs, native_finished; /* the second without handing over to the fast engine */
} comparison;

static void compare_one(comparison *self, const recording *expected, const vt_uvc_program *program,
                        const run_setting *setting) {
    recording run = record_run(program, setting);
    if (!CHECK(recordings_agree(expected, &run)))
        fprintf(stderr, "  seed %" PRIu64 ", at most %" PRIu64 " steps and %" PRIu64 " bytes\n", self->seed,
                setting->max_steps, setting->max_memory);
    self->native_runs += program == self->native && run.status == VT_OK;
    self->native_finished += run.outcome.engine == VT_UVC_NATIVE && run.status == VT_OK;
    recording_free(&run);
}

/* Returns the number of steps. */
static uint64_t compare(comparison *self, run_setting setting) {
    recording expected = record_run(self->reference, &setting);
    compare_one(self, &expected, self->fast, &setting);
    if (self->native) compare_one(self, &expected, self->native, &setting);
    setting.traced = true; /* which leaves out the fast engine's quick loop */
    if (self->seed % 8 == 0) compare_one(self, &expected, self->fast, &setting);
    for (size_t i = 0; i < VT_COUNT(endings); i++)
        self->endings[i] += strstr(expected.error.message, endings[i]) != NULL;
    self->finished += expected.status == VT_OK;
    self->steps += expected.outcome.steps;
    recording_free(&expected);
    return expected.outcome.steps;
}

/* The least limit that the run stays within. Engines that miscount by one byte differ there or just below. */
static uint64_t peak_memory(const comparison *self, run_setting setting) {
    uint64_t too_little = 1, enough = MOST_MEMORY;
    while (enough - too_little > 1) {
        setting.max_memory = (too_little + enough) / 2;
        recording run = record_run(self->fast, &setting);
        *(strstr(run.error.message, endings[VT_UVC_CAUSE_MEMORY]) ? &too_little : &enough) =
            setting.max_memory;
        recording_free(&run);
    }
    return enough;
}

static void compare_under_limits(comparison *self, const random_program *program) {
    uint64_t state = ~self->seed;
    run_setting roomy = {program->input, RANDOM_MESSAGES, MOST_STEPS, MOST_MEMORY, 0, false}, tight = roomy;
    uint64_t steps = compare(self, roomy), peak = peak_memory(self, roomy);
    const uint64_t memory_limits[] = {peak, peak - 1, peak - check_random(&state) % peak};
    for (size_t i = 0; i < VT_COUNT(memory_limits); i++) {
        tight.max_memory = memory_limits[i];
        compare(self, tight);
    }
    tight = roomy;
    const uint64_t step_limits[] = {steps, steps - 1, 1 + check_random(&state) % (steps + 1)};
    for (size_t i = 0; i < VT_COUNT(step_limits); i++) {
        tight.max_steps = step_limits[i] ? step_limits[i] : 1;
        compare(self, tight);
    }
    tight.steps_per_message = 4;
    compare(self, tight);
}

static bool load(vt_bytes module, vt_uvc_engine engine, vt_uvc_program **program) {
    vt_error error = {""};
    return vt_uvc_load(module, engine, program, &error) == VT_OK || CHECK_TEXT(error.message, "");
}

static void compare_seed(comparison *self, bool with_native) {
    random_program program;
    self->reference = self->fast = self->native = NULL;
    if (!CHECK(random_program_make(self->seed, &program))) return;
    vt_bytes module = vt_buffer_bytes(&program.module);
    if (load(module, VT_UVC_REFERENCE, &self->reference) && load(module, VT_UVC_FAST, &self->fast) &&
        (!with_native || load(module, VT_UVC_NATIVE, &self->native)))
        compare_under_limits(self, &program);
    vt_uvc_free(self->reference);
    vt_uvc_free(self->fast);
    vt_uvc_free(self->native);
    vt_buffer_free(&program.module);
}

/* The four endings that need huge values or a starved host are in tests/cli/test_limits.py. */
static void check_spread(const comparison *self, uint64_t seeds) {
    printf("%8" PRIu64 " steps\n%8" PRIu64 " runs reach STOP\n", self->steps, self->finished);
    printf("%8" PRIu64 " of the native engine's %" PRIu64 " do so in native code\n", self->native_finished,
           self->native_runs);
    for (size_t i = 0; i < VT_COUNT(endings); i++) {
        if (i == VT_UVC_CAUSE_LONG_REGISTER || i == VT_UVC_CAUSE_LONG_OPERANDS || i == VT_UVC_CAUSE_WORK ||
            i == VT_UVC_CAUSE_HOST_MEMORY)
            continue;
        printf("%8" PRIu64 " %s\n", self->endings[i], endings[i]);
        if (seeds >= USUAL_SEEDS) CHECK(self->endings[i] > 0);
    }
    if (self->native_runs >= USUAL_NATIVE_SEEDS) CHECK(self->native_finished > 0);
    if (seeds >= USUAL_SEEDS) CHECK(self->finished > seeds && self->steps > 1000 * seeds);
}

int main(void) {
    uint64_t first = check_setting("VITRINE_FIRST_SEED", 1),
             seeds = check_setting("VITRINE_SEEDS", USUAL_SEEDS);
    uint64_t native_seeds = check_setting("VITRINE_NATIVE_SEEDS", USUAL_NATIVE_SEEDS);
    comparison self = {0};
    for (self.seed = first; self.seed < first + seeds; self.seed++)
        compare_seed(&self, self.seed - first < native_seeds);
    check_spread(&self, seeds);
    return check_summary();
}
