#pragma once

// What the routes work out from a plan. Each result is kept until the plan changes, so that many readers
// cost what one does.

#include <atomic>
#include <mutex>
#include <semaphore>

#include "api/views/usage.hpp"
#include "server/server.hpp"
#include "signaling/rsvp/bero.hpp"
#include "solver/analysis/resilience.hpp"
#include "solver/analysis/summary.hpp"
#include "topology/formats/lsp_check.hpp"

namespace byway::api {

/// The last value that was made. It does not keep that value's source alive, as a plan is large and the next
/// reader may never come: a value that refers to its source is of use only to one who holds that.
template <typename Source, typename Value>
class Memo {
 public:
  template <typename Make>
  std::shared_ptr<const Value> get(const std::shared_ptr<const Source>& source, const Make& make) {
    const std::scoped_lock lock(mutex_);
    if (!held_ || held_->source.lock() != source) {
      held_.reset();
      held_.reset(new Held{source, make()});
    }
    return {held_, &held_->value};
  }

 private:
  struct Held {
    std::weak_ptr<const Source> source;
    Value value;
  };
  std::mutex mutex_;
  std::shared_ptr<const Held> held_;
};

class Insights : public Extension {
 public:
  explicit Insights(Server& owner);
  void stop() override { stopping_ = true; }

  SnapshotRef snapshot() const { return server.controller().snapshot(); }
  /// The server's planning options. A solve with them ends when the server stops.
  PlanOptions options() const;
  /// Runs a long computation, when no more than one other is running.
  void run_heavy(const std::function<void()>& job);

  std::shared_ptr<const LspChecker> checker(const Snapshot& snapshot);
  std::shared_ptr<const PlanSummary> summary(const Snapshot& snapshot);
  /// It replays every failure.
  std::shared_ptr<const Resilience> resilience(const Snapshot& snapshot);
  /// The `summary` of the plan's JSON.
  JsonObject summary_json(const Snapshot& snapshot);
  std::shared_ptr<const Usage> usage(const Snapshot& snapshot);
  /// The plan against what routers would do alone.
  std::shared_ptr<const JsonObject> comparison(const Snapshot& snapshot);

  Server& server;
  const rsvp::BeroOptions bero;

 private:
  std::atomic<bool> stopping_ = false;
  std::counting_semaphore<2> heavy_jobs_{2};
  std::mutex usage_mutex_;
  std::shared_ptr<const Usage> usage_;
  Memo<Ted, LspChecker> checker_;
  Memo<Plan, PlanSummary> summary_;
  Memo<Plan, Resilience> resilience_;
  Memo<Plan, JsonObject> comparison_;
};

}  // namespace byway::api
