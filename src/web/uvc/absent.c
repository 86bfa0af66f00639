/* What src/archive names but only `pack` and `report` use: the reference libraries, the checks against them,
 * thumbnails and the emulators. The page asks for none of them, so their functions cannot be reached. */
#include "archive/container/check.h"
#include "archive/picture/check.h"
#include "archive/picture/thumbnail.h"
#include "archive/program/programs.h"
#include "archive/sound/check.h"

#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

const vt_reference_library vt_giflib, vt_libpng, vt_libtiff, vt_libjpeg, vt_openjpeg;
const vt_sound_library vt_libsndfile, vt_libflac;
const vt_container_format vt_gzip_reference, vt_tar_reference, vt_zip_reference;
const vt_embedded vt_ramm_emulator_files, vt_dvm_emulator_files, vt_alvis_emulator_files,
    vt_lilith_emulator_files;

/* clang-format off */
void vt_picture_check_start(vt_picture_check *check, const vt_reference_library *library, int input) { abort(); }
void vt_picture_check_row(vt_picture_check *check, const vt_picture_reader *view, vt_bytes row) { abort(); }
vt_status vt_picture_check_end(vt_picture_check *check, const vt_picture_reader *view, vt_error *error) { abort(); }
bool vt_picture_check_accepts(vt_picture_check *check, vt_budget budget) { abort(); }
vt_opinion vt_picture_check_opinion(const vt_picture_check *check) { abort(); }
void vt_thumbnail_add_row(vt_thumbnail *thumbnail, const vt_picture *picture, vt_bytes row, vt_buffer *out) { abort(); }

void vt_sound_check_message(vt_sound_check *check, const vt_sound_reader *view, uint32_t type, vt_bytes body) { abort(); }
vt_status vt_sound_check_end(vt_sound_check *check, const vt_sound_reader *view, vt_error *error) { abort(); }
bool vt_sound_check_accepts(vt_sound_check *check, uint64_t max_bytes) { abort(); }

void vt_container_check_begin(vt_container_check *check, const vt_member *member) { abort(); }
void vt_container_check_contents(vt_container_check *check, const vt_member *member, uint64_t offset, vt_bytes piece) { abort(); }
void vt_container_check_end(vt_container_check *check, const vt_member *member) { abort(); }
vt_status vt_container_check_judge(vt_container_check *check, vt_opinion *opinion, vt_error *error) { abort(); }
bool vt_container_check_accepts(vt_container_check *check, const vt_member *last, vt_opinion *opinion) { abort(); }
void vt_comparison_note(vt_comparison *self, uint32_t type, vt_bytes body) { abort(); }

/* These are called, and have nothing to do. The page gives a program to its own machine. */
void vt_picture_check_free(vt_picture_check *check) {}
void vt_thumbnail_free(vt_thumbnail *thumbnail) {}
void vt_sound_check_free(vt_sound_check *check) {}
void vt_container_check_free(vt_container_check *check) {}
void vt_identify_program(const vt_specimen *file, vt_identity *identity) {}
/* clang-format on */

/* NOLINTEND(misc-unused-parameters) */
