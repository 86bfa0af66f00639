/* The conversation between an emulator on the UVC and a host that attends it, as `vitrine run --engine uvc`
 * does. It carries the functions of <vitrine/machine.h> one way and the callbacks of vt_host the other.
 *
 * The emulator sends a question, whose type is one of those below. The answer is a message with a size of 32
 * bits and then, unless that is 0, one with so many bytes. Bodies are fields as in base/fields.h. Both sides
 * come from one build, so this is no stored format. */
#ifndef EMULATORS_CALLS_H
#define EMULATORS_CALLS_H

#include "base/fields.h"

#include <vitrine/machine.h>

#define EMULATOR_ATTENDED "vitrine calls\n" /* the whole input of an attended emulator */

/* An answer that "may fail" starts with an outcome. */
typedef enum {
    ASK_ORDER = 256,    /* the outcome and the result of the last order -> the next */
    ASK_READ,           /* offset, capacity -> may fail; bytes */
    ASK_SIZE,           /* -> may fail; size */
    ASK_WRITE,          /* stream, bytes -> nothing, or else a failure */
    ASK_SERIAL,         /* as ASK_READ */
    ASK_CLOCK,          /* milliseconds -> milliseconds */
    ASK_WOULD_WAIT,     /* offset -> a flag */
    ASK_FILE,           /* path -> a flag, bytes */
    ASK_FOLDER,         /* path -> names */
    ASK_FILE_IN_FOLDER, /* folder, name, most bytes -> a vt_file_finding, bytes */
    ASK_ALVIS_XML,      /* name, text -> may fail; the compiled model */
    ASK_ALVIS_KEY,      /* a key's file -> may fail; the key */
} emulator_question;

/* Every order may fail. */
typedef enum {
    ORDER_START,         /* files, settings, host and options -> the object code's CRC-32 */
    ORDER_RUN,           /* steps, or UINT64_MAX to finish -> a stop, steps, three flags */
    ORDER_SEND,          /* an event -> whether it is idle */
    ORDER_SCREEN,        /* -> width, height, dots */
    ORDER_DISK,          /* -> an image */
    ORDER_CHANGED_FILES, /* -> for each its name, a flag and its contents */
    ORDER_SNAPSHOT,      /* -> a file */
    ORDER_DUMP,          /* -> text */
    ORDER_DESCRIBE_STOP, /* a stop -> text */
    ORDER_LIST_CALLS,    /* -> text */
} emulator_order;

/* The optional parts of a vt_host, and the flags of vt_machine_options. */
enum {
    START_SIZE = 1,
    START_SERIAL = 2,
    START_CLOCK = 4,
    START_WOULD_WAIT = 8,
    START_TYPED = 16,
    START_TRACE = 32,
    START_LIVE = 64,
};

/* A text may be NULL. It keeps its zero, so that the taker can use it where it lies. */
static inline void put_text(vt_buffer *out, const char *text) {
    vt_put_counted(out, (vt_bytes){(const uint8_t *)text, text ? strlen(text) + 1 : 0});
}

static inline const char *take_text(vt_cursor *in) {
    vt_bytes text = vt_take_counted(in);
    return text.size && !text.data[text.size - 1] ? (const char *)text.data : NULL;
}

static inline void take_error(vt_cursor *in, vt_error *error) {
    const char *text = take_text(in);
    vt_error_set(error, "%s", text ? text : "");
}

static inline vt_bytes take_rest(vt_cursor *in) {
    return vt_take_bytes(in, vt_cursor_left(in));
}

static inline void append_rest(vt_cursor *in, vt_buffer *out) {
    vt_bytes rest = take_rest(in);
    if (rest.size) vt_buffer_append(out, rest.data, rest.size);
}

static inline void put_outcome(vt_buffer *out, vt_status status, const vt_error *error) {
    vt_put_field(out, status, 1);
    if (status != VT_OK) put_text(out, error->message);
}

static inline vt_status take_outcome(vt_cursor *in, vt_error *error) {
    vt_status status = (vt_status)vt_take_field(in, 1);
    if (status != VT_OK) take_error(in, error);
    return status;
}

static inline void put_stop(vt_buffer *out, const vt_stop *stop) {
    vt_put_field(out, stop->reason, 1);
    vt_put_field(out, (uint32_t)stop->exit_status, 4);
    put_text(out, stop->text.message);
}

static inline void take_stop(vt_cursor *in, vt_stop *stop) {
    stop->reason = (vt_stop_reason)vt_take_field(in, 1);
    stop->exit_status = (int)vt_take_field(in, 4);
    take_error(in, &stop->text);
}

#endif
