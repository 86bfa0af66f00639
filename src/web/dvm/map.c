/* What the page shows of a started DVM: a MemoryMap of web/src/machines/dvm/map.ts. How far the loader has
 * got is read from the machine's state alone, so it is as true after a step back or in a resumed image. */
#include "base/numbers.h"
#include "dvm/parts.h"
#include "dvm/type.h"
#include "web/started.h"

/* More addresses in guest/dvm/loader.asm, and the register in which it keeps the next free cell. */
enum { ADVANCES_POINTER = 23, KEXIT = 54, POINTER = 2 };

/* Bytes of input that are shown: more than any kernel has. */
enum { MOST_UNREAD = 1024 };

typedef struct {
    unsigned start, length, placed;
} kernel;

static const char *stage_of(const vt_machine *m) {
    const vt_dvm_guest *guest = m->guest;
    unsigned pc = guest->core.pc;
    if (m->ended && m->end.reason != VT_STOP_HALTED) return "fault";
    if (m->ended) return guest->core.stage < vt_dvm_ops[VT_DVM_SUS].named_since ? "halted" : "suspended";
    if (!guest->program->has_loader) return "program";
    if (pc >= VT_DVM_FREE || !vt_dvm_is_in_loader_at(guest, pc)) return "kernel";
    if (pc < VT_DVM_READS_BYTE) return "cold";
    if (pc < VT_DVM_READS_A) return "loading";
    return pc < VT_DVM_KSTART ? "warm" : pc == KEXIT ? "exit" : "resumed";
}

static kernel kernel_of(const vt_dvm_guest *guest) {
    const vt_dvm_core *core = &guest->core;
    const vt_dvm_unit *unit = &guest->program->unit;
    kernel k = {vt_dvm_core_byte(core, VT_DVM_KSTART), vt_dvm_core_byte(core, VT_DVM_KLEN), 0};
    if (unit->is_kernel) k = (kernel){unit->start, unit->end - unit->start, 0};
    if (k.start >= VT_DVM_MEMORY) return (kernel){0};
    k.length = (unsigned)vt_least(k.length, VT_DVM_MEMORY - k.start);
    if (core->pc >= VT_DVM_READS_A)
        k.placed = k.length;
    else if (core->pc >= VT_DVM_READS_BYTE && core->values[POINTER] >= k.start)
        k.placed =
            (unsigned)vt_least(core->values[POINTER] - k.start + (core->pc == ADVANCES_POINTER), k.length);
    return k;
}

static void reply_region(const char *name, const char *kind, unsigned start, unsigned end) {
    if (start >= end) return;
    vt_reply_object(NULL);
    vt_reply_text("name", name);
    vt_reply_text("kind", kind);
    vt_reply_number("start", start);
    vt_reply_number("end", end);
    vt_reply_close();
}

/* The kernel comes last, as it may lie over the loader. */
static void reply_loader_regions(kernel k) {
    reply_region("Cold start", "cold", 0, VT_DVM_READS_BYTE);
    reply_region("Loading loop", "loading", VT_DVM_READS_BYTE, VT_DVM_READS_A);
    reply_region("Warm start", "warm", VT_DVM_READS_A, VT_DVM_KSTART);
    reply_region("Loader's variables", "data", VT_DVM_KSTART, KEXIT);
    reply_region("Exit", "exit", KEXIT, VT_DVM_FREE);
    reply_region("Kernel", "kernel", k.start, k.start + k.length);
}

/* Without a loader, the regions are the stretches of code and of data in the source. An image has none. */
static void reply_source_regions(const vt_dvm_unit *unit) {
    for (unsigned start = 0, end = 0; start < VT_DVM_MEMORY; start = end) {
        bool is_data = unit->pieces[start].is_data;
        while (end < VT_DVM_MEMORY && unit->pieces[end].size && unit->pieces[end].is_data == is_data)
            end += unit->pieces[end].size;
        reply_region(is_data ? "Data" : "Code", is_data ? "data" : "kernel", start, end);
        if (end == start) end++;
    }
}

