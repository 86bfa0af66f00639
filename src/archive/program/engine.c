/* A vt_machine_type whose operations are orders to an emulator (guest/emulators/calls.h). The emulator builds
 * the program again from the same files, and words all its messages itself. */
#include "archive/program/engine.h"

#include "archive/program/attendant.h"
#include "archive/program/programs.h"

#include <stdlib.h>
#include <zlib.h>

/* Takes the place of program->loaded. */
typedef struct {
    vt_machine_type type;
    const vt_machine_type *direct_type;
    void *direct_loaded;
    vt_uvc_program *module;
    vt_buffer start; /* the part of that order which is the same for all machines */
} emulation;

typedef struct {
    vt_attendant attendant;
    vt_buffer order;
    bool draws_pointer;
} guest;

static vt_buffer *begin_order(vt_machine *m, emulator_order kind) {
    guest *self = m->guest;
    vt_buffer_truncate(&self->order, 0);
    vt_put_field(&self->order, kind, 1);
    return &self->order;
}

static vt_status give_order(vt_machine *m, vt_cursor *result, vt_error *error) {
    guest *self = m->guest;
    *result = (vt_cursor){0};
    if (self->order.failed) return VT_FAIL_MEMORY(error);
    return vt_attendant_order(&self->attendant, vt_buffer_bytes(&self->order), result, error);
}

/* For an order whose whole result is to be appended. */
static vt_status collect(vt_machine *m, vt_buffer *out, vt_error *error) {
    vt_cursor result;
    vt_status status = give_order(m, &result, error);
    if (status == VT_OK) append_rest(&result, out);
    return status == VT_OK && out->failed ? VT_FAIL_MEMORY(error) : status;
}

/* ---- Running ---- */

static unsigned parts_of(const vt_machine *m) {
    const vt_host *host = &m->host;
    return (host->size ? START_SIZE : 0U) | (host->read_serial ? START_SERIAL : 0U) |
           (host->clock ? START_CLOCK : 0U) | (host->would_wait ? START_WOULD_WAIT : 0U) |
           (host->typed ? START_TYPED : 0U) | (m->options.trace ? START_TRACE : 0U) |
           (m->options.live ? START_LIVE : 0U);
}

/* The emulator has named the program, as the caller is about to. */
static void drop_name(vt_error *error, const char *name) {
    size_t size = strlen(name);
    if (strncmp(error->message, name, size) == 0 && strncmp(error->message + size, ": ", 2) == 0)
        vt_error_set(error, "%s", error->message + size + 2);
}

static vt_status start(vt_machine *m, vt_error *error) {
    const emulation *setup = m->program->loaded;
    guest *self = m->guest = calloc(1, sizeof *self);
    if (!self) return VT_FAIL_MEMORY(error);
    m->engine = "uvc";
    vt_status status = vt_attendant_start(&self->attendant, setup->module, m, error);
    if (status != VT_OK) return status;
    vt_buffer *order = begin_order(m, ORDER_START);
    vt_buffer_append(order, setup->start.data, setup->start.size);
    vt_put_field(order, parts_of(m), 1);
    put_text(order, m->host.input_name);
    vt_put_field(order, m->options.max_steps, 8);
    vt_put_field(order, (uint64_t)m->options.local_time, 8);
    vt_cursor result;
    status = give_order(m, &result, error);
    if (status != VT_OK) drop_name(error, m->program->name);
    vt_bytes object = vt_program_object(m->program);
    if (status == VT_OK && vt_take_field(&result, 4) != crc32_z(0, object.data, object.size))
        return VT_FAIL(error, VT_REFUSED,
                       "the emulator has built other code of it; has a file just changed?");
    return status;
}

static void free_guest(vt_machine *m) {
    guest *self = m->guest;
    if (!self) return;
    vt_attendant_end(&self->attendant);
    vt_buffer_free(&self->order);
    free(self);
}

static void run(vt_machine *m, uint64_t steps) {
    guest *self = m->guest;
    vt_stop stop;
    vt_cursor result;
    vt_put_field(begin_order(m, ORDER_RUN), steps, 8);
    vt_status status = give_order(m, &result, &stop.text);
    if (status != VT_OK) {
        vt_machine_end(m, status == VT_LIMIT ? VT_STOP_MEMORY_LIMIT : VT_STOP_ERROR, (int)status,
                       stop.text.message);
        return;
    }
    take_stop(&result, &stop);
    m->steps = vt_take_field(&result, 8);
    m->is_idle = vt_take_field(&result, 1);
    self->draws_pointer = vt_take_field(&result, 1);
    m->has_told_end = vt_take_field(&result, 1);
    if (stop.reason != VT_STOP_PAUSED) vt_machine_end(m, stop.reason, stop.exit_status, stop.text.message);
}

/* ---- Reports ---- */

static void describe_stop(vt_machine *m, const vt_stop *stop, vt_buffer *text) {
    put_stop(begin_order(m, ORDER_DESCRIBE_STOP), stop);
    if (collect(m, text, NULL) != VT_OK)
        vt_buffer_printf(text, "%s: %s", m->program->name, stop->text.message);
}

