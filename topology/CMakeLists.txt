find_package(pugixml REQUIRED)

byway_library(byway_topology
  PUBLIC Boost::headers fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE pugixml::pugixml)