static void reply_cells(const vt_machine *m) {
    const vt_dvm_core *core = &((const vt_dvm_guest *)m->guest)->core;
    vt_reply_list("cells");
    for (unsigned at = 0; at < core->memory_size; at++) {
        const vt_symbol *symbol = vt_source_map_symbol_at(&m->program->map, (vt_location){false, {0, at}});
        vt_reply_object(NULL);
        vt_reply_number("value", vt_dvm_core_byte(core, at));
        vt_reply_text("label", symbol && symbol->location.address.offset == at ? symbol->name : "");
        vt_reply_close();
    }
    vt_reply_close();
}

static void reply_next(vt_machine *m) {
    vt_address at = vt_dvm_position(m, 0);
    vt_buffer text = {0};
    vt_source_line line;
    vt_reply_object("next");
    vt_reply_number("address", (double)at.offset);
    vt_reply_number("size", (double)vt_machine_disassemble(m, at, &text));
    vt_reply_taken("text", &text);
    if (vt_program_line(m->program, at, &line)) {
        vt_span source = vt_source_text_of_line(line.file, line.line);
        vt_bytes bytes = {(const uint8_t *)source.start, source.size};
        size_t comment = vt_dvm_type.comment_at(bytes);
        if (comment < bytes.size)
            vt_reply_string("comment", (vt_bytes){bytes.data + comment, bytes.size - comment});
    }
    vt_reply_close();
}

/* What the machine will read next: the rest of its kernel file, and then of the input. */
static void append_unread(const vt_debugger *debugger, size_t most, vt_buffer *text) {
    const vt_machine *m = vt_debug_machine(debugger);
    const vt_buffer *input = &debugger->history.tape.input;
    vt_bytes feed = vt_dvm_unread_feed(m->guest);
    vt_buffer_append(text, feed.data, feed.size);
    vt_buffer_puts(text, feed.size ? "\n" : "");
    if (m->input.offset < input->size)
        vt_buffer_append(text, input->data + m->input.offset,
                         (size_t)vt_least(input->size - m->input.offset, most));
}

static vt_status started_dvm(vt_debugger **debugger, vt_error *error) {
    vt_status status = vt_web_debugger(debugger, error);
    if (status != VT_OK || vt_debug_machine(*debugger)->program->type == &vt_dvm_type) return status;
    return VT_REFUSE(error, "no DVM program is started");
}

VT_WEB_CALL(dvm_map) {
    vt_debugger *debugger;
    vt_status status = started_dvm(&debugger, error);
    if (status != VT_OK) return status;
    vt_machine *m = vt_debug_machine(debugger);
    const vt_dvm_guest *guest = m->guest;
    vt_reply_number("steps", (double)m->steps);
    vt_reply_text("model", vt_dvm_stages[guest->core.stage].name);
    vt_reply_text("stage", stage_of(m));
    vt_reply_flag("isImage", m->program->is_saved_run);
    kernel k = kernel_of(guest);
    vt_reply_list("regions");
    if (guest->program->has_loader)
        reply_loader_regions(k);
    else
        reply_source_regions(&guest->program->unit);
    vt_reply_close();
    if (guest->program->has_loader) {
        vt_reply_object("kernel");
        vt_reply_number("start", k.start);
        vt_reply_number("length", k.length);
        vt_reply_number("placed", k.placed);
        vt_reply_close();
    }
    reply_cells(m);
    reply_next(m);
    vt_buffer unread = {0};
    append_unread(debugger, MOST_UNREAD, &unread);
    vt_reply_taken("unread", &unread);
    return VT_OK;
}

/* An image holds no input, so this is what a machine that resumes it must be given. */
VT_WEB_CALL(dvm_unread) {
    vt_debugger *debugger;
    vt_status status = started_dvm(&debugger, error);
    if (status != VT_OK) return status;
    vt_buffer unread = {0};
    append_unread(debugger, SIZE_MAX, &unread);
    vt_reply_taken("unread", &unread);
    return VT_OK;
}
