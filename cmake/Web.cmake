# Builds the workbench: the machines and src/web to one Wasm module, and that and web/ to one page, which goes
# into the command. The target `workbench` makes the page alone, and `workbench-engine` the module.
option(VITRINE_WEB "Build the workbench into the command; needs Node.js and npm" ON)
if(NOT VITRINE_WEB)
  return()
endif()

find_program(VITRINE_NODE NAMES node nodejs REQUIRED)
find_program(VITRINE_NPM npm REQUIRED)
set(web "${PROJECT_SOURCE_DIR}/web")
set(web_engine "${PROJECT_BINARY_DIR}/engine.wasm")
set(web_page "${PROJECT_BINARY_DIR}/workbench.html")

# The library's sources. Those that an emulator has too are compiled once for both (Emulators.cmake).
set(web_patterns
  src/machine/*.c src/catalogue/*.c src/debug/*.c src/ramm/*.c src/dvm/*.c src/lilith/*.c src/modula/*.c
  src/alvis/*.c src/base/*.c src/uvc/*.c guest/emulators/libraries.c
  src/web/*.c)
# These need an operating system or a host's library; src/web/platform stands in where they are missed.
set(web_exceptions
  "src/base/(cores|digest|file|process|shared_library)\\.c"
  "src/uvc/(native|reference)/" "src/uvc/wasm/(compile|driver|link|toolchain)\\.c"
  "src/alvis/signing/(key_files|sign)\\.c" "src/alvis/explore/system\\.c" "/report_json\\.c")
set(web_generated unicode vt_dvm_files vt_medos_files vt_uvc_runtime_files)
foreach(stem uvc/fast/.* uvc/memory uvc/streams explore/keys explore/search explore/store explore/walker)
  string(APPEND fast_sources "|/${stem}\\.c")
endforeach()

file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ${web_patterns})
list(JOIN web_exceptions "|" web_exceptions)
list(FILTER web_sources EXCLUDE REGEX "${web_exceptions}")
set(web_objects)
foreach(file ${web_sources})
  string(REPLACE "/" "-" stem "${file}")
  if(file STREQUAL "src/alvis/compiler/compiler.c") # the emulator's has its entry renamed
    set(stem web-${stem})
  endif()
  vt_wasm_object(object ${stem} "${PROJECT_SOURCE_DIR}/${file}" -I "${PROJECT_SOURCE_DIR}/src/web/platform/include"
    "-DVT_VERSION=\"${PROJECT_VERSION}\"" -msign-ext)
  list(APPEND web_objects "${object}")
endforeach()
foreach(stem ${web_generated})
  vt_wasm_object(object ${stem} "${PROJECT_BINARY_DIR}/generated/${stem}.c")
  list(APPEND web_objects "${object}")
endforeach()
include(cmake/WebArchive.cmake)

# The stack comes first, so that to overflow it is a trap and damages nothing.
add_custom_command(OUTPUT "${web_engine}"
  COMMAND "${VITRINE_CLANG}" --target=wasm32-wasi -mexec-model=reactor ${web_objects} -lm -o "${web_engine}"
          -Wl,--stack-first,-z,stack-size=8388608,--max-memory=4227858432,--strip-all,--compress-relocations
  DEPENDS ${web_objects}
  COMMENT "Linking the workbench's engine"
  VERBATIM)
add_custom_target(workbench-engine DEPENDS "${web_engine}")

set(web_notices "Medos's fonts" "${VITRINE_FONT_NOTICE}")
if(VITRINE_WASI_NOTICE)
  list(APPEND web_notices wasi-libc "${VITRINE_WASI_NOTICE}")
endif()
file(GLOB_RECURSE web_files CONFIGURE_DEPENDS "${web}/src/*" "${web}/tools/*"
  "${PROJECT_SOURCE_DIR}/examples/*")
add_custom_command(OUTPUT "${web_page}"
  COMMAND "${VITRINE_NODE}" "${web}/tools/install.js" "${VITRINE_NPM}"
  COMMAND "${VITRINE_NODE}" "${web}/tools/build.js" --wasm "${web_engine}" -o "${web_page}" ${web_notices}
  DEPENDS "${web_engine}" "${web}/index.html" "${web}/package-lock.json" ${web_files}
  COMMENT "Bundling the workbench"
  VERBATIM)
add_custom_target(workbench DEPENDS "${web_page}")

vt_embed(vitrine vt_workbench_files workbench.html "${web_page}")
set_property(SOURCE src/cli/web.c PROPERTY COMPILE_DEFINITIONS VT_HAS_WORKBENCH)
