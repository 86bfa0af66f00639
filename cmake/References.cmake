# The reference libraries that are loaded at first use (src/base/shared_library.h). Building needs their headers.

# vt_find_reference(NAME HEADER) defines VT_LIB<NAME> as the name by which the system's loader knows it.
function(vt_find_reference name header)
  find_path(REFERENCE_${name}_HEADERS ${header} PATH_SUFFIXES ${ARGN} REQUIRED)
  find_library(REFERENCE_${name}_LIBRARY ${name} REQUIRED)
  execute_process(COMMAND "${CMAKE_OBJDUMP}" -p "${REFERENCE_${name}_LIBRARY}" OUTPUT_VARIABLE description)
  if(NOT description MATCHES "SONAME +([^\n]+)")
    message(FATAL_ERROR "${REFERENCE_${name}_LIBRARY} is not a shared library")
  endif()
  string(TOUPPER "VT_LIB${name}" macro)
  set(references "${references}#define ${macro} \"${CMAKE_MATCH_1}\"\n" PARENT_SCOPE)
  target_include_directories(vitrine-library SYSTEM PRIVATE "${REFERENCE_${name}_HEADERS}")
endfunction()

pkg_check_modules(OPENJPEG REQUIRED libopenjp2)
get_filename_component(openjpeg_folder "${OPENJPEG_INCLUDEDIR}" NAME)

vt_find_reference(tiff tiffio.h)
vt_find_reference(gif gif_lib.h)
vt_find_reference(openjp2 openjpeg.h "${openjpeg_folder}")
vt_find_reference(FLAC FLAC/stream_decoder.h)
vt_find_reference(sndfile sndfile.h)
vt_find_reference(archive archive.h)
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/reference_files.h" CONTENT "${references}")
target_include_directories(vitrine-library PRIVATE "${PROJECT_BINARY_DIR}/generated")
