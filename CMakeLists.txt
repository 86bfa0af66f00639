cmake_minimum_required(VERSION 3.21)
project(Vitrine VERSION 0.1.0 LANGUAGES C)

option(VITRINE_WERROR "Treat warnings as errors" OFF)
option(VITRINE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(VITRINE_TESTS "Build the tests and benchmarks" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Default)
endif()
set(CMAKE_C_FLAGS_DEFAULT "-O2 -g") # keeps the assertions
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(VITRINE_WARNINGS -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla)
if(VITRINE_WERROR)
  list(APPEND VITRINE_WARNINGS -Werror)
endif()
add_compile_options(${VITRINE_WARNINGS})
if(VITRINE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 VT_VERSION="${PROJECT_VERSION}")
include_directories(include src)
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/generated")

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(CORE REQUIRED IMPORTED_TARGET gmp libcrypto libutf8proc)
pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET libpng libjpeg zlib jansson expat)
pkg_check_modules(COMMAND REQUIRED IMPORTED_TARGET libedit)

include(cmake/Embed.cmake)
add_executable(vitrine-embed tools/embed.c src/base/buffer.c src/base/error.c src/base/file.c)
# clang-tidy misjudges va_list in a file that it meets twice.
set_target_properties(vitrine-embed PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

# The core is all that it takes to make modules and their native code. The build uses it to make the decoders,
# so it leaves out what looks for them.
set(loading_sources src/uvc/native/load.c src/uvc/program.c src/uvc/streams.c)
list(TRANSFORM loading_sources PREPEND "${PROJECT_SOURCE_DIR}/")
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/base/*.c src/uvc/*.c)
list(APPEND core_sources src/machine/source_map.c)
list(FILTER core_sources EXCLUDE REGEX "/reference/emulator\\.c$") # reference/engine.c includes it
list(FILTER core_sources EXCLUDE REGEX "/src/uvc/machine/")
list(REMOVE_ITEM core_sources ${loading_sources})
add_library(vitrine-core OBJECT ${core_sources})
target_link_libraries(vitrine-core PUBLIC PkgConfig::CORE Threads::Threads ${CMAKE_DL_LIBS})

# The Modula-2 compiler and the boot linker, with which the build makes Medos.
file(GLOB_RECURSE modula_sources CONFIGURE_DEPENDS src/modula/*.c)
foreach(name IN ITEMS code/instruction code/link code/modules code/object instructions reals)
  list(APPEND modula_sources "${PROJECT_SOURCE_DIR}/src/lilith/${name}.c")
endforeach()
add_library(vitrine-modula OBJECT ${modula_sources})

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/machine/*.c src/uvc/machine/*.c src/ramm/*.c
  src/dvm/*.c src/lilith/*.c src/alvis/*.c src/catalogue/*.c src/debug/*.c src/archive/*.c)
list(FILTER library_sources EXCLUDE REGEX "/source_map\\.c$")
list(REMOVE_ITEM library_sources ${modula_sources})
add_library(vitrine-library STATIC ${loading_sources} ${library_sources})
set_target_properties(vitrine-library PROPERTIES OUTPUT_NAME vitrine)
target_link_libraries(vitrine-library PUBLIC vitrine-core vitrine-modula PkgConfig::ARCHIVE m)

add_executable(vitrine-forge tools/forge.c)
target_link_libraries(vitrine-forge PRIVATE vitrine-core)

include(cmake/Runtime.cmake)
include(cmake/Native.cmake)
include(cmake/Decoders.cmake)
include(cmake/References.cmake)
include(cmake/BagFiles.cmake)
include(cmake/Dvm.cmake)
include(cmake/Fonts.cmake)
include(cmake/Medos.cmake)
include(cmake/Emulators.cmake)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(vitrine ${cli_sources})
target_link_libraries(vitrine PRIVATE vitrine-library PkgConfig::COMMAND)

include(cmake/Window.cmake)
include(cmake/Web.cmake)
include(cmake/Demo.cmake)

if(VITRINE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
