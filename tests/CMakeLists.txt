# ./run alone installs only what the program needs, so the tests wait until Catch2 is there.
find_package(Catch2 2.13 QUIET)
if(NOT Catch2_FOUND)
  message(STATUS "Catch2 is not installed: building without tests")
  return()
endif()

byway_sources(support_sources ${CMAKE_CURRENT_SOURCE_DIR}/support)
add_library(byway_test_support STATIC ${support_sources})
target_link_libraries(byway_test_support PUBLIC byway_solver)
set_source_files_properties(support/paths.cpp PROPERTIES
  COMPILE_DEFINITIONS BYWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Catch2 2 cannot skip a test, so each that needs ../shared or a kernel feature is an entry of its own, which ctest can.
include(${Catch2_DIR}/Catch.cmake)
set(folders_with_optional_tests topology signaling server)

# One program of unit tests for each library. Optimising test code only slows the build.
add_custom_target(unit_tests)
foreach(folder IN ITEMS base topology solver signaling report server api cli)
  byway_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  if(sources)
    add_executable(${folder}_tests ${sources})
    target_compile_options(${folder}_tests PRIVATE -O0)
    target_link_libraries(${folder}_tests PRIVATE byway_${folder} byway_test_support Catch2::Catch2WithMain)
    add_dependencies(unit_tests ${folder}_tests)
    set(selection "")
    if(folder IN_LIST folders_with_optional_tests)
      set(selection "~[shared]~[kernel]")
      catch_discover_tests(${folder}_tests TEST_SPEC "[shared],[kernel]" TEST_PREFIX ${folder}:
        PROPERTIES LABELS unit TIMEOUT 900 SKIP_REGULAR_EXPRESSION "shared is not there|the kernel lacks it")
    endif()
    add_test(NAME ${folder} COMMAND ${folder}_tests ${selection})
    set_tests_properties(${folder} PROPERTIES LABELS unit TIMEOUT 900)
  endif()
endforeach()

# This one spends its time in its own exhaustive search.
set_source_files_properties(solver/bypass/brute_force_test.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_subdirectory(fuzz)

# End-to-end tests drive the finished program as its users do. A script that passes but has left out some of
# its tests, for want of ../shared, a tool or root, is listed as skipped.
file(GLOB scripts CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/e2e/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  string(REPLACE test_ e2e_ name ${name})
  add_test(NAME ${name} COMMAND python3 -B ${script} --verbose)
  set_tests_properties(${name} PROPERTIES LABELS e2e TIMEOUT 900 ENVIRONMENT BYWAY=$<TARGET_FILE:byway>
    SKIP_REGULAR_EXPRESSION "\nOK [(]skipped=")
endforeach()

# Each file of bench/ is one program, built on request: cmake --build build --target bench_NAME.
find_package(benchmark QUIET)
if(benchmark_FOUND)
  file(GLOB benchmarks CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/bench/*.cpp)
  foreach(source IN LISTS benchmarks)
    cmake_path(GET source STEM name)
    add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(bench_${name} PRIVATE byway_signaling byway_test_support benchmark::benchmark)
  endforeach()
endif()
