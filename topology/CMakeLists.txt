find_package(pugixml REQUIRED)
pkg_check_modules(pcap REQUIRED IMPORTED_TARGET libpcap)

byway_library(byway_topology PUBLIC byway_base PRIVATE pugixml::pugixml PkgConfig::pcap)

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.json)
byway_embed(byway_topology example_files BASE ${PROJECT_SOURCE_DIR}/examples FILES ${examples})
