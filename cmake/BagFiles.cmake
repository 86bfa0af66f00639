# Builds into the library the files that every bag keeps under uvc/ (src/archive/kit.h). Those that are made
# here are left in kit/ as well.
set(kit "${PROJECT_BINARY_DIR}/kit")
file(MAKE_DIRECTORY "${kit}")

add_executable(vitrine-readme tools/readme.c)
target_link_libraries(vitrine-readme PRIVATE vitrine-core)
set(readme_template "${PROJECT_SOURCE_DIR}/guest/bag/README.txt.in")
file(GLOB schemas "${decoder_folder}/*.schema")
add_custom_command(OUTPUT "${kit}/README.txt"
  COMMAND vitrine-readme "${kit}/README.txt" "${readme_template}" "${decoder_folder}"
  DEPENDS vitrine-readme "${readme_template}" ${schemas}
  VERBATIM)

set(kit_files
  README.txt "${kit}/README.txt"
  LICENSE.txt "${PROJECT_SOURCE_DIR}/LICENSE"
  emulator.c "${PROJECT_SOURCE_DIR}/src/uvc/reference/emulator.c")

# A source whose name starts with a number is a test. The others are linked into tests.
file(GLOB suite_sources CONFIGURE_DEPENDS guest/conformance/*.asm guest/conformance/*.hex)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${suite_sources}) # one may gain an input
set(suite_tests)
set(suite_made tests/index.tsv)
foreach(source ${suite_sources})
  get_filename_component(file "${source}" NAME)
  list(APPEND kit_files "tests/${file}" "${source}")
  if(file MATCHES "^([0-9].*)\\.")
    set(stem "tests/${CMAKE_MATCH_1}")
    list(APPEND suite_tests "${source}")
    list(APPEND suite_made "${stem}.uvc" "${stem}.expected")
    file(STRINGS "${source}" input REGEX "# input: ")
    if(input)
      list(APPEND suite_made "${stem}.input")
    endif()
  endif()
endforeach()
foreach(name ${suite_made})
  list(APPEND kit_files "${name}" "${kit}/${name}")
endforeach()

add_executable(vitrine-suite tools/suite.c)
target_link_libraries(vitrine-suite PRIVATE vitrine-core)
list(TRANSFORM suite_made PREPEND "${kit}/")
add_custom_command(OUTPUT ${suite_made}
  COMMAND "${CMAKE_COMMAND}" -E rm -rf "${kit}/tests"
  COMMAND vitrine-suite "${kit}/tests" ${suite_tests}
  DEPENDS vitrine-suite ${suite_sources}
  COMMENT "Assembling the conformance suite"
  VERBATIM)

vt_embed(vitrine-library vt_kit_files ${kit_files})
vt_embed(vitrine-library vt_report_files style.css "${PROJECT_SOURCE_DIR}/src/archive/report/style.css")
