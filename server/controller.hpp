#pragma once

// The owner of the live state. Changes queue up from any thread. Its own thread takes all that wait, plans
// what they touch, stores the difference in one transaction, and only then shows and acknowledges it.

#include <chrono>
#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "server/extension.hpp"
#include "server/store/history_query.hpp"
#include "solver/options.hpp"

namespace byway {

class Metrics;

struct ControllerOptions {
  /// Empty: the state is kept in memory only.
  std::string database;
  PlanOptions planning;
  /// Backups are reoptimised at most once in this time.
  std::chrono::milliseconds hold_time = std::chrono::seconds(30);
  /// Whether that happens by itself after a change, and not only on request.
  bool reoptimise_on_timer = true;
  HistoryRetention retention;
};

/// Edits the draft, on the controller's thread. If it throws, what it did is undone, and the other changes of
/// its burst go on.
using Change = std::function<void(Draft&)>;

struct Outcome {
  /// What the change threw, or why it could not be stored (a StoreError). Nothing of it was kept then.
  std::exception_ptr error;
  /// The state that includes the change; after an error, the state as it is.
  SnapshotRef snapshot;
};

/// The controller is stopping, or too many changes wait.
class Unavailable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Controller {
 public:
  Controller(ControllerOptions options, Metrics& metrics);
  ~Controller();

  // Before start().
  /// It must stay until stop().
  void attach(Extension& extension);
  /// As Extension::committed.
  void subscribe(std::function<void(const Commit&)> subscriber);

  /// Opens the store and takes the plan from it. Throws StoreError.
  void start();
  /// Gives up a solve in progress. Changes that are not stored by then fail with Unavailable.
  void stop();

  // From any thread, once started.
  /// Never waits for a solve.
  SnapshotRef snapshot() const;
  const PlanOptions& planning() const;
  const ControllerOptions& options() const;

  /// Changes are made in the order of submission. `done` is called once, after the subscribers, on the
  /// controller's thread (or at once, if it is stopping). Without one, a failure is logged.
  void submit(Change change, std::function<void(const Outcome&)> done = {});
  /// Submits, waits, and throws the error if there is one. Not from the controller's thread.
  SnapshotRef apply(Change change);

  /// Asks for a reoptimisation, and says how long the hold time puts it off. With zero, it is done.
  std::chrono::milliseconds request_reoptimisation();

  /// Each stored record of a table, in the order of the keys.
  void read_records(const std::string& table,
                    const std::function<void(std::string_view key, std::string_view value)>& visit) const;
  /// Newest first.
  std::vector<HistoryEntry> history(const HistoryQuery& query) const;
  /// Copies the database to a new file, while changes go on.
  void back_up(const std::string& path) const;

 private:
  class Worker;
  std::unique_ptr<Worker> worker_;
};

}  // namespace byway
