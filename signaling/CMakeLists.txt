pkg_check_modules(pcap REQUIRED IMPORTED_TARGET libpcap)

byway_library(byway_signaling PUBLIC byway_solver PRIVATE PkgConfig::pcap)
