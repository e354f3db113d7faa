find_package(CLI11 REQUIRED)

# Not a library: the linker would drop the commands, as they register themselves and nothing names them.
byway_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(byway ${sources})
target_link_libraries(byway PRIVATE byway_api CLI11::CLI11)
set_target_properties(byway PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(command.cpp PROPERTIES COMPILE_DEFINITIONS BYWAY_VERSION="${PROJECT_VERSION}")
# Parsing arguments takes no time, and optimising CLI11 takes long.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_custom_command(TARGET byway POST_BUILD
  COMMAND byway manual man > byway.1
  COMMAND byway manual bash > byway.bash
  BYPRODUCTS byway.1 byway.bash)

install(TARGETS byway)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/byway.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/byway.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME byway)