static void list_calls(vt_machine *m, vt_buffer *text) {
    begin_order(m, ORDER_LIST_CALLS);
    collect(m, text, NULL);
}

static void dump(vt_machine *m, vt_buffer *text) {
    begin_order(m, ORDER_DUMP);
    collect(m, text, NULL);
}

static vt_status write_image(vt_machine *m, vt_buffer *file, vt_error *error) {
    begin_order(m, ORDER_SNAPSHOT);
    return collect(m, file, error);
}

/* ---- Screen, keys and disk ---- */

static vt_status take_screen(vt_machine *m, vt_screen *screen, vt_error *error) {
    vt_cursor result;
    begin_order(m, ORDER_SCREEN);
    vt_status status = give_order(m, &result, error);
    screen->width = (uint32_t)vt_take_field(&result, 4);
    screen->height = (uint32_t)vt_take_field(&result, 4);
    append_rest(&result, &screen->dots);
    return status == VT_OK && screen->dots.failed ? VT_FAIL_MEMORY(error) : status;
}

static vt_status send_event(vt_machine *m, const vt_event *event, vt_error *error) {
    vt_buffer *order = begin_order(m, ORDER_SEND);
    vt_put_field(order, event->kind, 1);
    const uint32_t fields[] = {event->key, event->x, event->y, event->buttons};
    for (size_t i = 0; i < VT_COUNT(fields); i++) vt_put_field(order, fields[i], 4);
    vt_cursor result;
    vt_status status = give_order(m, &result, error);
    if (status == VT_OK) m->is_idle = vt_take_field(&result, 1);
    return status;
}

static bool draws_pointer(const vt_machine *m) {
    return ((const guest *)m->guest)->draws_pointer;
}

static vt_status take_disk(vt_machine *m, vt_buffer *image, vt_error *error) {
    begin_order(m, ORDER_DISK);
    return collect(m, image, error);
}

static vt_status visit_changed_files(vt_machine *m, vt_file_visitor *visit, void *context, vt_error *error) {
    vt_buffer files = {0};
    begin_order(m, ORDER_CHANGED_FILES);
    vt_status status = collect(m, &files, error);
    vt_cursor in = {.bytes = vt_buffer_bytes(&files)};
    for (const char *name; status == VT_OK && (name = take_text(&in));) {
        bool is_present = vt_take_field(&in, 1);
        vt_bytes contents = vt_take_counted(&in);
        status = visit(context, name, is_present ? &contents : NULL, error);
    }
    vt_buffer_free(&files);
    return status;
}

/* ---- The program ---- */

static void unload(vt_program *program) {
    emulation *self = program->loaded;
    program->type = self->direct_type;
    program->loaded = self->direct_loaded;
    program->type->unload(program);
    vt_uvc_free(self->module);
    vt_buffer_free(&self->start);
    free(self);
}

static vt_machine_type stand_in_for(const vt_machine_type *direct) {
    return (vt_machine_type){
        .name = direct->name,
        .title = direct->title,
        .has_whole_steps = true, /* the emulator sees to a step that was cut short */
        .unload = unload,
        .start = start,
        .free = free_guest,
        .run = run,
        .write_image = write_image,
        .dump = dump,
        .describe_stop = describe_stop,
        .list_calls = list_calls,
        .threads = direct->threads,
        .screen = direct->screen ? take_screen : NULL,
        .send = direct->send ? send_event : NULL,
        .draws_pointer = draws_pointer,
        .changed_files = direct->changed_files ? visit_changed_files : NULL,
        .disk = direct->disk ? take_disk : NULL,
        .disk_size = direct->disk_size,
        .disk_has_work = direct->disk_has_work,
    };
}

static void put_program(vt_buffer *out, const vt_program *program, const vt_source *files, size_t count) {
    vt_put_field(out, program->purpose, 1);
    put_text(out, program->is_named ? program->type->name : NULL);
    put_text(out, program->is_folder ? program->name : NULL);
    for (size_t i = 0; i < count; i++) {
        put_text(out, files[i].name ? files[i].name : "<source>");
        vt_put_counted(out, files[i].bytes);
    }
    put_text(out, NULL);
    for (size_t i = 0; i < program->settings.count; i++) {
        put_text(out, program->settings.items[i].name);
        put_text(out, program->settings.items[i].value);
    }
    put_text(out, NULL);
}

vt_status vt_program_emulate(vt_program *program, const vt_source *files, size_t count, vt_uvc_engine engine,
                             vt_error *error) {
    const vt_format *emulator = vt_emulator_of(program->type->name);
    if (!emulator) return VT_OK;
    emulation *self = malloc(sizeof *self);
    if (!self) return VT_FAIL_MEMORY(error);
    *self = (emulation){stand_in_for(program->type), program->type, .direct_loaded = program->loaded};
    put_program(&self->start, program, files, count);
    program->type = &self->type;
    program->loaded = self;
    vt_buffer_free(&program->resumed);
    return self->start.failed ? VT_FAIL_MEMORY(error)
                              : vt_uvc_load(vt_format_module(emulator), engine, &self->module, error);
}
