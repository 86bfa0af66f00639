/* The calls that run a Lilith by the wall clock, a turn at a time (web/src/machines/lilith/live.ts). A worker
 * has one such machine, apart from the program that the debugger has started. */
#include "base/hash.h"
#include "base/numbers.h"
#include "lilith/machine/workstation.h"
#include "machine/machine.h"
#include "web/lilith/screen.h"
#include "web/project.h"

#include <math.h>

/* In milliseconds. */
#define TICK (1000.0 / VT_TICKS_PER_SECOND)
#define LONGEST_CATCH_UP 200.0 /* ticks that are later, as after a pause, are dropped */
#define BETWEEN_BUSY_LOOKS 5000.0
#define BETWEEN_IDLE_LOOKS 300.0

enum { STEPS_BETWEEN_CLOCK_READINGS = 50000, MOST_TEXT = 1 << 16 };

static struct {
    vt_web_project project;
    vt_machine *machine;
    vt_screen screen, shown;
    vt_buffer text; /* written in this turn */
    double next_tick, looked_at;
    uint64_t disk_digest;
} live;

static void switch_off(void) {
    if (live.machine) vt_machine_free(live.machine);
    vt_web_project_free(&live.project);
    vt_buffer_free(&live.screen.dots);
    vt_buffer_free(&live.shown.dots);
    vt_buffer_free(&live.text);
    memset(&live, 0, sizeof live);
}

static vt_status take_text(void *context, vt_stream stream, vt_bytes bytes, vt_error *error) {
    (void)context, (void)error;
    if (stream != VT_STREAM_OUTPUT && stream != VT_STREAM_ERRORS) return VT_OK;
    if (live.text.size > MOST_TEXT) vt_buffer_truncate(&live.text, 0);
    vt_buffer_append(&live.text, bytes.data, bytes.size);
    return VT_OK;
}

static uint64_t digest_disk(void) {
    const vt_lilith_cartridge *cartridge = &((const vt_workstation *)live.machine->guest)->cartridge;
    return vt_hash64(VT_HASH64_START, cartridge->written.items,
                     cartridge->written.count * sizeof(vt_lilith_sector));
}

VT_WEB_CALL(lilith_switch_on) {
    switch_off();
    vt_host host = {.write = take_text, .typed = true};
    vt_machine_options options = {.live = true, .local_time = (int64_t)vt_request_number("localTime", 0)};
    vt_status status = vt_web_project_build(&live.project, VT_TO_RUN, error);
    if (status == VT_OK)
        status = vt_machine_start(live.project.program, &host, &options, &live.machine, error);
    if (status != VT_OK) return status;
    live.disk_digest = digest_disk();
    live.next_tick = live.looked_at = vt_web_milliseconds();
    return VT_OK;
}

static vt_status check_is_on(vt_error *error) {
    return live.machine ? VT_OK : VT_FAIL(error, VT_REFUSED, "The Lilith is switched off.");
}

static uint32_t event_field(size_t index, const char *field) {
    return (uint32_t)vt_least(vt_request_whole(vt_request_item("events", index, field), 0), UINT32_MAX);
}

/* Returns how many of them are keys that the Lilith lacks. */
static size_t send_events(void) {
    size_t lacking = 0;
    for (size_t i = 0, count = vt_request_count("events"); i < count; i++) {
        vt_event event = {VT_EVENT_KEY, .key = event_field(i, "key")};
        if (vt_request_has(vt_request_item("events", i, "buttons")))
            event = (vt_event){VT_EVENT_MOUSE, 0, event_field(i, "x"), event_field(i, "y"),
                               event_field(i, "buttons")};
        lacking += vt_machine_send(live.machine, &event, NULL) != VT_OK;
    }
    return lacking;
}

static unsigned send_ticks(void) {
    double now = vt_web_milliseconds();
    if (now - live.next_tick > LONGEST_CATCH_UP) live.next_tick = now;
    unsigned count = 0;
    for (; live.next_tick <= now; count++) {
        vt_machine_send(live.machine, &(vt_event){.kind = VT_EVENT_TICK}, NULL);
        live.next_tick += TICK;
    }
    return count;
}

/* Runs for a tick's time at most. Says whether there is nothing more to do before the next tick. */
static bool run_turn(uint64_t speed, vt_stop *stop) {
    unsigned ticks = send_ticks();
    uint64_t allowance = speed ? ticks * vt_most(speed / VT_TICKS_PER_SECOND, 1) : UINT64_MAX;
    double deadline = vt_web_milliseconds() + TICK;
    do {
        uint64_t steps = vt_least(allowance, STEPS_BETWEEN_CLOCK_READINGS);
        vt_machine_run(live.machine, steps, stop);
        allowance -= steps;
        if (!allowance || vt_machine_is_idle(live.machine)) return true;
    } while (stop->reason == VT_STOP_PAUSED && vt_web_milliseconds() < deadline);
    return false;
}

/* A busy guest may be in the middle of a file, so it is seldom looked at. */
static bool has_disk_changed(bool is_at_rest) {
    double now = vt_web_milliseconds();
    if (now - live.looked_at < (is_at_rest ? BETWEEN_IDLE_LOOKS : BETWEEN_BUSY_LOOKS)) return false;
    uint64_t before = live.disk_digest;
    live.disk_digest = digest_disk();
    live.looked_at = now;
    return live.disk_digest != before;
}

static vt_status reply_screen_if_new(vt_error *error) {
    vt_status status = vt_machine_screen(live.machine, &live.screen, error);
    if (status != VT_OK ||
        vt_same_bytes(vt_buffer_bytes(&live.screen.dots), vt_buffer_bytes(&live.shown.dots)))
        return status;
    vt_screen spare = live.shown;
    live.shown = live.screen;
    live.screen = spare;
    vt_reply_screen(&live.shown);
    return VT_OK;
}

/* Replies with a Turn. */
VT_WEB_CALL(lilith_turn) {
    if (check_is_on(error) != VT_OK) return VT_REFUSED;
    vt_stop stop;
    vt_reply_number("lacking", (double)send_events());
    bool waits = run_turn(vt_request_whole("speed", 0), &stop), has_ended = stop.reason != VT_STOP_PAUSED;
    vt_reply_number("rest", waits ? fmax(live.next_tick - vt_web_milliseconds(), 0) : 0);
    vt_reply_flag("drawsPointer", vt_machine_draws_pointer(live.machine));
    vt_reply_flag("hasDiskChanged", has_disk_changed(vt_machine_is_idle(live.machine)));
    vt_reply_taken("text", &live.text);
    if (has_ended) vt_reply_text("ending", stop.text.message);
    return reply_screen_if_new(error);
}

/* With "ifChanged", there is no image unless the guest has written to the disk. */
VT_WEB_CALL(lilith_disk) {
    if (check_is_on(error) != VT_OK) return VT_REFUSED;
    const vt_workstation *w = live.machine->guest;
    if (vt_request_whole("ifChanged", 0) && !w->cartridge.written.count) return VT_OK;
    vt_buffer image = {0};
    vt_status status = vt_machine_disk(live.machine, &image, error);
    vt_reply_bytes("image", vt_buffer_bytes(&image));
    vt_buffer_free(&image);
    return status;
}
