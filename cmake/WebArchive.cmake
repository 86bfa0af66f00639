# Adds src/archive and the bundled decoders' modules to the workbench's engine (Web.cmake). What is left out
# needs a file system or a host's library, and src/web/uvc stands in for it.
set(archive_patterns identify kinds pronom pronom/* view view_budget view_io view_remarks view_xml
  bag/check bag/entries bag/job bag/layout bag/lines bag/manifests bag/metadata bag/paths bag/reader bag/views
  container/kind container/member container/signs
  picture/display picture/kind picture/picture picture/png_metadata picture/reader picture/render
  program/emulators program/kind
  sound/kind sound/reader sound/render_wav sound/signature sound/wav_metadata)
list(TRANSFORM archive_patterns REPLACE ".+" "src/archive/\\0.c")
file(GLOB archive_sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ${archive_patterns})
foreach(file ${archive_sources})
  string(REPLACE "/" "-" stem "${file}")
  vt_wasm_object(object ${stem} "${PROJECT_SOURCE_DIR}/${file}"
    -include "${PROJECT_SOURCE_DIR}/src/web/uvc/zlib_more.h")
  list(APPEND web_objects "${object}")
endforeach()

# Each set of files has the module alone, without its schema and source.
get_property(decoder_names GLOBAL PROPERTY VITRINE_DECODERS)
foreach(name ${decoder_names})
  set(module "${PROJECT_BINARY_DIR}/decoders/${name}.uvc")
  set(source "${PROJECT_BINARY_DIR}/generated/web_${name}.c")
  add_custom_command(OUTPUT "${source}"
    COMMAND vitrine-embed "${source}" vt_${name}_files ${name}.uvc "${module}"
    DEPENDS vitrine-embed "${module}"
    VERBATIM)
  vt_wasm_object(object web_${name} "${source}")
  list(APPEND web_objects "${object}")
endforeach()
