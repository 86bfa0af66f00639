/* Makes the trial of a program (run.schema). */
#include "emulators/trial.h"

#include "base/numbers.h"
#include "catalogue/catalogue.h"
#include "decoders/picture_view.h"

#include <inttypes.h>
#include <zlib.h>

/* The Lilith needs its first steps for its operating system. */
enum { MOST_STEPS = 100000, MOST_STEPS_WITH_SCREEN = 5000000, MOST_STEPS_WITH_DISK = 50000000 };

/* Lets a program that asks for numbers go on to compute. Zero is the usual end of a list. */
static const char sample_input[] = "6\n4\n3\n2\n1\n0\n";

typedef struct {
    const vt_view_sink *sink;
    vt_bytes input;
    vt_buffer output, remarks;
    vt_machine *machine;
    vt_stop stop;
} trial;

/* ---- The machine's host ---- */

size_t vt_trial_copy(vt_bytes input, uint64_t offset, uint8_t *buffer, size_t capacity) {
    size_t count = offset < input.size ? (size_t)vt_least(capacity, input.size - offset) : 0;
    if (count) memcpy(buffer, input.data + offset, count);
    return count;
}

static vt_status read_input(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                            vt_error *error) {
    (void)error;
    *got = vt_trial_copy(((const trial *)context)->input, offset, buffer, capacity);
    return VT_OK;
}

