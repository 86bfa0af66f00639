/* The state of a debugging session, and what its commands share. */
#ifndef VT_DEBUG_SESSION_H
#define VT_DEBUG_SESSION_H

#include "debug/describe.h"
#include "debug/moves.h"

#include <inttypes.h>

typedef struct {
    size_t number;
    uint64_t count; /* of cells or instructions; 0 for a value */
    char format;
    char *text;
    bool is_bound; /* to the names of the code at `at`; it is shown while their variables are alive */
    vt_address at;
} vt_display;

typedef struct {
    vt_buffer block;      /* the lines of one that is being gathered, from the one that opened it */
    unsigned open_blocks; /* that one, and those within it */
    const char *body;     /* for the handler of a command that has one */
    unsigned nesting;     /* of the files and bodies that are being carried out */
    bool are_abandoned;   /* after an interrupt, or one that nests too deep */

    vt_buffer due;  /* the commands of the points that were just hit */
    bool is_at_hit; /* such commands are being carried out */
    bool hit_going_back, has_moved;
} vt_scripts;

struct vt_debugger {
    const vt_program *program;
    vt_debug_host host;
    vt_debug_options options;
    vt_history history;
    vt_points points;

    size_t frame; /* the selected one */
    bool runs_backward;
    bool enters_library; /* steps stop at its lines too, because the user has set it so */
    bool is_in_library;  /* or because a breakpoint there has led to the present line */
    uint64_t told_fault; /* the step just after the last at which the run stopped */
    vt_buffer fault;     /* its cause */
    size_t last_hit;     /* the number of the point at which the run stands, or 0 */
    vt_move last_move;
    vt_addresses last_targets;
    vt_machine *untouched; /* one that has taken no step, to tell rewritten code by; made when needed */

    vt_kept_values kept;
    VT_ARRAY(vt_display) displays;
    size_t last_display;

    struct {
        uint32_t file, first, last; /* the lines last shown; `last` is 0 if the next list starts afresh */
    } listed;
    struct {
        bool is_set;
        vt_address next;
        uint64_t count;
        char format;
    } examined;

    vt_buffer repeated; /* what an empty line stands for */
    vt_scripts scripts;
    bool has_quit;
    int exit_status;
};

#define VT_REFUSE(error, ...) VT_FAIL(error, VT_REFUSED, __VA_ARGS__)

static inline vt_machine *vt_debug_machine(const vt_debugger *d) {
    return d->history.machine;
}

static inline const vt_source_map *vt_debug_map(const vt_debugger *d) {
    return vt_machine_map(d->history.machine);
}

/* ---- session.c ---- */

/* Each writes one line, made safe for a terminal. */
void vt_say(vt_debugger *d, const char *format, ...) VT_PRINTF(2, 3);
void vt_complain(vt_debugger *d, const char *format, ...) VT_PRINTF(2, 3);

/* Says each line of the text, and frees it. */
void vt_say_lines(vt_debugger *d, vt_buffer *text);

/* The same, but blanks and tabs stay as they are, and the last line may be left open. */
void vt_say_exactly(vt_debugger *d, vt_buffer *text);
void vt_end_open_line(vt_debugger *d);

vt_scope vt_debug_scope(const vt_debugger *d);

/* Evaluates in the selected frame. */
vt_status vt_debug_number(vt_debugger *d, vt_bytes text, int64_t *number, vt_error *error);

/* Evaluates a count of at least `least`. No text leaves *count as it is. */
vt_status vt_debug_count(vt_debugger *d, const char *text, int64_t least, uint64_t *count, vt_error *error);

/* The path may be in quotes. */
vt_status vt_debug_read_file(vt_debugger *d, const char *path, vt_buffer *contents, vt_error *error);
vt_status vt_debug_write_file(vt_debugger *d, const char *path, vt_bytes contents, vt_error *error);
vt_status vt_debug_write_screenshot(vt_debugger *d, const char *path, vt_error *error);

