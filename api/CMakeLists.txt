byway_library(byway_api PUBLIC byway_server PRIVATE OpenSSL::SSL)
target_compile_definitions(byway_api PRIVATE BYWAY_VERSION="${PROJECT_VERSION}")
# Modules register themselves and nothing names them, so the linker would drop them.
target_link_options(byway_api INTERFACE
  "LINKER:--push-state,--whole-archive,$<TARGET_FILE:byway_api>,--pop-state")
# Requests spend their time in the libraries below, and Beast and the JSON header are slow to optimise.
target_compile_options(byway_api PRIVATE $<$<CONFIG:Release>:-O1>)

file(GLOB fragments CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/openapi/*.json)
byway_embed(byway_api openapi_files BASE ${CMAKE_CURRENT_SOURCE_DIR}
  FILES ${CMAKE_CURRENT_SOURCE_DIR}/openapi.json ${fragments})
byway_embed(byway_api demo_api_files BASE ${CMAKE_CURRENT_SOURCE_DIR}
  FILES ${CMAKE_CURRENT_SOURCE_DIR}/demo_openapi.json)
