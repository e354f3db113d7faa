#include "tests/signaling/lab/testbed.hpp"

#include <algorithm>

#include "solver/analysis/failure_names.hpp"

namespace byway::test {

bool SentMessage::has(std::uint8_t class_num) const {
  return std::ranges::count(message.objects, class_num, &rsvp::Object::class_num) > 0;
}

Testbed::Testbed(Network network, lab::LabOptions options)
    : lab(make_ted(std::move(network)), tapped(std::move(options))) {}

lab::LabOptions Testbed::tapped(lab::LabOptions options) {
  options.tap = [this](lsr::Time time, NodeId from, const lsr::Datagram& datagram) {
    const bool direct = datagram.interface && !datagram.tunnel_label;
    log.push_back({time, ted().node(from).name,
                   direct ? ted().node(ted().arc(lab.arc_of(from, *datagram.interface)).head).name : "",
                   datagram, decode_message(datagram.payload, lab.lsr(from).config().code_points)});
    return !drop || !drop(log.back());
  };
  return options;
}

lsr::TunnelConfig Testbed::tunnel(std::string_view nodes, Method method,
                                  const std::vector<std::string>& backups, Bandwidth bandwidth) const {
  LspRequest request = lsp_along(nodes, bandwidth);
  request.name = "lsp";
  LspPlan plan{share(request), method, route_over(ted(), nodes)};
  for (const std::string& backup : backups) plan.backups.push_back({route_over(ted(), backup)});
  return lsr::tunnel_for(ted(), plan, &lab.options().config.code_points);
}

lsr::TunnelConfig Testbed::bypass(const std::string& name, std::string_view nodes) const {
  return lsr::tunnel_for(ted(), Bypass{.name = name, .route = route_over(ted(), nodes)});
}

void Testbed::signal(std::string_view head_end, const lsr::TunnelConfig& config) {
  head_end_ = node(head_end);
  lab.lsr(head_end_).set_tunnel(config);
  lab.run_for(10s);
}

const lsr::TunnelStatus& Testbed::status(const std::string& name) const {
  const lsr::TunnelStatus* found = lab.lsr(head_end_).tunnel(name);
  if (found == nullptr) throw std::invalid_argument("there is no tunnel " + name);
  return *found;
}

std::string Testbed::packet(const std::string& name) const {
  const lab::Walk walk = lab.walk(head_end_, name);
  return nodes_of(ted(), walk.route) + (walk.delivered ? "" : " lost");
}

std::vector<std::string> Testbed::backups(const std::string& name) const {
  LspRequest request = lsp_between(ted().node(head_end_).name,
                                   ted().node(ted().find_owner(status(name).config->egress).value()).name);
  request.name = name;
  Plan intended{.ted = lab.ted()};
  intended.lsps.push_back(std::make_shared<const LspPlan>(LspPlan{share(request)}));
  const Plan signalled = signalled_plan(lab, intended);
  std::vector<std::string> routes;
  for (const Backup& backup : signalled.lsps[0]->backups) routes.push_back(nodes_of(ted(), backup.route));
  return routes;
}

Bandwidth Testbed::free_bandwidth(std::string_view two_nodes) const {
  const ArcId arc = route_over(ted(), two_nodes).at(0);
  return lab.lsr(ted().arc(arc).tail).free_bandwidth(lab.interface_of(arc));
}

void Testbed::fail(std::string_view what) {
  lab.fail(parse_failure(ted(), what));
}

void Testbed::restore(std::string_view what) {
  lab.restore(parse_failure(ted(), what));
}

void Testbed::inject(std::string_view from, std::string_view to, const rsvp::Message& message) {
  using enum rsvp::MessageType;
  const ArcId arc = route_over(ted(), std::string(from) + " " + std::string(to)).at(0);
  const bool alert = message.type == path || message.type == path_tear || message.type == resv_conf;
  router(to).receive({ted().hop_address(opposite(arc)),
                      ted().hop_address(arc),
                      alert,
                      lab.interface_of(opposite(arc)),
                      {},
                      encode_message(message)});
  lab.run_for(100ms);
}

std::vector<SentMessage> Testbed::sent(rsvp::MessageType type, std::string_view from,
                                       std::string_view to) const {
  std::vector<SentMessage> found;
  std::ranges::copy_if(log, std::back_inserter(found), [&](const SentMessage& one) {
    return one.message.type == type && (from.empty() || one.from == from) && (to.empty() || one.to == to);
  });
  return found;
}

SentMessage Testbed::last(rsvp::MessageType type, std::string_view from, std::string_view to) const {
  const auto found = sent(type, from, to);
  if (found.empty()) throw std::invalid_argument(std::string(from) + " sent no " + message_name(type));
  return found.back();
}

lab::LabOptions with_router(const std::string& name, const std::function<void(lsr::Config&)>& change) {
  lab::LabOptions options;
  if (name.empty()) change(options.config);
  options.configure = [=](const Node& node, lsr::Config& config) {
    if (node.name == name) change(config);
  };
  return options;
}

lab::LabOptions without(lsr::Feature feature, const std::string& name) {
  return with_router(name, [=](lsr::Config& config) { config.features.turn_off(feature); });
}

}  // namespace byway::test
