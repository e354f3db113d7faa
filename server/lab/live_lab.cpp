#include "server/lab/live_lab.hpp"

#include <algorithm>

namespace byway::lab {
namespace {

/// Events that are closer together are run as one, and an idle lab still looks at its PCEP timers.
constexpr std::chrono::milliseconds kShortestStep{5};
constexpr std::chrono::seconds kLongestStep{1};

}  // namespace

LiveLab::LiveLab(Lab& lab, const Ted& ted, std::span<const LspRef> lsps, const ClientOptions& options)
    : lab_(lab), origin_(net::Clock::now() - lab.now()) {
  loop_.call([&] {
    for (const NodeId node : ted.nodes()) {
      const auto stirred = [this, node] {
        // The lab looks for new work only at the routers that it has handed out.
        lab_.lsr(node);
        routers_[index_of(node)].client->deliver();
        run_soon();
      };
      lsr::Lsr& router = lab_.lsr(node);
      routers_.push_back(
          {node, &router, std::make_unique<Client>(loop_, router, ted.node(node).name, options, stirred)});
    }
    for (const LspRef& lsp : lsps)
      routers_[index_of(ted.find_node(lsp->from).value())].client->pcc().add_lsp(ted, *lsp);
    for (const Router& router : routers_) {
      if (lab_.is_up(router.node)) router.client->connect();
    }
    run();
  });
}

LiveLab::~LiveLab() {
  loop_.call([this] {
    for (const Router& router : routers_) router.client->disconnect("the lab has ended");
    routers_.clear();
  });
  loop_.stop();
}

void LiveLab::fail(Failure failure) {
  change(failure, &Lab::fail);
}

void LiveLab::restore(Failure failure) {
  change(failure, &Lab::restore);
}

void LiveLab::change(Failure failure, void (Lab::*how)(Failure)) {
  loop_.call([&] {
    run();
    (lab_.*how)(failure);
    if (failure.kind == Failure::Kind::node) {
      const Router& router = routers_[failure.subject];
      lab_.is_up(router.node) ? router.client->connect() : router.client->disconnect("the router has failed");
    }
    last_change_ = pce::clock_now();
    run();
  });
}

LiveLab::Activity LiveLab::activity() {
  Activity activity;
  loop_.call([&] {
    pcep::Time last = last_change_;
    for (const Router& router : routers_) {
      if (!lab_.is_up(router.node)) continue;
      ++activity.routers;
      activity.sessions += router.client->is_up() ? 1 : 0;
      activity.awaits_reply = activity.awaits_reply || router.client->pcc().awaits_reply();
      last = std::max(last, router.client->last_traffic());
    }
    activity.quiet_for = pce::clock_now() - last;
  });
  return activity;
}

void LiveLab::run_soon() {
  if (!std::exchange(run_posted_, true)) timer_.after(kShortestStep, [this] { run(); });
}

void LiveLab::run() {
  run_posted_ = false;
  lab_.run_until(std::chrono::floor<Time>(net::Clock::now() - origin_));
  std::uint64_t changes = 0;
  for (const Router& router : routers_) {
    router.client->flush(router.lsr->take_changed_tunnels());
    changes += router.lsr->changes();
  }
  if (std::exchange(changes_, changes) != changes) last_change_ = pce::clock_now();
  const Time wait = std::clamp<Time>(lab_.next_event() - lab_.now(), kShortestStep, kLongestStep);
  timer_.after(wait, [this] { run(); });
}

}  // namespace byway::lab
