# What every target of the project is compiled with.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# CMake 3.25 has no variable that sets the unity mode of all targets.
function(byway_group_sources folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  if(targets)
    set_target_properties(${targets} PROPERTIES UNITY_BUILD_MODE GROUP)
  endif()
  get_directory_property(subfolders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(subfolder IN LISTS subfolders)
    byway_group_sources(${subfolder})
  endforeach()
endfunction()
cmake_language(DEFER CALL byway_group_sources ${PROJECT_SOURCE_DIR})

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Relative paths let checkouts in different folders share the cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

add_library(byway_options INTERFACE)
target_include_directories(byway_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(byway_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
  -Wno-missing-field-initializers -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=
  $<$<BOOL:${BYWAY_WARNINGS_AS_ERRORS}>:-Werror>
  # g++ 12 reports false findings of these kinds inside libstdc++ and Boost once they are inlined.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized -Wno-stringop-overflow -Wno-array-bounds>
  # The stable_sort of libstdc++ 12 uses a function that it has itself deprecated.
  $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
target_compile_definitions(byway_options INTERFACE
  # Asio 1.74 does not find the standard coroutines under clang by itself.
  BOOST_ASIO_HAS_CO_AWAIT BOOST_ASIO_HAS_STD_COROUTINE BOOST_ALLOW_DEPRECATED_HEADERS)
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # g++ takes the sources of a group for headers, in which private types would be a fault.
  target_compile_options(byway_options INTERFACE -Wno-subobject-linkage)
endif()
if(BYWAY_SANITIZE)
  target_compile_options(byway_options INTERFACE
    -fsanitize=${BYWAY_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_compile_definitions(byway_options INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(byway_options INTERFACE -fsanitize=${BYWAY_SANITIZE})
endif()

# Sets `variable` to every C++ source below `folder`.
function(byway_sources variable folder)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${folder}/*.cpp)
  set(${variable} ${found} PARENT_SCOPE)
  # Library headers are most of the compiler's work, so a unity build reads them once for each group of a
  # folder's sources. Names that are private to a file must therefore differ within its folder.
  foreach(source IN LISTS found)
    cmake_path(GET source PARENT_PATH parent)
    file(RELATIVE_PATH group ${PROJECT_SOURCE_DIR} ${parent})
    string(MAKE_C_IDENTIFIER ${group} group)
    math(EXPR count_${group} "0${count_${group}} + 1")
    math(EXPR part "${count_${group}} / 16")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group}_${part})
  endforeach()
endfunction()

# Makes the current folder the library `name`; further arguments are as for target_link_libraries.
function(byway_library name)
  byway_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC byway_options ${ARGN})
endfunction()
