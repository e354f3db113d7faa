// The dashboard's files, which webui/CMakeLists.txt bundles.

#include "api/pages.hpp"

namespace byway {
std::span<const EmbeddedFile> dashboard_files();
}

namespace byway::api {
namespace {

const Module dashboard_module([](Server& /*server*/, Router& router) {
  serve_pages(router, dashboard_files());
});

}  // namespace
}  // namespace byway::api
