// The plan as router configuration.

#include "api/insights.hpp"
#include "api/resources.hpp"
#include "api/router.hpp"
#include "signaling/export/export.hpp"

namespace byway::api {
namespace {

Response export_configuration(Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  ExportOptions options{request.choice<Vendor>("vendor"), request.flag("bypasses_only").value_or(false),
                        request.flag("reserve_bandwidth").value_or(false),
                        request.flag("junos_to_router_id").value_or(false), request.text("loopback")};
  options.first_tunnel =
      static_cast<std::uint32_t>(request.number("first_tunnel", UINT16_MAX).value_or(options.first_tunnel));
  options.junos_subscription = request.flag("junos_subscription").value_or(false);
  const auto router = request.text("router");
  if (router) node_named(snapshot->ted(), *router);
  Page page(request);
  Warnings warnings;
  Json files;
  insights.run_heavy([&] {
    for (ConfigFile& file : export_plan(*snapshot->plan, options, warnings)) {
      if ((router && file.router != router) || !page.takes_next()) continue;
      files.push_back({{"router", file.router}, {"name", file.name}, {"text", std::move(file.text)}});
    }
  });
  Json reply = page.reply("files", std::move(files));
  reply["warnings"] = warnings_json(std::move(warnings));
  return versioned_json(reply, *snapshot);
}

const Module export_module([](Server& server, Router& router) {
  router.add("GET", "/api/v1/export", Role::reader, with(Insights::of(server), export_configuration));
});

}  // namespace
}  // namespace byway::api
