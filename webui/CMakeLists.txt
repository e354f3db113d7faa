# The dashboard: bundled into the build folder, then compiled into the program.
find_program(NODE NAMES node nodejs REQUIRED)

set(bundle_dir ${CMAKE_CURRENT_BINARY_DIR}/bundle)
set(bundle index.html app.js layout.js style.css icon.svg world.json example.json licences.txt
  inter-latin-wght-normal.woff2 inter-latin-ext-wght-normal.woff2)
list(TRANSFORM bundle PREPEND ${bundle_dir}/)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/src/*)

add_custom_command(OUTPUT ${bundle}
  COMMAND scripts/install
  COMMAND ${NODE} scripts/build.mjs ${bundle_dir}
  DEPENDS ${sources} package-lock.json tsconfig.json scripts/build.mjs ../examples/backbone.json
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Bundling the dashboard"
  VERBATIM)

add_library(byway_dashboard STATIC)
target_link_libraries(byway_dashboard PRIVATE byway_options)
byway_embed(byway_dashboard dashboard_files BASE ${bundle_dir} FILES ${bundle})
target_link_libraries(byway_api PRIVATE byway_dashboard)

if(BYWAY_TESTS)
  enable_testing()
  add_test(NAME dashboard COMMAND ${NODE} scripts/test.mjs WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(dashboard PROPERTIES LABELS e2e TIMEOUT 900 ENVIRONMENT BYWAY=$<TARGET_FILE:byway>)
endif()
