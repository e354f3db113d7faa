find_package(pugixml REQUIRED)
pkg_check_modules(pcap REQUIRED IMPORTED_TARGET libpcap)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

byway_library(byway_topology
  PUBLIC Boost::headers fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE pugixml::pugixml PkgConfig::pcap PkgConfig::utf8proc)

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.json)
byway_embed(byway_topology example_files BASE ${PROJECT_SOURCE_DIR}/examples FILES ${examples})
