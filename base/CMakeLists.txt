pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

byway_library(byway_base PUBLIC Boost::headers fmt::fmt nlohmann_json::nlohmann_json PRIVATE PkgConfig::utf8proc)
