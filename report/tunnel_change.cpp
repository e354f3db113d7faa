#include "report/tunnel_change.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/json_writer.hpp"
#include "base/unicode.hpp"
#include "signaling/lsr/recorded_route.hpp"

namespace byway {
namespace {

std::string router_name(const Ted& ted, const IpAddress& address) {
  const auto node = ted.find_owner(address);
  return node ? ted.node(*node).name : address.to_string();
}

/// One router of an LSP, as the head-end knows it from the RRO and the BRROs.
struct HopReport {
  std::string router;
  std::uint8_t flags = 0;
  std::vector<std::string> backup;

  bool has(std::uint8_t flag) const { return (flags & flag) != 0; }
  std::string_view protects() const {
    return name_of(!has(rsvp::rro_flag::kProtectionAvailable) ? Protects::none
                   : has(rsvp::rro_flag::kNodeProtection)     ? Protects::node
                                                              : Protects::link);
  }
};

std::vector<HopReport> hops_reported(const Ted& ted, const std::string& head_end, const lsr::LspStatus& lsp) {
  std::vector<HopReport> hops{{head_end, lsp.own_flags}};
  for (const lsr::RecordedNode& node : lsr::recorded_nodes(ted, lsp.rro))
    hops.push_back({router_name(ted, node.address()), node.flags});
  for (const rsvp::Brro& brro : lsp.brros) {
    for (const rsvp::BrroEntry& entry : brro.entries) {
      const auto hop = std::ranges::find(hops, router_name(ted, entry.plr), &HopReport::router);
      if (hop == hops.end()) continue;
      for (const lsr::RecordedNode& node : lsr::recorded_nodes(ted, entry.route))
        hop->backup.push_back(router_name(ted, node.address()));
    }
  }
  return hops;
}

struct TunnelReport {
  double seconds = 0;
  std::string_view state = "removed";
  std::optional<std::uint16_t> lsp_id;
  std::vector<HopReport> hops;
  std::string error;
};

TunnelReport report_of(const Ted& ted, const TunnelChange& change) {
  TunnelReport report{std::chrono::duration<double>(change.time).count()};
  if (change.tunnel == nullptr) return report;
  if (const auto& error = change.tunnel->error)
    report.error = router_name(ted, error->node) + " reports " + error_meaning(*error);
  report.state = "down";
  if (const lsr::LspStatus* lsp = change.tunnel->active()) {
    report.state = lsp->is_repaired() ? "repaired" : "up";
    report.lsp_id = lsp->lsp_id;
    report.hops = hops_reported(ted, change.head_end, *lsp);
  }
  return report;
}

}  // namespace

std::string tunnel_line(const Ted& ted, const TunnelChange& change) {
  const TunnelReport report = report_of(ted, change);
  std::string line = fmt::format("{:.3f} {} {}", report.seconds, change.name, report.state);
  for (const HopReport& hop : report.hops) {
    line += (&hop == report.hops.data() ? ": " : " > ") + hop.router;
    if (!hop.has(rsvp::rro_flag::kProtectionAvailable)) continue;
    line += fmt::format(" [{}{}{}{}]", hop.protects(),
                        hop.has(rsvp::rro_flag::kProtectionInUse) ? ", in use" : "",
                        hop.backup.empty() ? "" : ": ", fmt::join(hop.backup, " "));
  }
  return printable(report.error.empty() ? line : line + "; " + report.error);
}

std::string tunnel_json(const Ted& ted, const TunnelChange& change) {
  const TunnelReport report = report_of(ted, change);
  const auto hop_json = [](const HopReport& hop) {
    return JsonObject{{"router", hop.router},
                      {"protects", hop.protects()},
                      {"in_use", hop.has(rsvp::rro_flag::kProtectionInUse)},
                      {"backup", hop.backup}};
  };
  JsonObject json{{"seconds", Rounded{report.seconds}}, {"tunnel", change.name}, {"state", report.state}};
  json.unless("lsp_id", report.lsp_id).unless("error", report.error);
  return json.add("hops", JsonArray(report.hops, hop_json)).text();
}

}  // namespace byway
