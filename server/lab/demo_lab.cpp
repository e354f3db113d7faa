#include "server/lab/demo_lab.hpp"

#include <algorithm>

#include "server/log.hpp"
#include "server/pce/service.hpp"
#include "server/server.hpp"
#include "solver/analysis/failure_names.hpp"

namespace byway::lab {
namespace {

/// Longer than any IGP takes, so that people can see the backups in use.
constexpr std::chrono::seconds kAnnounceAfter{3};

std::span<const LinkId> links_of(const Ted& ted, Failure failure) {
  if (failure.kind == Failure::Kind::link) return ted.failing_with(id_at<LinkId>(failure.subject));
  return failure.kind == Failure::Kind::srlg ? ted.links_in(failure.subject) : std::span<const LinkId>();
}

template <typename Things>
void set_up(Things& things, const std::map<std::string, bool>& states) {
  for (auto& thing : things) {
    if (const auto found = states.find(thing.name); found != states.end()) thing.up = found->second;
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
  std::map<std::string, bool> nodes;
  std::map<std::string, bool> links;
  for (const LinkId link : links_of(*ted_, failure)) {
    links[ted_->link(link).name] = std::ranges::none_of(failures_, [&](const Active& active) {
      return active.announced && std::ranges::count(links_of(*ted_, active.failure), link) > 0;
    });
  }
  if (failure.kind == Failure::Kind::node) {
    nodes[subject_name(*ted_, failure)] = std::ranges::count(failures_, failure, &Active::failure) == 0;
  }
  server_.controller().submit([nodes, links, summary, subject = subject_name(*ted_, failure)](Draft& draft) {
    Network network = draft.network();
    set_up(network.nodes, nodes);
    set_up(network.links, links);
    draft.set_network(std::move(network));
    draft.note({.kind = "demo", .subject = subject, .summary = summary});
  });
}

}  // namespace byway::lab
