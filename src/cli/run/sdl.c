/* Finds SDL2's functions by their names. */
#include "cli/run/sdl.h"

#include "base/error.h"
#include "base/shared_library.h"

vt_status cli_sdl_load(cli_sdl *sdl, vt_error *error) {
#define AS_NAME(name) "SDL_" #name,
    static const char *const names[] = {CLI_SDL_FUNCTIONS(AS_NAME) NULL};
    vt_status status =
        vt_shared_library_load(&(vt_shared_library){"libSDL2-2.0.so.0", names, sdl, false}, error);
    if (status != VT_OK) vt_error_prefix(error, "it needs SDL2 (libsdl2-2.0-0)");
    return status;
}
