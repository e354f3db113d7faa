find_package(TBB REQUIRED)

byway_library(byway_solver PUBLIC byway_topology PRIVATE TBB::tbb)
if(BYWAY_SANITIZE STREQUAL thread)
  set_source_files_properties(parallel.cpp PROPERTIES COMPILE_DEFINITIONS BYWAY_THREAD_SANITIZER)
endif()
