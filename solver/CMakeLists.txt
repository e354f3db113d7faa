find_package(TBB REQUIRED)

byway_library(byway_solver PUBLIC byway_topology PRIVATE TBB::tbb)