/* As vt_history_edit, and tells the user if steps are forgotten. */
vt_status vt_debug_edit(vt_debugger *d, size_t frame, vt_location location, const char *value,
                        vt_error *error);

/* Begins the run anew. */
vt_status vt_debug_restart(vt_debugger *d, vt_error *error);

const char *vt_skip_blanks(const char *text);
const char *vt_after_token(const char *text); /* past a quoted text, or else one character */
vt_bytes vt_trimmed(const char *start, const char *end);
vt_bytes vt_unquoted(const char *text);

/* ---- places.c ---- */

/* A line, as "12", "+2" or "FILE:12" gives it; or the line of any other place. */
vt_status vt_find_line(vt_debugger *d, const char *text, uint32_t *file, uint32_t *line, vt_error *error);

/* Appends the instructions that a line, a symbol or "*ADDRESS" means; with no text, the selected frame's. */
vt_status vt_find_code(vt_debugger *d, const char *text, vt_addresses *addresses, vt_error *error);

/* Whether an instruction lies there now. */
bool vt_is_code(vt_debugger *d, vt_address address);
vt_status vt_refuse_code(vt_debugger *d, vt_address address, vt_error *error);

/* Evaluates an expression in which names stand for their addresses. A plain number lies in that space. */
vt_status vt_find_address(vt_debugger *d, vt_bytes text, uint32_t space, vt_address *address,
                          vt_error *error);

/* Whether the user gave that file of the source map, or else gave none of them. */
bool vt_is_own_file(const vt_debugger *d, uint32_t file);

/* The file to which a bare line number refers: the last listed, else the present one if it is the user's. */
uint32_t vt_usual_file(const vt_debugger *d);

/* The first statement of the routine that starts there, or else its start. */
vt_address vt_after_prologue(vt_debugger *d, vt_address start);

/* The number of frames, without those of the system that called the user's program. */
size_t vt_debug_depth(const vt_debugger *d);

/* The selected frame's instruction. */
vt_address vt_debug_position(const vt_debugger *d);

/* ---- report.c ---- */

void vt_show_source_line(vt_debugger *d, const vt_source *file, uint32_t line);

/* Returns the instruction's size, or 0 without a word if there is none. */
uint64_t vt_show_instruction(vt_debugger *d, vt_address address);

/* The selected frame's line of source; its instruction too if that is asked for, or if no line tells it. */
void vt_show_position(vt_debugger *d, bool with_instruction);

/* Tells how a move ended, and shows the displays. The commands of the points that it hit fall due, and
 * temporary points go. */
void vt_report_arrival(const vt_move *move);

/* ---- data_commands.c ---- */

void vt_show_displays(vt_debugger *d);

/* Appends the cells from *address on as characters, up to one that is none, and moves *address past that. */
vt_status vt_read_string(vt_debugger *d, vt_address *address, vt_buffer *text, vt_error *error);

/* ---- state_commands.c and variable_commands.c ---- */

/* `kinds` has a bit for each kind of symbol to list. */
void vt_list_symbols(vt_debugger *d, const char *part, unsigned kinds);
void vt_show_locals(vt_debugger *d, size_t frame);

/* ---- assign.c ---- */

/* Where "=" compares, it assigns only to a variable of the user's own, and ":=" to any. */
bool vt_is_assignment(const char *text, bool equals_compares);

/* Carries out "TARGET = EXPR", "TARGET := EXPR", "TARGET += EXPR" or its kin, or "TARGET++", and gives the
 * new value. */
vt_status vt_assign(vt_debugger *d, const char *text, vt_value *value, vt_error *error);

/* Makes the innermost frame go on from there. */
vt_status vt_set_position(vt_debugger *d, vt_address address, vt_error *error);

/* ---- printf.c ---- */

/* Appends what C's printf would make of `"FORMAT", EXPR, ...`. */
vt_status vt_format_values(vt_debugger *d, const char *arguments, vt_buffer *text, vt_error *error);

#endif
