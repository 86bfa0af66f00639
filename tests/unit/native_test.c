/* Compares the native engine with the reference on random code that it can mostly prove. The programs of
 * engines_test.c are too wild for that, and soon hand over.
 *
 * One module holds many short episodes, so that one run of the compiler serves them all. The type of the
 * first message picks the episode and its body fills the registers, so no value is known in advance.
 * VITRINE_NATIVE_MODULES says how many modules are made, and VITRINE_FIRST_SEED where their seeds start. */
#include "check.h"
#include "recording.h"

#include <vitrine/uvc_build.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { USUAL_MODULES = 3, EPISODES = 100, RUNS = 6, REGISTERS = 4, PIECES = 9 };

typedef struct {
    uint64_t state;
    vt_buffer text;
    unsigned labels;
} author;

#define WRITE(self, ...) vt_buffer_printf(&(self)->text, __VA_ARGS__)
#define PICK(self, ...) \
    pick(self, (const char *const[]){__VA_ARGS__}, VT_COUNT(((const char *const[]){__VA_ARGS__})))

static unsigned below(author *self, unsigned count) {
    return (unsigned)(check_random(&self->state) % count);
}

static const char *pick(author *self, const char *const *choices, size_t count) {
    return choices[below(self, (unsigned)count)];
}

static const char *variable(author *self) {
    return PICK(self, "1000 0", "1000 1", "1000 2", "1000 3", "1000 0", "1000 1", "1 0");
}

/* Registers 0 to 64 of segment 0 are the powers of two; see write_constants for the rest. */
static const char *operand(author *self) {
    if (below(self, 5) < 3) return variable(self);
    return PICK(self, "0 0", "0 1", "0 3", "0 7", "0 8", "0 31", "0 32", "0 63", "0 64", "0 zero",
                "0 wide_zero", "0 ones", "0 minus", "0 least", "0 ten");
}

static void write_constants(author *self) {
    for (unsigned i = 0; i <= 64; i++)
        WRITE(self, "%u + %u 0b1%.*s\n", i, i + 1, (int)i,
              "0000000000000000000000000000000000000000000000000000000000000000");
    WRITE(self, "zero + 0 0\nwide_zero + 32 0\nones + 64 0xFFFFFFFFFFFFFFFF\nminus - 2 3\n"
                "least - 64 0x8000000000000000\nten + 4 10\nlong + \"a constant of more than 128 bits\"\n");
}

static void write_plain(author *self) {
    const char *a = variable(self), *b = operand(self), *c = variable(self);
    switch (below(self, 4)) {
    case 0: WRITE(self, "%s %s\n", PICK(self, "NOT", "PSIGN", "NSIGN", "PSIGN"), a); break;
    case 1: WRITE(self, "DIV %s %s %s\n", a, b, c); break;
    default:
        WRITE(self, "%s %s %s\n", PICK(self, "ADD", "ADD", "SUBT", "MULT", "OR", "AND", "LOADR", "RLEN"), a,
              b);
    }
}

/* The ways in which translated C computes, on operands that C would never give them. */
static void write_idiom(author *self) {
    const char *a = variable(self), *b = operand(self);
    unsigned width = 8u << below(self, 4);
    switch (below(self, 5)) {
    case 0: WRITE(self, "%s %s %s\nDIV %s 0 %u %s\n", PICK(self, "ADD", "MULT"), a, b, a, width, a); break;
    case 1:
    case 2:
        WRITE(self, "ADD %s 0 %u\nDIV %s 0 %u %s\n", a, width - 1, a, width, a);
        if (below(self, 2)) WRITE(self, "DIV %s 0 %u 1000 9\n", a, below(self, 66));
        if (below(self, 2)) WRITE(self, "SUBT %s 0 %u\n", a, width - 1);
        break;
    case 3:
        WRITE(self, "LOADR 1000 9 %s\nDIV 1000 9 0 %u 0 count\n", b, 3 + below(self, 4));
        WRITE(self, below(self, 2) ? "MULT %s 0 count*\n" : "DIV %s 0 count* 1000 3\n", a);
        break;
    default:
        WRITE(self,
              "OR %s 0 wide_zero\nLOADR 1000 9 %s\nAND 1000 9 %s\nNOT 1000 9\nOR %s %s\nAND %s 1000 9\n", a,
              a, b, a, b, a);
    }
}

static void write_access(author *self) {
    const char *a = variable(self), *at = PICK(self, "3 0", "3 0", "1 1", "1001 0");
    WRITE(self, "LOADR 1000 9 %s\n", operand(self));
    WRITE(self, "DIV 1000 9 0 %s %s\n", PICK(self, "3", "6", "13", "32", "63"), at);
    if (below(self, 3)) WRITE(self, "MULT %s 0 3\n", at);
    WRITE(self, "LOADC 1000 8 7 %s\n", PICK(self, "8", "16", "32", "64", "64", "0", "13"));
    if (!below(self, 5))
        WRITE(self, "LOADR 1000 9 %s\nDIV 1000 9 0 %u 1000 8\n", variable(self), 5 + below(self, 3));
    if (!below(self, 8)) WRITE(self, "LOADC 1000 7 9 256\nSTORE 0 long %s 1000 7\n", at);
    if (below(self, 2)) WRITE(self, "STORE %s %s 1000 8\n", operand(self), at);
    if (!below(self, 4)) WRITE(self, "%s %s %s\n", PICK(self, "LSIGN", "SSIGN"), a, at);
    WRITE(self, "LOAD %s %s 1000 8\n", a, at);
}