static vt_status keep_bytes(void *context, vt_stream stream, vt_bytes bytes, vt_error *error) {
    trial *self = context;
    if (stream == VT_STREAM_PROMPT || stream == VT_STREAM_SERIAL) return VT_OK;
    vt_buffer *kept = stream == VT_STREAM_OUTPUT ? &self->output : &self->remarks;
    vt_buffer_append(kept, bytes.data, (size_t)vt_least(bytes.size, RUN_MAX_BODY - kept->size));
    return kept->failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

/* ---- Telling it ---- */

static void send_bytes(const vt_view_sink *sink, uint32_t type, vt_bytes body) {
    sink->send(sink->context, type, body);
}

static void send_number(const vt_view_sink *sink, uint32_t type, uint32_t number) {
    const uint8_t body[] = {(uint8_t)(number >> 24), (uint8_t)(number >> 16), (uint8_t)(number >> 8),
                            (uint8_t)number};
    send_bytes(sink, type, (vt_bytes){body, sizeof body});
}

static void send_note(const vt_view_sink *sink, const vt_source *note, vt_buffer *body) {
    vt_buffer_truncate(body, 0);
    vt_buffer_puts(body, note->name);
    vt_buffer_extend(body, 3);
    vt_buffer_append(body, note->bytes.data, note->bytes.size);
    send_bytes(sink, TAG_TEXT, vt_buffer_bytes(body));
}

/* In a picture of greys, 0 is black. */
static void send_rows(const vt_view_sink *sink, const vt_screen *screen, vt_buffer *body) {
    vt_buffer_truncate(body, 0);
    uint8_t *row = vt_buffer_extend(body, screen->width);
    for (size_t y = 0; row && y < screen->height; y++) {
        const uint8_t *dots = screen->dots.data + y * ((screen->width + 7) / 8);
        for (uint32_t x = 0; x < screen->width; x++) row[x] = !(dots[x / 8] << x % 8 & 0x80);
        send_bytes(sink, TAG_ROW, vt_buffer_bytes(body));
    }
}

vt_status vt_trial_send_screen(vt_machine *machine, const vt_source *notes, size_t count,
                               const vt_view_sink *sink, vt_error *error) {
    vt_screen screen = {0};
    vt_buffer body = {0};
    vt_status status = vt_machine_screen(machine, &screen, error);
    if (status == VT_OK) {
        send_bytes(sink, TAG_VIEW, vt_text_bytes(PICTURE_VIEW_NAME));
        send_number(sink, TAG_WIDTH, screen.width);
        send_number(sink, TAG_HEIGHT, screen.height);
        send_number(sink, TAG_COLOUR, COLOUR_GREY);
        send_number(sink, TAG_DEPTH, 1);
        send_number(sink, TAG_ALPHA, ALPHA_NONE);
        for (size_t i = 0; i < count; i++) send_note(sink, &notes[i], &body);
        send_rows(sink, &screen, &body);
    }
    if (body.failed) status = VT_FAIL_MEMORY(error);
    vt_buffer_free(&screen.dots);
    vt_buffer_free(&body);
    return status;
}

static vt_status sum_state(vt_machine *machine, uint32_t *checksum, vt_error *error) {
    vt_buffer state = {0};
    machine->program->type->save(machine, &state);
    *checksum = (uint32_t)crc32_z(0, state.data, state.size);
    vt_status status = state.failed ? VT_FAIL_MEMORY(error) : VT_OK;
    vt_buffer_free(&state);
    return status;
}

static void tell_run(const trial *self, uint32_t state) {
    send_bytes(self->sink, RUN_INPUT, self->input);
    send_bytes(self->sink, RUN_OUTPUT, vt_buffer_bytes(&self->output));
    send_bytes(self->sink, RUN_REMARKS, vt_buffer_bytes(&self->remarks));
    send_bytes(self->sink, RUN_ENDING, vt_text_bytes(self->stop.text.message));
    send_number(self->sink, RUN_STATUS, (uint32_t)self->stop.exit_status);
    send_number(self->sink, RUN_STEPS, (uint32_t)vt_machine_steps(self->machine));
    send_number(self->sink, RUN_STATE, state);
}

static vt_status tell_screen(const trial *self, uint32_t state, vt_error *error) {
    vt_buffer ending = {0};
    vt_text_append_visible(&ending, vt_text_bytes(self->stop.text.message));
    vt_buffer_printf(&ending, "; status %d, %" PRIu64 " steps, state %08" PRIx32, self->stop.exit_status,
                     vt_machine_steps(self->machine), state);
    const vt_source notes[] = {{"Terminal", vt_buffer_bytes(&self->output)},
                               {"Ending", vt_buffer_bytes(&ending)}};
    vt_status status = vt_trial_send_screen(self->machine, notes, VT_COUNT(notes), self->sink, error);
    vt_buffer_free(&ending);
    return status;
}

/* ---- Running ---- */

static vt_status run(trial *self, const vt_program *program, bool has_disk, vt_error *error) {
    vt_host host = {.context = self, .read = read_input, .write = keep_bytes};
    vt_machine_options options = {.max_steps = has_disk                         ? MOST_STEPS_WITH_DISK
                                               : vt_program_has_screen(program) ? MOST_STEPS_WITH_SCREEN
                                                                                : MOST_STEPS};
    if (vt_program_is_console(program)) self->input = vt_text_bytes(sample_input);
    vt_status status = vt_machine_start(program, &host, &options, &self->machine, error);
    if (status != VT_OK) return status;
    vt_machine_finish(self->machine, &self->stop);
    uint32_t state = 0;
    status = sum_state(self->machine, &state, error);
    if (status == VT_OK && has_disk) return tell_screen(self, state, error);
    if (status == VT_OK) tell_run(self, state);
    return status;
}

bool vt_trial_quote_mistake(const char *diagnostics, vt_error *error) {
    const char *line = strstr(diagnostics, ": error: ");
    if (!line) return false;
    while (line > diagnostics && line[-1] != '\n') line--;
    vt_error_set(error, "it does not build: %.*s", (int)strcspn(line, "\n"), line);
    return true;
}

/* Text that does not build may be in another dialect, and object code may lack the modules that it imports.
 */
static vt_status build(const char *machine, vt_bytes file, vt_program **program, vt_error *error) {
    vt_buffer diagnostics = {0}, text = {0};
    vt_program_options options = {.machine = machine, .diagnostics = &diagnostics};
    vt_status status = vt_program_build(&(vt_source){"program", file}, 1, &options, program, error);
    bool has_mistake = status != VT_OK && vt_trial_quote_mistake(vt_buffer_text(&diagnostics), error);
    bool is_binary = status == VT_REFUSED && vt_text_decode(file, &text, NULL) != VT_OK;
    if (is_binary && (!has_mistake || strstr(error->message, " is damaged"))) status = VT_FAILED;
    vt_buffer_free(&diagnostics);
    vt_buffer_free(&text);
    return status;
}

/* A disk, or the snapshot of a machine that has one. */
static bool may_have_disk(const vt_machine_type *type, vt_bytes file) {
    return type->disk_size && file.size >= type->disk_size;
}

static void begin_run(const vt_view_sink *sink, const char *machine) {
    send_bytes(sink, RUN_VIEW, vt_text_bytes(RUN_VIEW_NAME));
    send_bytes(sink, RUN_MACHINE, vt_text_bytes(machine));
}

vt_status vt_trial_run(const char *machine, vt_bytes file, const vt_view_sink *sink, vt_error *error) {
    const vt_machine_type *type = NULL;
    vt_status status = vt_machine_type_named(machine, &type, error);
    if (status != VT_OK) return status;
    bool has_disk = may_have_disk(type, file);
    if (!has_disk) begin_run(sink, machine); /* at once, since that earns the steps for the rest */
    trial self = {.sink = sink};
    vt_program *program = NULL;
    status = build(machine, file, &program, error);
    if (status == VT_OK) status = run(&self, program, has_disk, error);
    vt_machine_free(self.machine);
    vt_program_free(program);
    vt_buffer_free(&self.output);
    vt_buffer_free(&self.remarks);
    return status;
}
