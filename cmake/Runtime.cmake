# Compiles guest/runtime to one Wasm module, and builds it into the core with the files that C programs need.
find_program(VITRINE_CLANG clang REQUIRED DOC "The clang that compiles the guest runtime")

set(runtime_folder "${PROJECT_SOURCE_DIR}/guest/runtime")
set(runtime_wasm "${PROJECT_BINARY_DIR}/generated/runtime.wasm")
file(GLOB runtime_sources CONFIGURE_DEPENDS "${runtime_folder}/*.c")
file(GLOB runtime_headers CONFIGURE_DEPENDS "${runtime_folder}/*.h" "${PROJECT_SOURCE_DIR}/guest/include/*.h")

set(runtime_objects)
foreach(source ${runtime_sources})
  get_filename_component(name "${source}" NAME_WE)
  set(object "${PROJECT_BINARY_DIR}/generated/runtime-${name}.o")
  # Address 0 is ordinary memory, and a jump table could become data.
  add_custom_command(OUTPUT "${object}"
    COMMAND "${VITRINE_CLANG}" --target=wasm32 -mcpu=mvp -std=c11 -O2 -ffreestanding -nostdlibinc
            -fno-delete-null-pointer-checks -fno-jump-tables ${VITRINE_WARNINGS}
            -I "${PROJECT_SOURCE_DIR}/guest/include" -c "${source}" -o "${object}"
    DEPENDS "${source}" ${runtime_headers}
    VERBATIM)
  list(APPEND runtime_objects "${object}")
endforeach()

# With no -O here, clang does not run a wasm-opt that it finds.
add_custom_command(OUTPUT "${runtime_wasm}"
  COMMAND "${VITRINE_CLANG}" --target=wasm32 -nostdlib -Wl,--no-entry ${runtime_objects} -o "${runtime_wasm}"
  DEPENDS ${runtime_objects}
  VERBATIM)

vt_embed(vitrine-core vt_uvc_runtime_files
  runtime.wasm "${runtime_wasm}"
  start.c "${runtime_folder}/start.c"
  uvc.h "${PROJECT_SOURCE_DIR}/guest/include/uvc.h")
