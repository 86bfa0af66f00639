# Builds each decoder in guest/decoders to a UVC module, and puts it in the library with its schema and source.
set(decoder_folder "${PROJECT_SOURCE_DIR}/guest/decoders")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/decoders")
target_include_directories(vitrine-library PUBLIC guest)

# vt_add_decoder(NAME VIEW FILE...) builds the folder NAME with those further files. It defines
# `const vt_embedded vt_NAME_files`, and with the tests `NAME-host`.
function(vt_add_decoder name view)
  file(GLOB own_files CONFIGURE_DEPENDS RELATIVE "${decoder_folder}" "${decoder_folder}/${name}/*.[ch]")
  set(module "${PROJECT_BINARY_DIR}/decoders/${name}.uvc")
  set(start "${PROJECT_SOURCE_DIR}/guest/runtime/start.c")
  set(embedded ${name}.uvc "${module}" ${view}.schema "${decoder_folder}/${view}.schema"
    source/start.c "${start}" source/uvc.h "${PROJECT_SOURCE_DIR}/guest/include/uvc.h")
  set(paths)
  foreach(file view.h decoder.h decoder.c ${ARGN} ${own_files})
    list(APPEND paths "${decoder_folder}/${file}")
    list(APPEND embedded source/${file} "${decoder_folder}/${file}")
  endforeach()
  set(sources ${paths})
  list(FILTER sources INCLUDE REGEX "\\.c$")

  add_custom_command(OUTPUT "${module}"
    COMMAND vitrine-forge module "${module}" ${sources}
    DEPENDS vitrine-forge ${paths}
    VERBATIM)
  vt_embed(vitrine-library vt_${name}_files ${embedded})
  set_property(GLOBAL APPEND PROPERTY VITRINE_DECODERS ${name})
  if(COMMAND vt_bundle_native)
    vt_bundle_native(${name} "${module}")
  endif()

  if(VITRINE_TESTS)
    add_executable(${name}-host ${sources} "${decoder_folder}/host.c")
    target_include_directories(${name}-host PRIVATE guest/include)
    target_compile_options(${name}-host PRIVATE -Wno-attributes) # those that name Wasm imports
  endif()
endfunction()

set(picture_files text.h text.c picture_view.h picture.h picture.c)
set(inflate_files checksum.h checksum.c inflate.h inflate.c)

# What another decoder needs for jpeg/frames.h.
file(GLOB jpeg_frame_files CONFIGURE_DEPENDS RELATIVE "${decoder_folder}" "${decoder_folder}/jpeg/*.[ch]")
list(REMOVE_ITEM jpeg_frame_files jpeg/main.c jpeg/properties.c)

set(container_files text.h text.c container_view.h container.h container.c)
vt_add_decoder(gzip container ${container_files} ${inflate_files} tar/tar.h tar/members.c tar/pax.c)
vt_add_decoder(tar container ${container_files})
vt_add_decoder(zip container ${container_files} ${inflate_files})

vt_add_decoder(bmp picture ${picture_files})
vt_add_decoder(gif picture ${picture_files})
vt_add_decoder(png picture ${picture_files} exif.c ${inflate_files})
vt_add_decoder(tiff picture ${picture_files} ${inflate_files} ${jpeg_frame_files})
vt_add_decoder(jpeg picture ${picture_files} exif.c)
vt_add_decoder(jpeg2000 picture ${picture_files} exif.c)

set(sound_files text.h text.c sound_view.h sound.h sound.c sound_tags.h sound_tags.c sound_chunks.h sound_chunks.c)
vt_add_decoder(wav sound ${sound_files})
vt_add_decoder(flac sound ${sound_files})
