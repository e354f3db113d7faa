#pragma once

// Each function adds the routes of one file. api/openapi/ must describe them, or the server does not start.

#include <span>

#include "api/http/router.hpp"
#include "base/embedded_file.hpp"

namespace byway {
class Feed;
class OverlayKeeper;
class Server;
namespace lab {
class DemoLab;
}
namespace pce {
class Service;
}

/// As webui/CMakeLists.txt bundles them.
std::span<const EmbeddedFile> dashboard_files();
}  // namespace byway

namespace byway::api {

class Insights;

void add_network_routes(Router& router, Insights& insights);
void add_element_routes(Router& router, Insights& insights);
void add_lsp_routes(Router& router, Insights& insights);
void add_lsp_write_routes(Router& router, Insights& insights);
void add_plan_routes(Router& router, Insights& insights);
void add_compute_routes(Router& router, Insights& insights);
void add_failure_routes(Router& router, Insights& insights);
void add_export_routes(Router& router, Insights& insights);
void add_operation_routes(Router& router, Insights& insights);
void add_metrics_routes(Router& router, Insights& insights);
void add_backup_routes(Router& router, Insights& insights);
void add_feed_routes(Router& router, Server& server, Feed& feed, const OverlayKeeper& keeper);
void add_pcep_routes(Router& router, Server& server, pce::Service& service);
void add_demo_routes(Router& router, lab::DemoLab& lab);

/// Serves each file as /NAME, and index.html also as /, without a token. Their content security policy
/// allows scripts, styles, fonts and connections from this server only, and nothing inline.
void add_pages(Router& router, std::span<const EmbeddedFile> files);

}  // namespace byway::api
