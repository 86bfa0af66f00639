/* Lists the UVC's settings and operations. */
#include "uvc/machine/type.h"

#include "uvc/machine/files.h"
#include "uvc/machine/guest.h"

static const vt_machine_setting settings[] = {
    {"engine", 0, "NAME", "reference, fast or native; uvc for another machine", true},
    {"messages", 0, NULL, "print and read messages as TYPE BITS HEX", true},
    {"include", 'I', "DIR", "C, Modula-2: look for headers and imports there too", false},
    {"define", 'D', "NAME[=VALUE]", "C: define a macro", false},
    {"stack-size", 0, "SIZE", "C: the stack's size (default 8M)", false},
    {"freestanding", 0, NULL, "C: link no C library", false},
    {0},
};

const vt_machine_type vt_uvc_type = {
    .name = "uvc",
    .title = "the UVC",
    .settings = settings,
    .cell_size = VT_UVC_CELL_BITS,
    .state_version = 1,
    .recognise = vt_uvc_score,
    .comment_at = vt_uvc_comment_at,
    .build = vt_uvc_build_program,
    .load = vt_uvc_load_program,
    .unload = vt_uvc_unload_program,
    .disassemble_program = vt_uvc_disassemble_program,
    .start = vt_uvc_guest_start,
    .free = vt_uvc_guest_free,
    .run = vt_uvc_guest_run,
    .save = vt_uvc_guest_save,
    .restore = vt_uvc_guest_restore,
    .depth = vt_uvc_guest_depth,
    .position = vt_uvc_guest_position,
    .registers = vt_uvc_guest_registers,
    .find = vt_uvc_guest_find,
    .name_location = vt_uvc_guest_name,
    .read = vt_uvc_guest_read,
    .write = vt_uvc_guest_write,
    .disassemble = vt_uvc_guest_disassemble,
    .dump = vt_uvc_guest_dump,
};
