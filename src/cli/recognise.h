/* Tells what kind of program a file holds: by its content first, then by its name. */
#ifndef VT_CLI_RECOGNISE_H
#define VT_CLI_RECOGNISE_H

#include <vitrine/base.h>

typedef enum { CLI_MODULE, CLI_WASM, CLI_ASSEMBLY, CLI_C } cli_program_kind;

/* A damaged module or Wasm file is still given its kind, so that its reader can name the damage. Any other
 * file is refused with what it seems to be. */
vt_status cli_recognise(const vt_source *file, cli_program_kind *kind, vt_error *error);

#endif
