// The plan as router configuration.

#include <set>

#include "api/routes/routes.hpp"
#include "api/views/insights.hpp"
#include "api/views/resources.hpp"
#include "signaling/export/export.hpp"

namespace byway::api {
namespace {

ExportOptions export_options(const Request& request) {
  ExportOptions options;
  options.vendor = request.choice<Vendor>("vendor");
  options.bypasses_only = request.flag("bypasses_only").value_or(false);
  options.reserve_bandwidth = request.flag("reserve_bandwidth").value_or(false);
  options.junos_to_router_id = request.flag("junos_to_router_id").value_or(false);
  options.loopback = request.text("loopback");
  options.first_tunnel =
      static_cast<std::uint32_t>(request.number("first_tunnel", UINT16_MAX).value_or(options.first_tunnel));
  options.junos_subscription = request.flag("junos_subscription").value_or(false);
  return options;
}

/// The files of a whole export, in its order and under its names, but true only for the `wanted` routers:
/// each of the others keeps just one tunnel. All of them would be hundreds of megabytes on a large network.
std::vector<ConfigFile> partial_config(std::span<const ConfiguredTunnel> tunnels,
                                       const std::set<std::string>& wanted, const ExportOptions& options) {
  std::vector<ConfiguredTunnel> kept;
  std::set<std::string_view> seen;
  for (const ConfiguredTunnel& tunnel : tunnels) {
    if (seen.insert(tunnel.router).second || wanted.contains(tunnel.router)) kept.push_back(tunnel);
  }
  return whole_config(kept, options);
}

std::vector<ConfigFile> files_on(Page& page, const Plan& plan, const std::optional<std::string>& router,
                                 const ExportOptions& options, Warnings& warnings) {
  std::vector<ConfiguredTunnel> tunnels = tunnels_of(plan, options, warnings);
  name_tunnels(tunnels, {}, options);
  std::set<std::string> routers;
  std::set<std::string> file_names;
  for (const ConfigFile& file : partial_config(tunnels, {}, options)) {
    if ((router && file.router != router) || !page.takes_next()) continue;
    routers.insert(file.router);
    file_names.insert(file.name);
  }
  std::vector<ConfigFile> files = partial_config(tunnels, routers, options);
  std::erase_if(files, [&](const ConfigFile& file) { return !file_names.contains(file.name); });
  return files;
}

Response export_configuration(Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const ExportOptions options = export_options(request);
  const auto router = request.text("router");
  if (router) node_named(snapshot->ted(), *router);
  Page page(request);
  Warnings warnings;
  std::vector<ConfigFile> files;
  insights.run_heavy([&] { files = files_on(page, *snapshot->plan, router, options, warnings); });
  const auto file_json = [](const ConfigFile& file) {
    return JsonObject{{"router", file.router}, {"name", file.name}, {"text", file.text}};
  };
  const JsonObject more{{"warnings", first_warnings(std::move(warnings))}};
  return versioned(streamed_list(page, "files", std::move(files), file_json, more), *snapshot);
}

}  // namespace

void add_export_routes(Router& router, Insights& insights) {
  router.add("GET", "/api/v1/export", Role::reader, with(insights, export_configuration));
}

}  // namespace byway::api
