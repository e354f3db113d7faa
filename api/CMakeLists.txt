byway_library(byway_api PUBLIC byway_server PRIVATE OpenSSL::Crypto)
target_compile_definitions(byway_api PRIVATE BYWAY_VERSION="${PROJECT_VERSION}")
# Requests spend their time in the libraries below, and Beast and the JSON header are slow to optimise.
target_compile_options(byway_api PRIVATE $<$<CONFIG:Release>:-O1>)

set(openapi ${CMAKE_CURRENT_SOURCE_DIR}/openapi)
file(GLOB fragments CONFIGURE_DEPENDS ${openapi}/*.json)
list(REMOVE_ITEM fragments ${openapi}/openapi.json)
byway_embed(byway_api openapi_files BASE ${openapi} FILES ${openapi}/openapi.json ${fragments})
byway_embed(byway_api demo_api_files BASE ${openapi} FILES ${openapi}/demo/demo.json)
