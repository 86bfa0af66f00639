/* Lists the bundled emulators, which cmake/Emulators.cmake makes. */
#include "archive/program/programs.h"

extern const vt_embedded vt_ramm_emulator_files, vt_dvm_emulator_files, vt_alvis_emulator_files,
    vt_lilith_emulator_files;

const vt_format vt_emulators[VT_EMULATOR_COUNT] = {
    {"RAMM programs", "ramm", &vt_ramm_emulator_files, .kind = &vt_run_kind},
    {"DVM programs", "dvm", &vt_dvm_emulator_files, .kind = &vt_run_kind},
    {"Alvis models", "alvis", &vt_alvis_emulator_files, .kind = &vt_run_kind},
    {"Lilith programs and disks", "lilith", &vt_lilith_emulator_files, .kind = &vt_run_kind},
};

const vt_format *vt_emulator_of(const char *machine) {
    for (size_t i = 0; i < VT_EMULATOR_COUNT; i++)
        if (strcmp(vt_emulators[i].decoder, machine) == 0) return &vt_emulators[i];
    return NULL;
}
