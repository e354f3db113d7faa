find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(tomlplusplus REQUIRED)
pkg_check_modules(Prometheus REQUIRED IMPORTED_TARGET GLOBAL prometheus-cpp-core)

byway_library(byway_server
  PUBLIC byway_report PkgConfig::Prometheus Threads::Threads
  PRIVATE spdlog::spdlog SQLite::SQLite3 tomlplusplus::tomlplusplus OpenSSL::SSL)

# These run once or seldom, and their libraries are slow to optimise.
set_source_files_properties(log.cpp settings.cpp PROPERTIES COMPILE_OPTIONS -O1)
