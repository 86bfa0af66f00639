/* The interface that each machine implements, and what it may call in return.
 *
 * The functions of <vitrine/machine.h> check their arguments and keep all that machines have in common: the
 * count of steps, its limit, the end of the run and the position in the input. A machine supplies the rest as
 * a vt_machine_type, which catalogue/catalogue.c lists. */
#ifndef VT_MACHINE_MACHINE_H
#define VT_MACHINE_MACHINE_H

#include "base/fields.h"
#include "machine/input.h"
#include "machine/language.h"
#include "machine/threads.h"

typedef struct vt_machine_type vt_machine_type;

/* A setting that the machine takes. The commands offer each as an option, unless its help is NULL. If the
 * value_name of X is "FILE", its value is that file's text, and a setting X-name, if the table has one, comes
 * just before it with the file's path. */
typedef struct {
    const char *name;       /* NULL ends a table */
    char letter;            /* or 0 */
    const char *value_name; /* NULL for a flag */
    const char *help;
    bool only_for_running; /* `build` and `dis` do not offer it */
} vt_machine_setting;

struct vt_program {
    const vt_machine_type *type;
    char *name; /* of the folder or the first file, or else of the machine */
    vt_purpose purpose;
    VT_ARRAY(vt_setting) settings; /* all of them are in the type's table */
    bool (*read_file)(void *context, const char *path, vt_buffer *contents); /* may be NULL */
    void *read_context;
    void (*list_folder)(void *context, const char *folder, void (*visit)(void *visitor, const char *name),
                        void *visitor); /* may be NULL */
    vt_file_finding (*read_in_folder)(void *context, const char *folder, const char *name, size_t most,
                                      vt_buffer *contents); /* may be NULL */
    bool is_named;  /* the user has named its machine, rather than left that to the files */
    bool is_folder; /* it was made of a folder's files, and has that folder's name */

    /* type->build fills these, unless they come from a snapshot. */
    vt_buffer object;
    vt_source_map map;
    vt_buffer found;      /* the paths of sources that it has read, each with a zero */
    vt_buffer renewed;    /* for each file two counted fields: its path with a zero, and its new contents */
    const char *given_as; /* what the file was if it needed no building, such as "a UVC module"; else NULL */
    bool is_saved_run;    /* the file was a snapshot or an image, which a new one may replace */
    bool is_scripted;     /* its settings hold its input, so it needs no window */
    bool is_console;      /* though its machine has a screen, it reads the input and has no disk */

    void *loaded; /* the type's own */

    vt_buffer resumed; /* the part of a snapshot that holds a machine; empty for a fresh start */
};

/* The last value given, "" for a flag that is set, or NULL. */
const char *vt_program_setting(const vt_program *program, const char *name);

struct vt_machine {
    const vt_program *program;
    vt_host host; /* read and write are not NULL */
    vt_machine_options options;
    void *guest;        /* the type's own */
    const char *engine; /* what ran it, for --stats, if the machine has a choice */
    void *knowledge;    /* its language's own, and no part of its state */
    size_t focus;       /* from 1, the thread whose frames are looked at, or 0; no part of its state */

    bool is_idle;      /* `run` and `send` keep it */
    bool has_told_end; /* in full, as a warning, so that the stop's text would only repeat it */

    VT_ARRAY(vt_address) breakpoints;
    uint64_t breakpoints_edition; /* grows whenever they change */
    bool was_changed;             /* by vt_machine_write, so that running again would not lead here */
    bool stops_at_faults;         /* see vt_machine_note_fault */
    uint64_t fault_step;          /* the count of steps just after the last that was noted */

    /* Part of every checkpoint. */
    uint64_t steps;
    size_t warnings;
    uint32_t last_warning, repeats; /* its checksum, and how often it has come in a row */
    bool ended;
    vt_stop end;
    vt_input input;
};

enum { VT_SURELY = 1 << 30 }; /* see `recognise` */

