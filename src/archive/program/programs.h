/* Programs in a collection: tells them by content, and checks what an emulator makes of one
 * (docs/programs.md). An emulator is a decoder, named for its machine. */
#ifndef VT_ARCHIVE_PROGRAM_PROGRAMS_H
#define VT_ARCHIVE_PROGRAM_PROGRAMS_H

#include "archive/identify.h"
#include "archive/kind.h"

enum { VT_EMULATOR_COUNT = 4 };

extern const vt_format vt_emulators[VT_EMULATOR_COUNT];
extern const vt_view_kind vt_run_kind;

/* The emulator of the machine with that name, or NULL. */
const vt_format *vt_emulator_of(const char *machine);

/* Two quick tests, one of which a file must pass to be read whole. */
struct vt_machine_type;
bool vt_is_named_as_program(const char *path);
bool vt_may_be_program(const struct vt_machine_type *type, const vt_specimen *file);

/* Leaves the identity alone unless the file is a program, a saved machine or a disk. */
void vt_identify_program(const vt_specimen *file, vt_identity *identity);

/* The emulator for the format with that name, as views.tsv has it, or NULL. */
const vt_format *vt_emulator_for_format(const char *format_name);

/* Whether its emulator may be unable to run such a file alone. */
bool vt_may_need_object(const char *format_name);

/* Appends the whole file. False if it cannot be read, or is larger than that. */
bool vt_read_program(int descriptor, uint64_t most, vt_buffer *bytes);

/* Makes the same trial directly. If the two agree the view is marked as checked; if not, its verdict says so.
 */
void vt_program_check(const vt_format *emulator, int input, vt_view_result *view);

/* Builds the source at that path within the open folder, with any modules that it imports from beside it, or
 * takes the signature off code. The object stays empty if the emulator has run the source alone, and that
 * gives the same code. */
vt_status vt_program_make_object(const vt_format *emulator, int folder, const char *path, bool ran_alone,
                                 vt_buffer *object, vt_error *error);

#endif
