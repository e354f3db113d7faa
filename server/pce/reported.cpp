#include "server/pce/reported.hpp"

#include <algorithm>

#include "signaling/pcep/footprint.hpp"

namespace byway::pce {
namespace {

/// Against a router that never reports removals.
constexpr std::size_t kMaxInstances = 4;

bool visits_a_node_twice(const Ted& ted, NodeId head, const Route& route) {
  std::vector<NodeId> nodes{head};
  for (const ArcId arc : route) nodes.push_back(ted.arc(arc).head);
  std::ranges::sort(nodes);
  return std::ranges::adjacent_find(nodes) != nodes.end();
}

std::string error_of(const pcep::Lsp& lsp) {
  std::string general = lsp.error ? pcep::meaning_of(*lsp.error) : "";
  if (lsp.rsvp_error.empty()) return general;
  return (general.empty() ? "" : general + ": ") + pcep::meaning_of_rsvp_error(lsp.rsvp_error);
}

}  // namespace

rsvp::Brro Instance::backup_routes() const {
  ByteReader reader(brros, "BRRO");
  return rsvp::read_brro_body(reader);
}

void Instance::set_backup_routes(std::span<const rsvp::Brro> objects) {
  ByteWriter writer;
  for (const rsvp::Brro& brro : objects) rsvp::write_brro_body(writer, brro);
  brros = writer.finish();
}

Route Instance::path(const Ted& ted, NodeId head, NodeId egress, const Route& preferred) const {
  const auto follow = [&](const rsvp::Hops& hops) {
    auto [route, complete] = rsvp::route_of(ted, head, hops, preferred);
    const bool whole = complete && !route.empty() && ted.arc(route.back()).head == egress;
    return whole && !visits_a_node_twice(ted, head, route) ? route : Route();
  };
  // The RRO is the more exact, but under local repair it follows the backup.
  const rsvp::Hops recorded = recorded_hops();
  const bool repaired = std::ranges::any_of(recorded, [](const rsvp::Subobject& hop) {
    return hop.is_hop() && (hop.flags & rsvp::rro_flag::kProtectionInUse) != 0;
  });
  if (Route route = repaired ? Route() : follow(recorded); !route.empty()) return route;
  return follow(explicit_hops());
}

std::size_t ReportedLsp::footprint() const {
  // Its TunnelStatus may hold the name twice more.
  std::size_t size = sizeof(ReportedLsp) + 3 * symbolic_name.size() + pcep::footprint(attributes);
  for (const Instance& instance : instances) {
    size += sizeof(Instance) + instance.ero.size() + instance.rro.size() + instance.brros.size() +
            instance.bero.size();
  }
  return size;
}

const Instance& ReportedLsp::latest() const {
  const auto found = std::ranges::find_if(instances.rbegin(), instances.rend(), &Instance::is_alive);
  return found == instances.rend() ? instances.back() : *found;
}

const Instance& ReportedLsp::working() const {
  const auto found = std::ranges::find_if(instances.rbegin(), instances.rend(), &Instance::is_up);
  return found == instances.rend() ? latest() : *found;
}

Instance& ReportedLsp::absorb(const pcep::Entry& report, const pcep::RsvpObjects& objects) {
  const pcep::Lsp& lsp = *report.lsp;
  if (report.end_points) {
    sender = report.end_points->source;
    endpoint = report.end_points->destination;
  }
  if (lsp.identifiers && !lsp.identifiers->sender.is_zero()) sender = lsp.identifiers->sender;
  if (lsp.identifiers && !lsp.identifiers->endpoint.is_zero()) endpoint = lsp.identifiers->endpoint;
  created = lsp.created;
  orphan = lsp.created && !lsp.delegate && (lsp.sync || orphan);
  is_bypass = is_bypass || objects.detour.has_value();
  // Some routers never set the A flag, so only its withdrawal counts.
  shut_down = lsp.error == pcep::LspError::administratively_down || (was_enabled && !lsp.administrative);
  was_enabled = was_enabled || lsp.administrative;
  error = error_of(lsp);

  const std::uint16_t lsp_id = lsp.identifiers ? lsp.identifiers->lsp_id : 0;
  auto found = std::ranges::find(instances, lsp_id, &Instance::lsp_id);
  if (found == instances.end()) {
    // LSP ID 0 is the LSP while it is not signalled.
    std::erase_if(instances,
                  [&](const Instance& old) { return lsp_id == 0 || old.lsp_id == 0 || !old.is_alive(); });
    if (instances.size() == kMaxInstances) instances.erase(instances.begin());
    found = instances.insert(instances.end(), {.lsp_id = lsp_id});
  }
  found->state = lsp.state;
  if (report.ero) found->ero = *report.ero;
  found->rro = report.rro.value_or(Bytes());
  found->set_backup_routes(objects.brros);
  // The old LSP ID of a make-before-break still has the old attributes.
  if (&*found == &latest()) attributes.absorb(report, objects);
  return *found;
}

bool ReportedLsp::remove(const pcep::Lsp& report) {
  if (!report.identifiers || report.identifiers->lsp_id == 0) return true;
  error = error_of(report);
  std::erase_if(instances, [&](const Instance& old) { return old.lsp_id == report.identifiers->lsp_id; });
  return instances.empty();
}

}  // namespace byway::pce