struct vt_machine_type {
    const char *name;                   /* as --machine takes it */
    const char *title;                  /* as a sentence has it: "the RAMM" */
    const vt_machine_setting *settings; /* may be NULL */
    uint64_t cell_size;                 /* in addresses: the distance from one cell to the next */
    bool is_small;                      /* `save` gives a few hundred bytes, whatever the program does */
    bool only_suspends;                 /* a snapshot of the halted machine goes on */
    bool has_whole_steps;               /* a limit never cuts one short, so it is saved as it stands */
    uint32_t state_version;             /* of what `save` writes; `restore` takes all from 1 up to this */

    /* How much the file looks like this machine's; the highest score wins. text is the file decoded, or NULL
     * if it is binary. VT_SURELY for a signature or a valid program that could be nothing else. Otherwise 4
     * for each line that reads as this machine's language, plus 1 to 3 for how much the name says. */
    unsigned (*recognise)(const vt_source *file, const char *text);

    /* Where the comment starts in a line of source, its marker included; the line's size if it has none. */
    size_t (*comment_at)(vt_bytes line);

    /* Where comments may span lines, else NULL: appends the text with blanks for all but the comments' own.
     */
    void (*keep_comments)(const char *text, vt_buffer *comments);

    /* Whether the file is a part for programs to use, and not one to run. May be NULL, as is the text of a
     * file that has none. */
    bool (*is_only_part)(vt_bytes file, const char *text);

    /* Makes program->object, ->map and ->given_as from files as they were saved; count may be 0. listing may
     * be NULL, and stays empty if the machine makes none. Leaves the error alone if the diagnostics say it
     * all; otherwise the error names the file. */
    vt_status (*build)(vt_program *program, const vt_source *files, size_t count, vt_diagnostics *diagnostics,
                       vt_buffer *listing, vt_error *error);

    /* Checks program->object, which may be damaged, and prepares ->loaded. The caller names the file. */
    vt_status (*load)(vt_program *program, vt_error *error);
    void (*unload)(vt_program *program); /* called whatever came before; ->loaded may be NULL */
    vt_status (*disassemble_program)(const vt_program *program, vt_buffer *text, vt_error *error);

    vt_status (*start)(vt_machine *m, vt_error *error);
    void (*free)(vt_machine *m); /* called whatever came before; ->guest may be NULL */

    /* Takes from 1 to `steps` steps, adding them to m->steps, and writes a line for each if m->options.trace.
     * It falls short only before a breakpoint, when idle, at a fault, or after calling vt_machine_halt or
     * vt_machine_fail. The first step is taken whether or not it has a breakpoint. A budget of 1 must be
     * cheap. */
    void (*run)(vt_machine *m, uint64_t steps);

    /* All of the guest's state, in fields of a fixed byte order. Equal states give equal bytes. `restore`
     * replaces the state of a started machine, and trusts nothing: it reads snapshots too. */
    void (*save)(vt_machine *m, vt_buffer *state);
    vt_status (*restore)(vt_machine *m, vt_cursor *state, uint32_t version, vt_error *error);

    /* For a machine whose snapshots have a format of their own, which its `build` takes. Else NULL. */
    vt_status (*write_image)(vt_machine *m, vt_buffer *file, vt_error *error);

    /* As the public functions of these names. A frame is always below the depth. `find` is given no `$`, and
     * no name that the source map has. A NULL depth is always 1. With coroutines the frames are those of the
     * one that runs, and `find` takes "_thread" for a register that tells them apart. */
    size_t (*depth)(vt_machine *m);
    vt_address (*position)(vt_machine *m, size_t frame);
    size_t (*registers)(vt_machine *m, size_t frame, vt_location *registers, size_t capacity);
    bool (*find)(vt_machine *m, size_t frame, const char *name, vt_location *location);
    void (*name_location)(vt_machine *m, vt_location location, vt_buffer *text);
    bool (*read)(vt_machine *m, size_t frame, vt_location location, vt_content *content, vt_buffer *text);
    vt_status (*write)(vt_machine *m, size_t frame, vt_location location, const char *value, vt_error *error);
    uint64_t (*disassemble)(vt_machine *m, vt_address address, vt_buffer *text);
    void (*dump)(vt_machine *m, vt_buffer *text);

