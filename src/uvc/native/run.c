/* Runs generated code and serves it: memory, the channel, and every way in which a run can end.
 *
 * The code runs on a thread of its own, for the sake of a stack as deep as the memory limit allows. It has no
 * error paths: a service that ends the run jumps out of it. */
#include "uvc/native/native.h"

#include "uvc/memory.h"

#include <assert.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define HOST_STACK ((size_t)8 << 20) /* for the services and the host's callbacks */
#define DEEPEST_STACK ((size_t)64 << 30)

typedef struct {
    const vt_native_code *code;
    const vt_uvc_module *module;
    vt_uvc_job *job;
    vt_native_machine *machine;
    VT_ARRAY(vt_uvc_memory) memories; /* the lasting ones, then those of each activation */
    vt_buffer body;                   /* of the message being sent */
    uint64_t step_limit, work;
    vt_status status;
    bool handed_over;
    jmp_buf out;
} run;

static _Noreturn void leave(run *self, vt_status status) {
    self->status = status;
    longjmp(self->out, 1);
}

static _Noreturn void stop(run *self, vt_uvc_cause cause, vt_word where) {
    leave(self, vt_uvc_stop(self->job, cause, (uint32_t)(where >> 32), (uint32_t)where));
}

/* Comes before anything that can be seen from outside, so that steps past the limit leave no trace. */
static run *count_steps(vt_native_machine *m, vt_fuel fuel) {
    run *self = m->run;
    self->job->steps = self->step_limit - (uint64_t)(fuel < 0 ? 0 : fuel);
    if (fuel < 0) stop(self, VT_UVC_CAUSE_STEPS, 0);
    return self;
}

static vt_fuel refuel(run *self) {
    self->step_limit = vt_uvc_step_limit(self->job);
    return (vt_fuel)self->step_limit - (vt_fuel)self->job->steps;
}

static void end(vt_native_machine *m, vt_fuel fuel, vt_word where, vt_native_ending ending) {
    run *self = count_steps(m, fuel);
    switch (ending) {
    case VT_NATIVE_HANDS_OVER: self->handed_over = true; leave(self, VT_OK);
    case VT_NATIVE_STOPPED: leave(self, VT_OK);
    case VT_NATIVE_NO_STEPS: stop(self, VT_UVC_CAUSE_STEPS, where);
    case VT_NATIVE_NO_ROOM: stop(self, VT_UVC_CAUSE_MEMORY, where);
    case VT_NATIVE_NO_STACK: stop(self, VT_UVC_CAUSE_HOST_MEMORY, where);
    case VT_NATIVE_DIVIDED_BY_ZERO: stop(self, VT_UVC_CAUSE_DIVISION, where);
    }
}

static bool add_memories(run *self, unsigned count) {
    while (count-- && VT_PUSH(self->memories, (vt_uvc_memory){0})) continue;
    return !self->memories.failed && self->memories.count <= UINT32_MAX;
}

static unsigned open_memories(vt_native_machine *m, unsigned count) {
    run *self = m->run;
    unsigned first = (unsigned)self->memories.count;
    if (!add_memories(self, count)) leave(self, VT_FAIL_MEMORY(self->job->error));
    return first;
}

/* Returns what their pages were counted as. */
static int64_t drop_memories(run *self, size_t first) {
    uint64_t pages = 0;
    while (self->memories.count > first) {
        vt_uvc_memory *memory = &self->memories.items[--self->memories.count];
        pages += memory->page_count;
        vt_uvc_memory_free(memory);
    }
    return (int64_t)pages * VT_UVC_PAGE_BYTES;
}

static void close_memories(vt_native_machine *m, unsigned first) {
    m->room += drop_memories(m->run, first);
}

static vt_uvc_memory *claim(run *self, vt_word where, unsigned memory, vt_word address, vt_word length) {
    int64_t *room = &self->machine->room;
    if (!vt_uvc_memory_claim(&self->memories.items[memory], address, length, room))
        stop(self, *room < 0 ? VT_UVC_CAUSE_MEMORY : VT_UVC_CAUSE_HOST_MEMORY, where);
    return &self->memories.items[memory];
}

static void claim_flat(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned flat, vt_word offset,
                       unsigned bytes) {
    run *self = count_steps(m, fuel);
    const vt_native_flat *range = &self->code->flats[flat];
    claim(self, where, range->memory, (range->end_page * VT_UVC_PAGE_BYTES - offset - bytes) * 8,
          (vt_word)bytes * 8);
}

static vt_word load(vt_native_machine *m, unsigned memory, vt_word address, vt_word length) {
    const run *self = m->run;
    return vt_uvc_memory_load(&self->memories.items[memory], address, (unsigned)length);
}

static void store(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned memory, vt_word address,
                  vt_word length, vt_word value) {
    vt_uvc_memory_store(claim(count_steps(m, fuel), where, memory, address, length), address,
                        (unsigned)length, value);
}

