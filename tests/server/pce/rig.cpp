#include "tests/server/pce/rig.hpp"

#include <algorithm>
#include <utility>

#include "signaling/pcep/codec.hpp"

namespace byway::test {
namespace {

template <typename Value>
const Value& existing(const Value* value, const std::string& name) {
  if (value == nullptr) throw std::out_of_range("there is no " + name);
  return *value;
}

}  // namespace

Network draft_figure() {
  return sketch("A-B B-C C-D A-F B-F F-G C-G G-H H-D B-I I-J J-D:11 A-K K-L L-M M-D");
}

pcep::Open router_open(const std::string& node, bool understands_bero) {
  pcep::Open open{.stateful = pcep::StatefulCapability{true, true}, .speaker = node};
  if (understands_bero) open.enterprises = {pcep::kExampleEnterprise};
  return open;
}

Rig::Rig(Network network, const pce::Options& chosen)
    : intact_(make_ted(network)),
      options_(chosen),
      controller_({.planning = {.threads = 1}, .reoptimise_on_timer = false}, metrics_) {
  controller_.subscribe([this](const Commit& commit) { commits_.push_back(commit); });
  controller_.start();
  controller_.apply([&](Draft& draft) { draft.set_network(std::move(network)); });
  restart();
}

const LspPlan& Rig::planned(const std::string& name) const {
  return *existing(snapshot()->lsps.find(name), name).plan;
}

const pce::TunnelStatus& Rig::status(const std::string& name) const {
  const pce::TunnelStatus* found = pce_->status().tunnels.find(name);
  pce_->status().tunnels.for_each([&](const std::string& /*key*/, const pce::TunnelStatus& tunnel) {
    if (found == nullptr && tunnel.name == name) found = &tunnel;
  });
  return existing(found, name);
}

const pce::SessionStatus& Rig::session(const std::string& node) const {
  return existing(pce_->status().sessions.find("0.0.0.0 " + node), node);
}

std::string Rig::backup_states(const std::string& name) const {
  std::string text;
  for (const pce::BackupStatus& backup : status(name).backups) {
    text += (text.empty() ? "" : " ") + std::string(name_of(backup.state));
  }
  return text;
}

bool Rig::history_says(const std::string& text) const {
  return std::ranges::any_of(controller_.history({}), [&](const HistoryEntry& entry) {
    return entry.summary.find(text) != std::string::npos;
  });
}

void Rig::change(const Change& change) {
  controller_.apply(change);
  settle();
}

void Rig::put(const LspRequest& request) {
  change([&](Draft& draft) { draft.put_lsp(share(request)); });
}

void Rig::set_link(const std::string& name, bool up) {
  change([&](Draft& draft) {
    Network network = draft.network();
    link_named(network, name).up = up;
    draft.set_network(std::move(network));
  });
}

void Rig::restart() {
  commits_.clear();
  pce_ = std::make_unique<pce::Pce>(options_, controller_.planning(), pce::read_saved(controller_),
                                    snapshot(), now_);
  settle();
}

SessionId Rig::open(const pcep::Open& open) {
  pce_->session_up(++last_id_, {.name = open.speaker, .open = open}, now_);
  return last_id_;
}

SessionId Rig::join(const std::string& node, std::vector<pcep::Entry> reports, bool understands_bero) {
  const SessionId id = open(router_open(node, understands_bero));
  for (pcep::Entry& entry : reports) entry.lsp->sync = true;
  reports.push_back({.lsp = pcep::Lsp{}});
  give(id, {.type = pcep::MessageType::report, .entries = std::move(reports)});
  settle();
  return id;
}

void Rig::close(SessionId id) {
  pce_->session_down(id, "the test ends it", now_);
  settle();
}

void Rig::give(SessionId id, const pcep::Message& message) {
  pce_->receive(id, pcep::decode(pcep::encode(message)), now_);
}

Messages Rig::exchange(SessionId id, pcep::MessageType type, const pcep::Entry& entry) {
  give(id, pcep::message_of(type, entry));
  settle();
  return take(id);
}

Messages Rig::take(SessionId id) {
  return std::exchange(sent_[id], {});
}

pce::Time Rig::settle() {
  constexpr int kMostRounds = 100;
  for (int round = 0; round < kMostRounds; ++round) {
    for (const Commit& commit : std::exchange(commits_, {})) pce_->committed(commit, now_);
    const pce::Time next = pce_->step(now_, 100'000);
    const pce::Actions actions = pce_->take_actions();
    for (const auto& [id, bytes] : actions.send) sent_[id].push_back(pcep::decode(bytes));
    for (const auto& closing : actions.close) closed.push_back(closing.session);
    if (pce_->ready_changes() == nullptr && next > now_) return next;
    if (pce_->ready_changes() == nullptr) continue;
    const pce::Changes changes = pce_->take_changes();
    pce::Refusals refusals;
    controller_.apply([&](Draft& draft) { refusals = changes.apply(draft); });
    pce_->changes_stored(changes, refusals);
  }
  throw std::logic_error("the PCE and the controller do not come to rest");
}

void Rig::advance(pce::Time duration) {
  const pce::Time end = now_ + duration;
  for (pce::Time next = settle(); now_ < end; next = settle()) now_ = std::min(next, end);
}

IpAddress Rig::address(const std::string& node) const {
  return ted().node(ted().find_node(node).value()).router_id;
}

Bytes Rig::ero(const std::string& nodes) const {
  return pcep::encode_route(rsvp::hops_of(*intact_, route_over(*intact_, nodes)));
}

pcep::Entry Rig::lsp_report(const std::string& name, const std::string& nodes, std::uint32_t plsp_id) const {
  const IpAddress sender = address(nodes.substr(0, nodes.find(' ')));
  const IpAddress endpoint = address(nodes.substr(nodes.rfind(' ') + 1));
  return {.lsp = pcep::Lsp{.plsp_id = plsp_id,
                           .delegate = true,
                           .administrative = true,
                           .state = pcep::OperationalState::up,
                           .name = name,
                           .identifiers = pcep::LspIdentifiers{sender, 1, 1, sender, endpoint}},
          .ero = ero(nodes),
          .rro = ero(nodes),
          .lspa = pcep::Lspa{.local_protection = true}};
}

pcep::Entry Rig::obeying(const pcep::Message& message, pcep::Entry last) const {
  const pcep::Entry& wanted = message.entries.at(0);
  last.srp = wanted.srp;
  last.lsp->created = last.lsp->created || message.type == pcep::MessageType::initiate;
  last.lsp->state = pcep::OperationalState::up;
  ++last.lsp->identifiers->lsp_id;
  last.rro = last.ero = wanted.ero;
  last.lspa = wanted.lspa;
  last.bandwidth = wanted.bandwidth;
  last.vendor = wanted.vendor;
  return last;
}

}  // namespace byway::test