    /* For a machine that loads code as it runs: appends the name of the routine at that address, and gives
     * its start. Else NULL, and the source map tells. */
    bool (*routine_at)(vt_machine *m, vt_address address, vt_buffer *name, vt_address *start);
    /* Gives the names of those that are loaded now, as `find` takes them. May be NULL. */
    void (*visit_routines)(vt_machine *m, void (*visit)(void *context, const char *name), void *context);

    /* For a stand-in that passes its work on to an emulator, as the functions of these names. Else NULL. */
    void (*describe_stop)(vt_machine *m, const vt_stop *stop, vt_buffer *text);
    void (*list_calls)(vt_machine *m, vt_buffer *text);

    /* For a machine whose programs have scopes and typed variables. Else NULL. */
    const vt_language *language;

    /* For a machine that chooses among threads at every step. Else NULL. */
    const vt_threads *threads;

    /* As the public functions of these names; NULL on a machine without a screen, or without a disk. */
    vt_status (*screen)(vt_machine *m, vt_screen *screen, vt_error *error);
    vt_status (*send)(vt_machine *m, const vt_event *event, vt_error *error);
    bool (*draws_pointer)(const vt_machine *m);
    vt_status (*changed_files)(vt_machine *m, vt_file_visitor *visit, void *context, vt_error *error);
    vt_status (*disk)(vt_machine *m, vt_buffer *image, vt_error *error);

    /* With a disk: the bytes of an image, and whether the second of two holds work that the first lacks. The
     * files that differ are visited by the guest's names for them, as far as they can be told. */
    size_t disk_size;
    bool (*disk_has_work)(const uint8_t *before, const uint8_t *now, vt_file_visitor *visit, void *context);
};

/* ---- For a machine's `run` ---- */

/* Each ends the run. The text gives the cause and the guest's address; the source line is added later. */
void vt_machine_halt(vt_machine *m, int exit_status, const char *format, ...) VT_PRINTF(3, 4);
void vt_machine_fail(vt_machine *m, vt_status status, const char *format, ...) VT_PRINTF(3, 4);

/* The same with a reason of the machine's choice. */
void vt_machine_end(vt_machine *m, vt_stop_reason reason, int exit_status, const char *text);

/* Says that the last step was a fault which the guest's own system goes on to handle, if anyone listens. The
 * run must then fall short, as vt_machine_is_at_fault tells. */
static inline void vt_machine_note_fault(vt_machine *m) {
    if (m->stops_at_faults) m->fault_step = m->steps;
}

static inline bool vt_machine_is_at_fault(const vt_machine *m) {
    return m->fault_step && m->fault_step == m->steps;
}

/* Each returns false if the host failed, which has then ended the run. */
bool vt_machine_put(vt_machine *m, vt_stream stream, vt_bytes bytes);
bool vt_machine_put_number(vt_machine *m, int64_t number); /* in decimal, on a line of the output */

/* Shows the source line of that address too. Only the first VT_MOST_DIAGNOSTICS of a run are shown. */
bool vt_machine_warn(vt_machine *m, vt_address at, const char *format, ...) VT_PRINTF(3, 4);

/* For a machine's `write`: refuses a value outside that range. */
vt_status vt_parse_value(const char *value, int64_t least, int64_t most, int64_t *number, vt_error *error);

/* ---- For going back in time ---- */

/* Appends all that vt_machine_rewind needs to bring this same machine back to where it is now, its count of
 * steps, its end and its position in the input included. The breakpoints are left alone. */
vt_status vt_machine_checkpoint(vt_machine *m, vt_buffer *checkpoint, vt_error *error);
vt_status vt_machine_rewind(vt_machine *m, vt_bytes checkpoint, vt_error *error);

/* Appends "FILE:LINE: TEXT" for the stop that the machine has just made, or "FILE: TEXT". */
void vt_machine_describe_stop(vt_machine *m, const vt_stop *stop, vt_buffer *text);

/* Appends a line for each call that is under way, or for each thread, if the machine can tell. */
void vt_machine_list_calls(vt_machine *m, vt_buffer *text);

#endif
