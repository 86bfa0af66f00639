# Builds each machine's own source, with guest/emulators, to a UVC module, and puts that in the library with its
# native code and its source.
set(emulator_folder "${PROJECT_BINARY_DIR}/emulators")
file(MAKE_DIRECTORY "${emulator_folder}/include")
target_sources(vitrine-library PRIVATE guest/emulators/trial.c)

find_file(VITRINE_UTF8PROC_HEADER utf8proc.h HINTS ${CORE_INCLUDE_DIRS} REQUIRED)
configure_file("${VITRINE_UTF8PROC_HEADER}" "${emulator_folder}/include/utf8proc.h" COPYONLY)
add_executable(vitrine-unicode tools/unicode.c)
target_link_libraries(vitrine-unicode PRIVATE vitrine-core)
set(unicode_table "${PROJECT_BINARY_DIR}/generated/unicode.c")
add_custom_command(OUTPUT "${unicode_table}" COMMAND vitrine-unicode "${unicode_table}" DEPENDS vitrine-unicode)

# As src/uvc/wasm/toolchain.c does, keep the host's headers out where the C library's can be found.
execute_process(COMMAND "${VITRINE_CLANG}" --target=wasm32-wasi -print-file-name=libc.a
  OUTPUT_VARIABLE wasi_libc OUTPUT_STRIP_TRAILING_WHITESPACE)
get_filename_component(wasi_folder "${wasi_libc}" DIRECTORY)
get_filename_component(wasi_headers "${wasi_folder}/../../include/wasm32-wasi" REALPATH)
set(emulator_flags --target=wasm32-wasi -mcpu=mvp -std=c11 -ffp-contract=off -D_GNU_SOURCE -DNDEBUG
  ${VITRINE_WARNINGS} -isystem "${emulator_folder}/include")
if(IS_DIRECTORY "${wasi_headers}")
  list(APPEND emulator_flags -nostdlibinc -idirafter "${wasi_headers}")
endif()
foreach(folder include src guest guest/include guest/emulators/include)
  list(APPEND emulator_flags -I "${PROJECT_SOURCE_DIR}/${folder}")
endforeach()

# Only these are built for speed, both to Wasm and to native code; the rest is built to be small and soon done.
set(fast_sources
  "/(ramm|dvm)/(core|run)\\.c" "/alvis/(machine/(elementary|run)|vm/(communicate|function|real|run|step|timers|value))\\.c"
  "/lilith/(bitmaps|reals|interpreter/(cache|perform|processes|run|step)|machine/(channels|display|hooks))\\.c"
  "/machine/(lookahead|state)\\.c" "/emulators/libraries\\.c")
list(JOIN fast_sources "|" fast_sources)

add_executable(vitrine-emulator tools/emulator.c)
target_link_libraries(vitrine-emulator PRIVATE vitrine-core)

# Without optimising, clang takes a third of gcc's time.
set(hasty_compiler "${VITRINE_CLANG}")
if(CMAKE_CROSSCOMPILING)
  set(hasty_compiler "${CMAKE_C_COMPILER}")
endif()

# Sets OBJECT to the Wasm object of a C file. FLAG... are for this file alone.
function(vt_wasm_object object stem source)
  set(output "${emulator_folder}/${stem}.o")
  set(level -Oz)
  if(source MATCHES "${fast_sources}")
    set(output "${emulator_folder}/${stem}.fast.o")
    set(level -O2)
  endif()
  set(${object} "${output}" PARENT_SCOPE)
  get_property(is_known SOURCE "${output}" PROPERTY GENERATED)
  if(is_known)
    return()
  endif()
  add_custom_command(OUTPUT "${output}"
    COMMAND ${CMAKE_C_COMPILER_LAUNCHER} "${VITRINE_CLANG}" ${emulator_flags} ${level} ${ARGN}
            -MD -MF "${output}.d" -c "${source}" -o "${output}"
    DEPENDS "${source}"
    DEPFILE "${output}.d"
    VERBATIM)
endfunction()

# Links the objects, and puts the native code of the module in the library (see tools/emulator.c).
function(vt_link_emulator name module)
  set(stem "${emulator_folder}/${name}")
  # With no -O here, clang does not run a wasm-opt that it finds.
  add_custom_command(OUTPUT "${stem}.wasm" "${stem}.map"
    COMMAND "${VITRINE_CLANG}" --target=wasm32-wasi ${ARGN} -lm -o "${stem}.wasm" -Xlinker "-Map=${stem}.map"
            -Wl,--stack-first,-z,stack-size=8388608,--max-memory=4227858432
    DEPENDS ${ARGN}
    VERBATIM)
  add_custom_command(OUTPUT "${module}" "${stem}.c"
    COMMAND vitrine-emulator "${module}" "${stem}.c" "${stem}.wasm" "${stem}.map" vt_native_${name}
    DEPENDS vitrine-emulator "${stem}.wasm"
    VERBATIM)
  add_custom_command(OUTPUT "${stem}-rest.o"
    COMMAND ${CMAKE_C_COMPILER_LAUNCHER} "${hasty_compiler}" ${VITRINE_NATIVE_FLAGS} -O0 -fPIC -DPART=1
            -c "${stem}.c" -o "${stem}-rest.o"
    DEPENDS "${stem}.c"
    VERBATIM)
  target_sources(vitrine-library PRIVATE "${stem}.c" "${stem}-rest.o")
  set_property(SOURCE "${stem}.c" PROPERTY COMPILE_OPTIONS ${VITRINE_NATIVE_FLAGS} -fno-sanitize=all -DPART=0)
  set_property(TARGET vitrine-library APPEND PROPERTY VITRINE_BUNDLED vt_native_${name})