static void write_pieces(author *self, unsigned count, unsigned depth);

/* Sometimes with code between the comparison and its branch, and sometimes over a single move. */
static void write_choice(author *self, unsigned depth) {
    unsigned label = self->labels++;
    const char *relation = PICK(self, "GRT", "GRT", "EQU"), *a = operand(self), *b = operand(self);
    WRITE(self, "%s %s %s\n", relation, a, b);
    write_pieces(self, below(self, 3) == 0, depth + 1);
    WRITE(self, "LOADC 1000 8 past%u\nBRC 1000 8\n", label);
    a = variable(self);
    if (below(self, 3))
        write_pieces(self, 1 + below(self, 2), depth + 1);
    else
        WRITE(self, "LOADR %s %s\n", a, operand(self));
    WRITE(self, "label: past%u\n", label);
}

/* Four rounds, which may be entered in the middle and may swap two registers. */
static void write_loop(author *self, unsigned depth) {
    unsigned label = self->labels++, counter = 10 + depth;
    WRITE(self, "LOADR 1000 %u 0 zero\n", counter);
    if (below(self, 2)) WRITE(self, "LOADC 1000 8 middle%u\n%s 1000 8\n", label, PICK(self, "BR", "BRC"));
    WRITE(self, "label: again%u\n", label);
    if (below(self, 2)) WRITE(self, "LOADR 1000 9 1000 0\nLOADR 1000 0 1000 1\nLOADR 1000 1 1000 9\n");
    write_pieces(self, below(self, 2), depth + 1);
    WRITE(self, "label: middle%u\n", label);
    write_pieces(self, below(self, 3), depth + 1);
    WRITE(self, "ADD 1000 %u 0 0\nGRT 0 2 1000 %u\nLOADC 1000 8 again%u\nBRC 1000 8\n", counter, counter,
          label);
}

/* Jumps into a row of three ADDs, each 136 bits long, or past it. */
static void write_table(author *self) {
    unsigned label = self->labels++;
    WRITE(self, "LOADR 1000 9 %s\nDIV 1000 9 0 2 1000 9\nLOADC 1000 8 8 136\nMULT 1000 9 1000 8\n",
          variable(self));
    WRITE(self, "LOADC 1000 8 table%u\nADD 1000 9 1000 8\nBR 1000 9\nlabel: table%u\n", label, label);
    for (int i = 0; i < 3; i++) WRITE(self, "ADD 1000 %d 0 ten\n", i);
}

static void write_call(author *self) {
    if (below(self, 5))
        WRITE(self, "LOADR 4 0 1000 3\nDIV 4 0 0 3 4 0\nPSIGN 4 0\nLOADC 1000 8 Count\nCALL 1000 8 0 zero 0 "
                    "zero\nLOADR "
                    "1000 3 4 1\n");
    else
        WRITE(self,
              "LOADR 1001 1 %s\nLOADC 1000 8 Double\nLOADC 1000 9 10 1001\nCALL 1000 8 0 zero 1000 9\n"
              "LOADR 1000 2 1001 1\n",
              variable(self));
}

static void write_pieces(author *self, unsigned count, unsigned depth) {
    for (; count; count--) {
        unsigned kind = below(self, depth < 2 ? 23 : 15);
        if (kind < 7)
            write_plain(self);
        else if (kind < 12)
            write_idiom(self);
        else if (kind < 15)
            write_access(self);
        else if (kind < 19)
            write_choice(self, depth);
        else if (kind < 21)
            write_loop(self, depth);
        else if (kind == 21)
            write_table(self);
        else
            write_call(self);
    }
}

/* Values first and lengths last, since asking for a length is what most often hands over. */
static void write_episode(author *self, unsigned number) {
    WRITE(self, "section: Episode%u\n", number);
    for (unsigned i = 0; i < REGISTERS; i++)
        WRITE(self, "LOADC 5 0 9 %u\nLOADC 1000 8 7 %s\nLOAD 1000 %u 5 0 1000 8\n", 64 * i,
              PICK(self, "3", "8", "8", "16", "31", "32", "32", "33", "63", "64"), i);
    write_pieces(self, 1 + below(self, PIECES), 0);
    for (unsigned i = 0; i < REGISTERS; i++)
        WRITE(self, "LOADR 5 0 0 zero\nSTORE 1000 %u 5 0 0 6\nOUT 0 0 0 6 5 0\n", i);
    unsigned last = below(self, REGISTERS);
    WRITE(self, "SSIGN 1000 %u 5 0\nOUT 0 1 0 0 5 0\n", last);
    if (below(self, 2)) WRITE(self, "RLEN 1000 9 1000 %u\nOUT 1000 9 0 zero 5 0\n", last);
    WRITE(self, "BREAK\n");
}

