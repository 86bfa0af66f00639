/* Carries out the orders of an attending host (calls.h), each by the library's function of that name. */
#include "emulators/emulator.h"

#include <stdlib.h>
#include <zlib.h>

typedef struct {
    vt_buffer start; /* that order, which holds the texts that the machine borrows */
    vt_program *program;
    vt_machine *machine;
    vt_buffer result;
    vt_error error;
} session;

static vt_status build(session *self, vt_cursor *in) {
    VT_ARRAY(vt_source) files = {0};
    VT_ARRAY(vt_setting) settings = {0};
    vt_program_options options = {.purpose = (vt_purpose)vt_take_field(in, 1)};
    options.machine = take_text(in);
    options.folder = take_text(in);
    for (const char *name; (name = take_text(in));)
        (void)VT_PUSH(files, (vt_source){name, vt_take_counted(in)});
    for (const char *name; (name = take_text(in));)
        (void)VT_PUSH(settings, (vt_setting){name, take_text(in)});
    if (files.failed || settings.failed) give_up_without_memory();
    options.settings = settings.items;
    options.setting_count = settings.count;
    ask_for_files(&options);
    vt_status status = vt_program_build(files.items, files.count, &options, &self->program, &self->error);
    free(files.items);
    free(settings.items);
    return status;
}

static vt_status start(session *self, vt_cursor *order) {
    append_rest(order, &self->start);
    vt_cursor in = {.bytes = vt_buffer_bytes(&self->start)};
    vt_status status = build(self, &in);
    if (status != VT_OK) return status;
    unsigned parts = (unsigned)vt_take_field(&in, 1);
    vt_host host = asking_host(parts);
    host.input_name = take_text(&in);
    vt_machine_options options = {.trace = parts & START_TRACE, .live = parts & START_LIVE};
    options.max_steps = vt_take_field(&in, 8);
    options.local_time = (int64_t)vt_take_field(&in, 8);
    vt_bytes object = vt_program_object(self->program);
    vt_put_field(&self->result, crc32_z(0, object.data, object.size), 4);
    return vt_machine_start(self->program, &host, &options, &self->machine, &self->error);
}

static void run(session *self, uint64_t steps) {
    vt_machine *m = self->machine;
    vt_stop stop;
    if (steps == UINT64_MAX)
        vt_machine_finish(m, &stop);
    else
        vt_machine_run(m, steps, &stop);
    put_stop(&self->result, &stop);
    vt_put_field(&self->result, vt_machine_steps(m), 8);
    vt_put_field(&self->result, vt_machine_is_idle(m), 1);
    vt_put_field(&self->result, vt_machine_draws_pointer(m), 1);
    vt_put_field(&self->result, m->has_told_end, 1);
}

static vt_status send(session *self, vt_cursor *in) {
    vt_event event = {.kind = (unsigned)vt_take_field(in, 1)};
    uint32_t *const fields[] = {&event.key, &event.x, &event.y, &event.buttons};
    for (size_t i = 0; i < VT_COUNT(fields); i++) *fields[i] = (uint32_t)vt_take_field(in, 4);
    vt_status status = vt_machine_send(self->machine, &event, &self->error);
    vt_put_field(&self->result, vt_machine_is_idle(self->machine), 1);
    return status;
}

static vt_status give_screen(session *self) {
    static vt_screen screen;
    vt_status status = vt_machine_screen(self->machine, &screen, &self->error);
    vt_put_field(&self->result, screen.width, 4);
    vt_put_field(&self->result, screen.height, 4);
    vt_buffer_append(&self->result, screen.dots.data, screen.dots.size);
    return status;
}

static vt_status give_file(void *context, const char *name, const vt_bytes *contents, vt_error *error) {
    (void)error;
    put_text(context, name);
    vt_put_field(context, contents != NULL, 1);
    vt_put_counted(context, contents ? *contents : (vt_bytes){0});
    return VT_OK;
}

static vt_status obey(session *self, vt_cursor *order) {
    vt_machine *m = self->machine;
    vt_stop stop;
    switch ((emulator_order)vt_take_field(order, 1)) {
    case ORDER_START: return start(self, order);
    case ORDER_RUN: run(self, vt_take_field(order, 8)); break;
    case ORDER_SEND: return send(self, order);
    case ORDER_SCREEN: return give_screen(self);
    case ORDER_DISK: return vt_machine_disk(m, &self->result, &self->error);
    case ORDER_CHANGED_FILES: return vt_machine_changed_files(m, give_file, &self->result, &self->error);
    case ORDER_SNAPSHOT: return vt_machine_snapshot(m, &self->result, &self->error);
    case ORDER_DUMP: vt_machine_dump(m, &self->result); break;
    case ORDER_LIST_CALLS: vt_machine_list_calls(m, &self->result); break;
    case ORDER_DESCRIBE_STOP:
        take_stop(order, &stop);
        vt_machine_describe_stop(m, &stop, &self->result);
        break;
    }
    return VT_OK;
}

void obey_orders(void) {
    session self = {0};
    for (vt_buffer report = {0};;) {
        vt_cursor order = ask(ASK_ORDER, &report);
        vt_buffer_truncate(&self.result, 0);
        vt_status status = obey(&self, &order);
        if (self.result.failed) give_up_without_memory();
        put_outcome(&report, status, &self.error);
        vt_buffer_append(&report, self.result.data, self.result.size);
    }
}