endfunction()

# vt_add_emulator(NAME FILES pattern... [EXCEPT regex] [GENERATED file...] [NOTICES name path...]) defines
# `const vt_embedded vt_NAME_emulator_files`. The patterns name all of the machine's source.
function(vt_add_emulator name)
  cmake_parse_arguments(PARSE_ARGV 1 the "" "EXCEPT" "FILES;GENERATED;NOTICES")
  set(patterns ${the_FILES} src/machine/* src/catalogue/* include/vitrine/base.h include/vitrine/machine.h
    guest/include/uvc.h guest/decoders/view.h guest/decoders/picture_view.h guest/emulators/include/*)
  foreach(stem amounts arena buffer diagnostics embedded error fields hash map names numbers suggest text)
    list(APPEND patterns src/base/${stem}.[ch])
  endforeach()
  foreach(stem calls emulator job libraries main orders questions run_view trial)
    list(APPEND patterns guest/emulators/${stem}.[ch])
  endforeach()
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ${patterns})
  if(the_EXCEPT)
    list(FILTER files EXCLUDE REGEX "${the_EXCEPT}")
  endif()

  set(module "${PROJECT_BINARY_DIR}/decoders/${name}.uvc")
  set(embedded ${name}.uvc "${module}" ${the_NOTICES}
    programs.txt "${PROJECT_SOURCE_DIR}/guest/emulators/programs.txt"
    run.schema "${PROJECT_SOURCE_DIR}/guest/emulators/run.schema"
    source/emulators/cmake/Emulators.cmake "${PROJECT_SOURCE_DIR}/cmake/Emulators.cmake"
    source/emulators/include/utf8proc.h "${VITRINE_UTF8PROC_HEADER}"
    source/emulators/build-${name}.sh "${emulator_folder}/build-${name}.sh")
  if(VITRINE_WASI_NOTICE)
    list(APPEND embedded source/emulators/wasi-libc.txt "${VITRINE_WASI_NOTICE}")
  endif()
  set(objects)
  set(steps)
  foreach(file ${files})
    list(APPEND embedded source/emulators/${file} "${PROJECT_SOURCE_DIR}/${file}")
    string(REPLACE "/" "-" stem "${file}")
    set(own_flags)
    if(file STREQUAL "src/catalogue/catalogue.c")
      set(stem ${name}-${stem})
      set(own_flags -DVT_ONLY_MACHINE=vt_${name}_type)
    elseif(file STREQUAL "src/alvis/compiler/compiler.c")
      set(own_flags -Dvt_alvis_compile=vt_alvis_compile_here) # see guest/emulators/alvis.c
    endif()
    if(file MATCHES "\\.c$")
      vt_wasm_object(object ${stem} "${PROJECT_SOURCE_DIR}/${file}" ${own_flags})
      list(APPEND objects "${object}")
      string(STRIP "compile ${file} ${own_flags}" step)
      string(APPEND steps "${step}\n")
    endif()
  endforeach()
  foreach(stem unicode ${the_GENERATED})
    vt_wasm_object(object ${stem} "${PROJECT_BINARY_DIR}/generated/${stem}.c")
    list(APPEND objects "${object}")
    list(APPEND embedded source/emulators/generated/${stem}.c "${PROJECT_BINARY_DIR}/generated/${stem}.c")
    string(APPEND steps "compile generated/${stem}.c\n")
  endforeach()
  configure_file(guest/emulators/build.sh.in "${emulator_folder}/build-${name}.sh" @ONLY)

  vt_link_emulator(${name} "${module}" ${objects})
  vt_embed(vitrine-library vt_${name}_emulator_files ${embedded})
endfunction()

find_file(VITRINE_WASI_NOTICE copyright PATHS /usr/share/doc/wasi-libc NO_DEFAULT_PATH
  DOC "The licences of the C library in the emulators")

vt_add_emulator(ramm FILES src/ramm/*)
vt_add_emulator(dvm FILES src/dvm/* guest/dvm/* GENERATED vt_dvm_files)
vt_add_emulator(alvis FILES src/alvis/* include/vitrine/alvis.h include/vitrine/alvis_key.h guest/emulators/alvis.c
  EXCEPT "/(xml|key_files|sign)\\.c$|/explore/(check|graph|json|keys|model|output|path|report|search|store|system|walker)\\.")
vt_add_emulator(lilith FILES src/lilith/* src/modula/* guest/medos/* GENERATED vt_medos_files
  NOTICES picture.schema "${PROJECT_SOURCE_DIR}/guest/decoders/picture.schema"
          source/emulators/fonts.txt "${VITRINE_FONT_NOTICE}")
