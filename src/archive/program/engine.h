/* Runs a program in its machine's emulator on the UVC, behind the interface of all machines. */
#ifndef VT_ARCHIVE_PROGRAM_ENGINE_H
#define VT_ARCHIVE_PROGRAM_ENGINE_H

#include <vitrine/machine.h>
#include <vitrine/uvc.h>

/* Makes every machine of the program run on the UVC, under that engine. The files are those that the program
 * was just built of. Such a machine can be run, sent events, dumped and saved, and gives its screen and disk;
 * its frames, cells and breakpoints must not be asked for. A program for the UVC itself is left as it is. */
vt_status vt_program_emulate(vt_program *program, const vt_source *files, size_t count, vt_uvc_engine engine,
                             vt_error *error);

#endif
