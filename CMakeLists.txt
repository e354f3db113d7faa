cmake_minimum_required(VERSION 3.25)
project(byway VERSION 0.1.0 DESCRIPTION "Central fast-reroute planner for RSVP-TE networks" LANGUAGES CXX)

option(BYWAY_TESTS "Build the tests and benchmarks" ON)
option(BYWAY_WARNINGS_AS_ERRORS "Stop on compiler warnings" OFF)
set(BYWAY_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

include(GNUInstallDirs)
include(cmake/Targets.cmake)
include(cmake/Embed.cmake)

find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Each folder may use only those before it.
foreach(folder IN ITEMS base topology solver signaling report server api webui cli deploy)
  add_subdirectory(${folder})
endforeach()

if(BYWAY_SANITIZE STREQUAL "address,undefined")
  # Only here does optimising save more time in the tests than it takes.
  target_compile_options(byway_solver PRIVATE -O1)
  target_compile_options(byway_signaling PRIVATE -O1)
elseif(BYWAY_SANITIZE MATCHES fuzzer)
  # Optimising these takes far longer than it saves.
  target_compile_options(byway_server PRIVATE -O0)
  target_compile_options(byway_api PRIVATE -O0)
endif()

if(BYWAY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
