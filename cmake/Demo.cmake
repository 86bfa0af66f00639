# The program that paints the pictures of scripts/demo.
add_executable(vitrine-demo-pictures tools/demo_pictures.c)
target_link_libraries(vitrine-demo-pictures PRIVATE PkgConfig::ARCHIVE m)
