/* Sends the messages of the container view (container.schema). */
#ifndef CONTAINER_H
#define CONTAINER_H

#include "container_view.h"
#include "text.h"

/* Since the start of 1970. {0} is unknown. */
typedef struct {
    bool known;
    int64_t seconds;
    uint32_t nanoseconds;
} moment;

/* The container's own properties may follow. */
void begin_container(void);

/* `name` is UTF-8, and `raw` is how the file spells it. The member's properties may follow. */
void begin_member(member_kind kind, span name, span raw);
void send_target(span target, span raw);

/* Text in no stated encoding, as UTF-8. It lasts until the next call. */
span guess_text(span raw);

/* These send nothing for an empty text or an unknown time. */
void send_text(container_tag tag, span text);
void send_moment(container_tag tag, moment time);

void send_long(container_tag tag, uint64_t value);

/* At most six. */
void send_numbers(container_tag tag, const uint32_t *numbers, uint32_t count);

/* An Other or an Aside, whose name is `name` and then `key`. */
void send_part(container_tag tag, const char *name, span key, span contents);

/* A file's contents. They are cut into pieces at the same places however they come. */
void send_contents(span bytes);
void send_gap(uint64_t size);
void end_contents(void);

/* The bytes of all contents so far, and 4 KiB for each member. */
uint64_t delivered_size(void);

bool is_all_zero(span bytes);

#endif
