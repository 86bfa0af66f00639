# The native engine's prelude, the flags for generated code, and the modules that are compiled along with the
# library so that they run natively where there is no compiler.
set(native_dir "${PROJECT_SOURCE_DIR}/src/uvc/native")
vt_embed(vitrine-core vt_native_prelude abi.h "${native_dir}/abi.h" prelude.h "${native_dir}/prelude.h")

# A user waits for this compiler, and -O2 takes it twice as long for a twentieth more speed.
set(VITRINE_NATIVE_FLAGS -O1 -g0 -w -fno-stack-protector)
list(JOIN VITRINE_NATIVE_FLAGS "\",\"" quoted_flags)
set_property(SOURCE "${native_dir}/compile.c" PROPERTY COMPILE_DEFINITIONS "VT_NATIVE_FLAGS=\"${quoted_flags}\"")

# Cached code is named for the sources that decide it, so that no other release can load it.
file(GLOB generator_sources CONFIGURE_DEPENDS "${native_dir}/*" src/uvc/engine.[ch]
  src/uvc/instruction.[ch] src/uvc/memory.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${generator_sources})
set(generator "${VITRINE_NATIVE_FLAGS}")
foreach(source ${generator_sources})
  file(SHA256 "${source}" digest)
  string(SHA256 generator "${generator}${digest}")
endforeach()
string(SUBSTRING "${generator}" 0 16 generator)
set_property(SOURCE "${native_dir}/cache.c" PROPERTY COMPILE_DEFINITIONS "VT_NATIVE_GENERATOR=\"${generator}\"")

# vt_bundle_native(NAME MODULE) compiles that module into the library.
function(vt_bundle_native name module)
  set(source "${PROJECT_BINARY_DIR}/generated/vt_native_${name}.c")
  add_custom_command(OUTPUT "${source}"
    COMMAND vitrine-forge native "${source}" "${module}" vt_native_${name}
    DEPENDS vitrine-forge "${module}"
    VERBATIM)
  target_sources(vitrine-library PRIVATE "${source}")
  set_property(SOURCE "${source}" PROPERTY COMPILE_OPTIONS ${VITRINE_NATIVE_FLAGS} -O2 -fno-sanitize=all)
  set_property(TARGET vitrine-library APPEND PROPERTY VITRINE_BUNDLED vt_native_${name})
endfunction()

set(bundled "$<TARGET_PROPERTY:vitrine-library,VITRINE_BUNDLED>")
file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/generated/vt_native_bundled.c" CONTENT
"#include \"uvc/native/native.h\"
$<$<BOOL:${bundled}>:extern const vt_native_code $<JOIN:${bundled},$<COMMA> >;>
const vt_native_code *const vt_native_bundled[] = {$<$<BOOL:${bundled}>:&$<JOIN:${bundled},$<COMMA> &>$<COMMA> >0};
")
target_sources(vitrine-library PRIVATE "${PROJECT_BINARY_DIR}/generated/vt_native_bundled.c")
