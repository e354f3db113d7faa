#include "server/pce/service.hpp"

#include "server/log.hpp"
#include "server/pce/status_json.hpp"
#include "server/server.hpp"

namespace byway::pce {
namespace {

using namespace std::chrono_literals;

/// Tunnels brought up to date before the next message gets its turn.
constexpr std::size_t kSlice = 500;
constexpr std::size_t kMaxNamesInEvent = 100;
constexpr auto kEventDelay = 100ms;
/// History alone is not worth a transaction of its own each time.
constexpr auto kHistoryDelay = 250ms;
constexpr auto kStoreRetry = 2s;

bool has_lsps_of_routers(const Snapshot& snapshot) {
  bool found = false;
  snapshot.lsps.for_each(
      [&](const std::string& /*name*/, const LspEntry& entry) { found = found || entry.owner == kOwner; });
  return found;
}

}  // namespace

Service::Service(Server& server)
    : server_(server),
      settings_(read_pce_settings(server.settings())),
      status_(std::make_shared<PceStatus>()) {
  server.metrics().on_scrape([this] { refresh_metrics(); });
}

Service::~Service() {
  Service::stop();
}

void Service::restore(Draft& /*draft*/) {
  saved_ = read_saved(server_.controller());
  saved_.paused = saved_.paused || settings_.paused;
}

void Service::start() {
  loop_.call([this] {
    if (!snapshot_) snapshot_ = server_.controller().snapshot();
    if (settings_.listen.endpoint) {
      const auto post = [this](auto event) {
        loop_.post([this, event = std::move(event)]() mutable {
          if (stopping_) return;
          event();
          run_soon();
        });
      };
      Sessions::Handlers handlers{
          .up =
              [=, this](SessionId id, PeerInfo peer) {
                post([this, id, peer = std::move(peer)] { pce().session_up(id, peer, clock_now()); });
              },
          .received =
              [=, this](SessionId id, std::vector<pcep::Message> messages, std::size_t weight) {
                post([this, id, weight, messages = std::move(messages)] {
                  sessions_->digested(weight);
                  for (const pcep::Message& message : messages) pce().receive(id, message, clock_now());
                });
              },
          .down =
              [=, this](SessionId id, const std::string& why) {
                post([this, id, why] { pce().session_down(id, why, clock_now()); });
              }};
      sessions_ = std::make_unique<Sessions>(settings_.listen, server_.metrics(), std::move(handlers));
      logging::info("PCEP listens on {}", sessions_->endpoint().to_string());
    }
    if (sessions_ || saved_.paused || has_lsps_of_routers(*snapshot_)) run();
  });
}

void Service::stop() {
  loop_.call([this] { stopping_ = true; });
  if (sessions_) sessions_->stop();
  loop_.call([this] {
    for (net::Timer* timer : {&run_timer_, &store_timer_, &retry_timer_, &event_timer_}) timer->cancel();
  });
  loop_.stop();
}

void Service::committed(const Commit& commit) {
  loop_.post([this, commit] {
    snapshot_ = commit.after;
    if (!pce_) return;
    pce_->committed(commit, clock_now());
    run_soon();
  });
}

void Service::describe_summary(const Snapshot& /*snapshot*/, JsonObject& summary) const {
  summary.add("pcep", totals_json(*status(), endpoint()));
}

void Service::describe_lsp(const Snapshot& /*snapshot*/, const LspEntry& entry, JsonObject& lsp) const {
  const auto shown = status();
  if (const TunnelStatus* status = shown->tunnels.find(entry.request->name))
    lsp.add("observed", tunnel_json(*status));
}

std::optional<net::Endpoint> Service::endpoint() const {
  return sessions_ ? std::optional(sessions_->endpoint()) : std::nullopt;
}

std::shared_ptr<const PceStatus> Service::status() const {
  const std::scoped_lock lock(status_mutex_);
  return status_;
}

void Service::set_paused(bool paused) {
  const std::scoped_lock lock(pause_mutex_);
  const auto take_effect = [&] {
    pce().set_paused(paused);
    run();
  };
  if (paused) loop_.call(take_effect);
  server_.controller().apply([paused](Draft& draft) { save_pause(draft, paused); });
  if (!paused) loop_.call(take_effect);
}

bool Service::post_report(const std::string& name, const PostedReport& report) {
  bool taken = false;
  loop_.call([&] {
    taken = pce().post_report(name, report);
    pce().step_lsp(name, clock_now());
    run();
  });
  return taken;
}

void Service::retry(const std::string& name) {
  loop_.call([&] {
    pce().retry(name);
    run();
  });
}

Pce& Service::pce() {
  if (!pce_)
    pce_ = std::make_unique<Pce>(settings_.options, server_.controller().planning(), std::move(saved_),
                                 snapshot_, clock_now());
  return *pce_;
}

void Service::run_soon() {
  if (std::exchange(run_posted_, true)) return;
  loop_.post([this] {
    run_posted_ = false;
    run();
  });
}

void Service::run() {
  if (stopping_) return;
  const Time now = clock_now();
  const Time next = pce().step(now, kSlice);
  if (next <= now) {
    run_soon();
  } else if (next != kNever) {
    run_timer_.at(time_point_of(next), [this] { run(); });
  }
  publish();
  const Changes* changes = pce().ready_changes();
  if (changes != nullptr && !changes->only_history()) {
    store_changes();
  } else if (changes != nullptr && !store_timer_.pending()) {
    store_timer_.after(kHistoryDelay, [this] { store_changes(); });
  }
}

void Service::publish() {
  {
    auto status = std::make_shared<const PceStatus>(pce().status());
    const std::scoped_lock lock(status_mutex_);
    status_.swap(status);
  }
  Actions actions = pce().take_actions();
  if (sessions_) sessions_->perform(std::move(actions.send), std::move(actions.close));
  changed_count_ += actions.changed.size();
  for (std::string& name : actions.changed) {
    if (changed_names_.size() < kMaxNamesInEvent) changed_names_.insert(std::move(name));
  }
  if (changed_count_ > 0 && !event_timer_.pending())
    event_timer_.after(kEventDelay, [this] { announce_changed(); });
}

void Service::store_changes() {
  if (pce().ready_changes() != nullptr) submit(std::make_shared<const Changes>(pce().take_changes()));
}

void Service::submit(const std::shared_ptr<const Changes>& changes) {
  const auto refusals = std::make_shared<Refusals>();
  const auto done = [this, changes, refusals](const Outcome& outcome) {
    loop_.post([this, changes, refusals, failed = outcome.error != nullptr] {
      if (stopping_) return;
      if (failed) {
        logging::error("PCEP: what routers reported cannot be stored; trying again");
        return retry_timer_.after(kStoreRetry, [this, changes] { submit(changes); });
      }
      pce().changes_stored(*changes, *refusals);
      run_soon();
    });
  };
  server_.controller().submit([changes, refusals](Draft& draft) { *refusals = changes->apply(draft); }, done);
}

void Service::announce_changed() {
  server_.events().publish(
      "observed", {{"count", std::exchange(changed_count_, 0)}, {"lsps", std::exchange(changed_names_, {})}});
}

void Service::refresh_metrics() {
  const std::scoped_lock lock(metrics_mutex_);
  Metrics& metrics = server_.metrics();
  const auto shown = status();
  const auto show = [&](const auto& tally, const std::string& name, const std::string& help) {
    tally.for_each([&](const std::string& state, std::int64_t count) {
      metrics.gauge(name, help, {{"state", state}}).Set(static_cast<double>(count));
    });
  };
  show(shown->tunnel_states, "byway_observed_lsps", "LSPs and bypasses, as routers report them");
  show(shown->backup_states, "byway_observed_backups", "Backups, as routers report them");
  show(shown->deliveries, "byway_pcep_deliveries", "LSPs and bypasses, by how far their plan has got");
  metrics.gauge("byway_pcep_sessions", "PCEP sessions that are up")
      .Set(static_cast<double>(shown->open_sessions));
  metrics.gauge("byway_pcep_paused", "1 while updates and initiations are paused").Set(shown->paused ? 1 : 0);
  shown->statistics.for_each([&](const std::string& event, std::int64_t count) {
    auto& counter = metrics.counter("byway_pcep_events_total", "What the PCE has sent, met and caused",
                                    {{"event", event}});
    counter.Increment(static_cast<double>(count) - counter.Value());
  });
}

}  // namespace byway::pce
