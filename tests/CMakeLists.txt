# Each unit/NAME_test.c is one program and one test. The other C files in unit/ are shared by all of them.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/*_test.c)
file(GLOB unit_support CONFIGURE_DEPENDS unit/*.c)
list(FILTER unit_support EXCLUDE REGEX "_test\\.c$")
add_library(test-support STATIC ${unit_support})
target_link_libraries(test-support PUBLIC vitrine-library)
target_include_directories(test-support PUBLIC "${PROJECT_SOURCE_DIR}")

foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test-support)
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES
    SKIP_RETURN_CODE 77 TIMEOUT 600 ENVIRONMENT "VITRINE_CACHE=${PROJECT_BINARY_DIR}/test-cache")
endforeach()
