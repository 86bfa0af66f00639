# vt_embed(TARGET SYMBOL NAME PATH [NAME PATH]...) builds files into TARGET as `const vt_embedded SYMBOL`.
function(vt_embed target symbol)
  set(output "${PROJECT_BINARY_DIR}/generated/${symbol}.c")
  set(pairs ${ARGN})
  set(paths)
  while(pairs)
    list(POP_FRONT pairs name path)
    list(APPEND paths "${path}")
  endwhile()
  add_custom_command(OUTPUT "${output}"
    COMMAND vitrine-embed "${output}" ${symbol} ${ARGN}
    DEPENDS vitrine-embed ${paths}
    VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()
