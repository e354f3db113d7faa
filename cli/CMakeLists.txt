find_package(CLI11 REQUIRED)

byway_library(byway_cli PUBLIC byway_api)
add_executable(byway main.cpp)
target_link_libraries(byway PRIVATE byway_cli CLI11::CLI11)
set_target_properties(byway PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(command.cpp PROPERTIES COMPILE_DEFINITIONS BYWAY_VERSION="${PROJECT_VERSION}")
# Parsing arguments takes no time, and optimising CLI11 takes long. But not -O0: the linker keeps this
# file's copy of each standard-library function, for the whole program.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_custom_command(TARGET byway POST_BUILD
  COMMAND byway manual man > byway.1
  COMMAND byway manual bash > byway.bash
  BYPRODUCTS byway.1 byway.bash)

install(TARGETS byway)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/byway.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/byway.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME byway)
