#include "server/lab/demo_lab.hpp"

#include <algorithm>

#include "server/log.hpp"
#include "server/pce/service.hpp"
#include "server/server.hpp"
#include "solver/analysis/failure_names.hpp"
#include "solver/load/failure_model.hpp"

namespace byway::lab {
namespace {

/// Longer than any IGP takes, so that people can see the backups in use.
constexpr std::chrono::seconds kAnnounceAfter{3};

/// Gives `live` the state in `lab` of what one failure touches, by name, and leaves the rest as it is.
void copy_state(const Ted& ted, Failure failure, const Network& lab, Network& live) {
  if (failure.kind == Failure::Kind::node) {
    const Node& node = lab.nodes[NodeId{failure.subject}];
    if (const auto found = std::ranges::find(live.nodes, node.name, &Node::name); found != live.nodes.end())
      found->up = node.up;
    return;
  }
  for (Link& link : live.links) {
    const auto id = ted.find_link(link.name);
    if (id && takes_down(ted, failure, *id)) link.up = lab.links[*id].up;
    if (!id || failure != Failure{Failure::Kind::member, index_of(*id)}) continue;
    for (const auto way : {&Link::forward, &Link::reverse}) {
      (link.*way).bandwidth = (lab.links[*id].*way).bandwidth;
      (link.*way).capacity = (lab.links[*id].*way).capacity;
      (link.*way).members = (lab.links[*id].*way).members;
    }
  }
}

}  // namespace

DemoLab::~DemoLab() {
  DemoLab::stop();
}

void DemoLab::start() {
  loop_.call([this] {
    running_ = true;
    follow(server_.controller().snapshot()->plan->ted);
  });
}

void DemoLab::stop() {
  loop_.call([this] {
    running_ = false;
    failures_.clear();
    live_.reset();
  });
  loop_.stop();
}

void DemoLab::committed(const Commit& commit) {
  if (commit.network_changed) loop_.post([this, ted = commit.after->plan->ted] { follow(ted); });
}

void DemoLab::follow(const TedRef& ted) {
  if (!running_ || (ted_ && pce::same_addresses(ted_->network(), ted->network()))) return;
  ted_ = ted;
  failures_.clear();
  live_.reset();
  lab_.reset();
  if (ted->node_count() > kMaxRouters)
    return logging::warning("The demo simulates at most {} routers, so this network has none", kMaxRouters);
  try {
    lab_ = std::make_unique<Lab>(ted, LabOptions{.config = {.code_points = pce_.format().code_points}});
  } catch (const InputError& error) {
    return logging::warning("The demo cannot simulate this network: {}", error.what());
  }
  const ClientOptions options{.connect = {.peer = pce_.endpoint().value()},
                              .enterprise = pce_.format().enterprise,
                              .warn = [](const std::string& text) { logging::info("Lab: {}", text); }};
  live_ = std::make_unique<LiveLab>(*lab_, *ted, std::span<const LspRef>(), options);
}

DemoLab::Status DemoLab::status() {
  Status status;
  loop_.call([&] {
    status.routers = live_ ? ted_->node_count() : 0;
    for (const Active& active : failures_) status.failures.push_back(active.shown);
  });
  return status;
}

bool DemoLab::inject(const InjectedFailure& failure) {
  bool is_new = false;
  loop_.call([&] {
    if (!live_) throw InputError("this network is not simulated");
    const Failure found = parse_failure(*ted_, std::string(name_of(failure.kind)) + ':' + failure.name);
    is_new = std::ranges::count(failures_, found, &Active::failure) == 0;
    if (!is_new) return;
    Active& active =
        failures_.emplace_back(Active{found, failure, false, std::make_unique<net::Timer>(loop_)});
    live_->fail(found);
    const std::string what = describe_failure(*ted_, found);
    server_.controller().submit([failure, what](Draft& draft) {
      draft.note({.kind = "demo", .subject = failure.name, .summary = "Broke " + what + " in the lab"});
    });
    if (failure.silent) return;
    active.timer->after(kAnnounceAfter, [this, &active, what] {
      active.announced = true;
      announce(active.failure, "The IGP reports that " + what + " is down");
    });
  });
  return is_new;
}

bool DemoLab::repair(Failure::Kind kind, const std::string& name) {
  bool repaired = false;
  loop_.call([&] {
    const auto failure = live_ ? find_failure(*ted_, kind, name) : std::nullopt;
    repaired = failure &&
               std::erase_if(failures_, [&](const Active& active) { return active.failure == *failure; }) > 0;
    if (!repaired) return;
    live_->restore(*failure);
    announce(*failure, "Mended " + describe_failure(*ted_, *failure) + " in the lab");
  });
  return repaired;
}

void DemoLab::announce(Failure failure, const std::string& summary) {
  Network lab = ted_->network();
  for (Node& node : lab.nodes) node.up = true;
  for (Link& link : lab.links) link.up = true;
  for (const Active& active : failures_) {
    if (active.announced) apply_failure(*ted_, active.failure, lab);
  }
  server_.controller().submit([ted = ted_, failure, lab = std::move(lab), summary](Draft& draft) {
    Network network = draft.network();
    copy_state(*ted, failure, lab, network);
    draft.set_network(std::move(network));
    draft.note({.kind = "demo", .subject = subject_name(*ted, failure), .summary = summary});
  });
}

}  // namespace byway::lab
