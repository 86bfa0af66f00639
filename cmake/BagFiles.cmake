# Builds into the library the files that every bag keeps under uvc/ (src/archive/kit.h).
set(kit_files LICENSE.txt "${PROJECT_SOURCE_DIR}/LICENSE")
if(EXISTS "${PROJECT_SOURCE_DIR}/src/uvc/reference/emulator.c")
  list(APPEND kit_files emulator.c "${PROJECT_SOURCE_DIR}/src/uvc/reference/emulator.c")
endif()
vt_embed(vitrine-library vt_kit_files ${kit_files})