static void count_work(run *self, vt_word where, vt_word length) {
    self->work += vt_uvc_work_of(length);
    if (!vt_uvc_work_allowed(self->work, vt_uvc_step_limit(self->job))) stop(self, VT_UVC_CAUSE_WORK, where);
}

static void store_constant(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned memory,
                           vt_word address, unsigned constant) {
    run *self = count_steps(m, fuel);
    const vt_uvc_constant *value = &self->module->constants.items[constant];
    vt_uvc_memory_write(claim(self, where, memory, address, value->length), address, value->length,
                        value->string);
    count_work(self, where, value->length);
}

static void heed_host(run *self, vt_status status, vt_word where) {
    if (status != VT_OK)
        leave(self, vt_uvc_stop_by_host(self->job, status, (uint32_t)(where >> 32), (uint32_t)where));
}

static vt_fuel send(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned memory, vt_word address,
                    vt_word length, vt_word type) {
    run *self = count_steps(m, fuel);
    size_t size = vt_bytes_for(length);
    if ((int64_t)size > m->room) stop(self, VT_UVC_CAUSE_MEMORY, where);
    vt_buffer_truncate(&self->body, 0);
    uint8_t *body = vt_buffer_extend(&self->body, size);
    if (!body) stop(self, VT_UVC_CAUSE_HOST_MEMORY, where);
    vt_uvc_memory_read(&self->memories.items[memory], address, length, body);
    const vt_uvc_host *host = &self->job->host;
    vt_uvc_message message = {(uint32_t)type, (uint32_t)length, body};
    heed_host(self, host->send(host->context, &message, self->job->error), where);
    count_work(self, where, length);
    return refuel(self);
}

static vt_fuel receive(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned memory, vt_word address) {
    run *self = count_steps(m, fuel);
    const vt_uvc_host *host = &self->job->host;
    vt_uvc_message message = {0};
    heed_host(self, host->receive(host->context, &message, self->job->error), where);
    vt_uvc_memory_write(claim(self, where, memory, address, message.bits), address, message.bits,
                        message.body);
    m->received_type = message.type;
    m->received_length = message.bits;
    count_work(self, where, message.bits);
    return refuel(self);
}

static void *run_thread(void *context) {
    run *self = context;
    if (!setjmp(self->out)) self->code->start(self->machine, refuel(self));
    return NULL;
}

/* An activation counts for more memory than its frame is likely to take, so the memory limit comes first. */
static bool run_on_own_stack(run *self) {
    size_t reserve = HOST_STACK + ((size_t)self->code->stack_bytes | 0xFFFF) + 1;
    uint64_t wanted = self->code->may_recurse ? 2 * self->job->max_memory : 0;
    size_t depth = wanted < DEEPEST_STACK ? (size_t)wanted & ~(size_t)0xFFFF : DEEPEST_STACK;
    size_t size = 2 * reserve + depth;
    void *stack = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (stack == MAP_FAILED) return false;
    self->machine->stack_floor = (uintptr_t)stack + reserve;
    pthread_attr_t attributes;
    pthread_t thread;
    bool started = pthread_attr_init(&attributes) == 0;
    if (started) {
        started = pthread_attr_setstack(&attributes, stack, size) == 0 &&
                  pthread_create(&thread, &attributes, run_thread, self) == 0;
        pthread_attr_destroy(&attributes);
    }
    if (started) pthread_join(thread, NULL);
    munmap(stack, size);
    return started;
}

static bool set_up(run *self) {
    const vt_native_code *code = self->code;
    vt_native_machine *m = self->machine = calloc(1, sizeof *m + code->shared_count * sizeof(vt_word));
    if (!m || !add_memories(self, code->memory_count)) return false;
    *m = (vt_native_machine){.room = (int64_t)self->job->max_memory - (int64_t)code->starting_cost,
                             .run = self,
                             .end = end,
                             .claim_flat = claim_flat,
                             .open_memories = open_memories,
                             .close_memories = close_memories,
                             .load = load,
                             .store = store,
                             .store_constant = store_constant,
                             .send = send,
                             .receive = receive};
    for (unsigned i = 0; i < code->flat_count; i++) {
        assert(code->flats[i].memory < code->memory_count);
        vt_uvc_memory *memory = &self->memories.items[code->flats[i].memory];
        if (!vt_uvc_memory_make_flat(memory, code->flats[i].first_page, code->flats[i].end_page))
            return false;
        m->flat[i] = memory->flat;
    }
    return m->room >= 0;
}

vt_status vt_native_run_code(const vt_native_code *code, const vt_uvc_module *module, vt_uvc_job *job,
                             bool *handed_over) {
    run self = {.code = code, .module = module, .job = job};
    /* Where the address space cannot be had, the interpreter may still manage. */
    *handed_over = !set_up(&self) || !run_on_own_stack(&self) || self.handed_over;
    drop_memories(&self, 0);
    free(self.memories.items);
    free(self.machine);
    vt_buffer_free(&self.body);
    return self.status;
}