static void write_module(author *self) {
    WRITE(self, "registers: count\n");
    write_constants(self);
    WRITE(self, "section: Main\nIN 1000 0 1000 1 5 0\n");
    for (unsigned i = 0; i < EPISODES; i++)
        WRITE(
            self,
            "LOADC 1000 1 16 %u\nGRT 1000 0 1000 1\nLOADC 1000 8 next%u\nBRC 1000 8\nLOADC 1000 8 Episode%u\n"
            "CALL 1000 8 0 zero 0 zero\nSTOP\nlabel: next%u\n",
            i, i, i, i);
    WRITE(self, "section: Count\nSTORE 4 0 1000 0 0 3\nADD 4 1 0 0\nEQU 4 0 0 zero\nLOADC 1000 8 done\nBRC "
                "1000 8\nSUBT 4 0 0 0\n"
                "LOADC 1000 8 Count\nCALL 1000 8 0 zero 0 zero\nlabel: done\nBREAK\n"
                "section: Double\nADD 2 1 2 1\nBREAK\n");
    for (unsigned i = 0; i < EPISODES; i++) write_episode(self, i);
}

typedef struct {
    uint64_t seed, runs, native_runs;
    vt_uvc_program *reference, *native;
} comparison;

static uint64_t compare(comparison *self, const run_setting *setting) {
    recording expected = record_run(self->reference, setting), run = record_run(self->native, setting);
    if (!CHECK(recordings_agree(&expected, &run)))
        fprintf(stderr, "  seed %" PRIu64 ", episode %" PRIu32 "\n", self->seed, setting->input->type);
    if (!setting->max_steps && !setting->max_memory) {
        self->runs++;
        self->native_runs += run.outcome.engine == VT_UVC_NATIVE && run.status == VT_OK;
    }
    recording_free(&expected);
    recording_free(&run);
    return expected.outcome.steps;
}

/* The least memory limit with which the reference ends as it does with none. */
static uint64_t memory_needed(const comparison *self, run_setting setting, uint64_t steps) {
    uint64_t too_little = 1 << 18, enough = 1 << 21;
    while (enough - too_little > 1) {
        setting.max_memory = (too_little + enough) / 2;
        recording run = record_run(self->reference, &setting);
        *(run.status == VT_LIMIT || run.outcome.steps < steps ? &too_little : &enough) = setting.max_memory;
        recording_free(&run);
    }
    return enough;
}

static void compare_episode(comparison *self, author *chance, uint32_t episode) {
    static const uint8_t fills[] = {0x00, 0xFF, 0x80, 0x7F};
    uint8_t body[8 * REGISTERS];
    vt_uvc_message message = {episode, sizeof body * 8, body};
    run_setting setting = {.input = &message, .input_count = 1};
    uint64_t steps = 0;
    for (int run = 0; run < RUNS; run++) {
        for (size_t i = 0; i < sizeof body; i++) {
            body[i] = run % 2 ? (uint8_t)below(chance, 256) : fills[below(chance, i % 8 ? 2 : 4)];
            if (run % 2 == 0 && i % 8 > 1) body[i] = body[i - 1];
        }
        steps = compare(self, &setting);
    }
    compare(self, &(run_setting){&message, 1, .max_steps = steps - below(chance, 30) % steps});
    if (episode % 8) return;
    setting.max_memory = memory_needed(self, setting, steps);
    compare(self, &setting);
    setting.max_memory--;
    compare(self, &setting);
}

static void compare_module(comparison *self) {
    author writer = {.state = self->seed};
    write_module(&writer);
    vt_buffer module = {0}, diagnostics = {0};
    vt_error error = {""};
    self->reference = self->native = NULL;
    if (vt_uvc_assemble(&(vt_source){"random", vt_buffer_bytes(&writer.text)}, 1, &module, &diagnostics) ==
            VT_OK &&
        vt_uvc_load(vt_buffer_bytes(&module), VT_UVC_REFERENCE, &self->reference, &error) == VT_OK &&
        vt_uvc_load(vt_buffer_bytes(&module), VT_UVC_NATIVE, &self->native, &error) == VT_OK)
        for (uint32_t episode = 0; episode < EPISODES; episode++) compare_episode(self, &writer, episode);
    CHECK_TEXT(vt_buffer_text(&diagnostics), "");
    CHECK_TEXT(error.message, "");
    vt_uvc_free(self->reference);
    vt_uvc_free(self->native);
    vt_buffer_free(&module);
    vt_buffer_free(&diagnostics);
    vt_buffer_free(&writer.text);
}

int main(void) {
    uint64_t first = check_setting("VITRINE_FIRST_SEED", 1);
    uint64_t end = first + check_setting("VITRINE_NATIVE_MODULES", USUAL_MODULES);
    comparison self = {0};
    for (self.seed = first; self.seed < end; self.seed++) compare_module(&self);
    printf("%" PRIu64 " of %" PRIu64 " runs stayed native to their STOP\n", self.native_runs, self.runs);
    CHECK(self.native_runs > self.runs / 4 && self.native_runs < self.runs);
    return check_summary();
}
