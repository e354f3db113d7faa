#include "server/controller.hpp"

#include <sys/resource.h>

#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>

#include "server/error_text.hpp"
#include "server/log.hpp"
#include "server/metrics.hpp"
#include "server/store/store.hpp"
#include "server/transaction.hpp"
#include "server/wall_clock.hpp"

namespace byway {
namespace {

using SteadyClock = std::chrono::steady_clock;

constexpr std::size_t kMostWaitingChanges = 200'000;
/// A reoptimisation that nobody waits for gives way to changes, but not for ever.
constexpr unsigned kMostInterruptions = 5;
constexpr std::chrono::milliseconds kUninterruptedTime{200};
/// After a reoptimisation that did not finish, even with no hold time: a failing store needs a pause.
constexpr std::chrono::milliseconds kLeastRetryTime{1000};
constexpr int kSolverNiceness = 5;

struct Interrupted : std::exception {};

double seconds_since(SteadyClock::time_point start) {
  return std::chrono::duration<double>(SteadyClock::now() - start).count();
}

std::exception_ptr stopping_error() {
  return std::make_exception_ptr(Unavailable("the server is stopping"));
}

/// One listener's fault must not keep the news from the others.
template <typename Listener, typename News>
void tell(const Listener& listener, const News& news) {
  try {
    listener(news);
  } catch (const std::exception& error) {
    logging::error("after a commit: {}", error.what());
  }
}

}  // namespace

class Controller::Worker {
 public:
  struct Submission {
    Change change;
    std::function<void(const Outcome&)> done;
    std::exception_ptr error;
  };

  Worker(ControllerOptions given, Metrics& metrics)
      : options(std::move(given)),
        plan_seconds_(metrics.seconds("byway_replan_seconds", "Time to plan one burst of changes")),
        store_seconds_(metrics.seconds("byway_store_seconds", "Time to store one transaction")),
        stored_(metrics.counter("byway_changes_total", "Changes submitted", {{"result", "stored"}})),
        refused_(metrics.counter("byway_changes_total", "Changes submitted", {{"result", "refused"}})),
        failed_(metrics.counter("byway_changes_total", "Changes submitted", {{"result", "failed"}})),
        waiting_(metrics.gauge("byway_changes_waiting", "Changes that wait for the controller")) {}

  void start() {
    store.emplace(options.database, options.retention);
    const std::scoped_lock lock(mutex_);
    current_ = restored_under(options.planning, *store->take_state());
    running_ = true;
    thread_ = std::thread([this] { run(); });
  }

  void stop() {
    {
      const std::scoped_lock lock(mutex_);
      running_ = false;
    }
    wake_.notify_all();
    if (thread_.joinable()) thread_.join();
  }

  SnapshotRef snapshot() const {
    const std::scoped_lock lock(mutex_);
    return current_;
  }

  void submit(Submission submission) {
    {
      const std::scoped_lock lock(mutex_);
      if (running_ && queue_.size() < kMostWaitingChanges) {
        queue_.push_back(std::move(submission));
        waiting_.Increment();
        return wake_.notify_all();
      }
    }
    submission.error =
        running_ ? std::make_exception_ptr(Unavailable("too many changes wait")) : stopping_error();
    answer(submission);
  }

  /// Zero if the caller is to reoptimise now. Else the timer will, after that long.
  std::chrono::milliseconds claim_reoptimisation() {
    const std::scoped_lock lock(mutex_);
    const auto now = SteadyClock::now();
    if (now >= held_until_) {
      held_until_ = now + options.hold_time;
      return {};
    }
    reoptimise_at_ = held_until_;
    wake_.notify_all();
    return std::chrono::ceil<std::chrono::milliseconds>(held_until_ - now);
  }

  const ControllerOptions options;
  std::vector<Extension*> extensions;
  std::vector<std::function<void(const Commit&)>> subscribers;
  std::optional<Store> store;

 private:
  void run() {
    pthread_setname_np(pthread_self(), "controller");
    // On Linux this is for one thread and those that it starts: reads and keepalives go before a solve.
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + kSolverNiceness);
    std::vector<Submission> burst;
    while (wait_for_work(burst)) {
      process(burst);
      for (const Submission& submission : burst) answer(submission);
      burst.clear();
    }
    for (Submission& submission : burst) {
      submission.error = stopping_error();
      answer(submission);
    }
  }

  /// Takes every waiting change; none means that a reoptimisation is due. False on stopping.
  bool wait_for_work(std::vector<Submission>& burst) {
    std::unique_lock lock(mutex_);
    while (running_ && queue_.empty() && !reoptimisation_due()) {
      if (reoptimise_at_) {
        wake_.wait_until(lock, SteadyClock::time_point(*reoptimise_at_));
      } else {
        wake_.wait(lock);
      }
    }
    // A steady stream of changes must not put it off for ever.
    const bool timer_turn = running_ && reoptimisation_due() && !timer_had_last_turn_;
    timer_had_last_turn_ = timer_turn;
    if (!timer_turn) {
      burst.swap(queue_);
      waiting_.Set(0);
    }
    return running_;
  }

  bool reoptimisation_due() const { return reoptimise_at_ && SteadyClock::now() >= *reoptimise_at_; }

  void process(std::vector<Submission>& burst) {
    Transaction transaction(snapshot());
    if (burst.empty()) transaction.apply([](Draft& draft) { draft.reoptimise(); });
    std::size_t accepted = 0;
    for (Submission& submission : burst) {
      try {
        transaction.apply(submission.change);
        ++accepted;
      } catch (const std::exception&) {
        submission.error = std::current_exception();
        refused_.Increment();
      }
    }
    if (!burst.empty() && accepted == 0) return;

    bool finished = false;
    try {
      commit(transaction, burst.empty() && interruptions_ < kMostInterruptions);
      stored_.Increment(static_cast<double>(accepted));
      finished = true;
    } catch (const Interrupted&) {
      ++interruptions_;
    } catch (const std::exception& error) {
      if (running_) logging::error("a change was not made: {}", error.what());
      failed_.Increment(static_cast<double>(accepted));
      for (Submission& submission : burst) {
        if (!submission.error) submission.error = std::current_exception();
      }
    }
    schedule_reoptimisation(transaction.reoptimises(), finished);
  }

  void commit(Transaction& transaction, bool may_give_way) {
    const auto began = SteadyClock::now();
    PlanOptions planning = options.planning;
    planning.progress = [&](std::string_view stage, std::size_t done, std::size_t total) {
      if (options.planning.progress) options.planning.progress(stage, done, total);
      if (!running_) std::rethrow_exception(stopping_error());
      if (may_give_way && SteadyClock::now() > began + kUninterruptedTime) {
        const std::scoped_lock lock(mutex_);
        if (!queue_.empty()) throw Interrupted();
      }
    };
    Difference difference = transaction.finish(extensions, std::move(planning));
    const Commit& done = difference.commit;
    if (done.after->version != done.before->version) plan_seconds_.Observe(seconds_since(began));

    const auto planned = SteadyClock::now();
    store->write(difference, unix_ms_now());
    store_seconds_.Observe(seconds_since(planned));
    {
      const std::scoped_lock lock(mutex_);
      current_ = done.after;
    }
    for (const auto& subscriber : subscribers) tell(subscriber, done);
  }

  void schedule_reoptimisation(bool attempted, bool finished) {
    const std::scoped_lock lock(mutex_);
    const auto next =
        SteadyClock::now() + (finished ? options.hold_time : std::max(options.hold_time, kLeastRetryTime));
    if (attempted) {
      held_until_ = SteadyClock::now() + options.hold_time;
      reoptimise_at_ = finished ? std::nullopt : std::optional(next);
      if (finished) interruptions_ = 0;
    }
    if (options.reoptimise_on_timer && current_->improvable && !reoptimise_at_) reoptimise_at_ = next;
  }

  void answer(const Submission& submission) const {
    if (submission.done) return tell(submission.done, Outcome{submission.error, snapshot()});
    if (submission.error && running_)
      logging::warning("a change was dropped: {}", error_text(submission.error));
  }

  prometheus::Histogram& plan_seconds_;
  prometheus::Histogram& store_seconds_;
  prometheus::Counter& stored_;
  prometheus::Counter& refused_;
  prometheus::Counter& failed_;
  prometheus::Gauge& waiting_;

  mutable std::mutex mutex_;
  std::condition_variable wake_;
  std::atomic<bool> running_ = false;
  SnapshotRef current_;
  std::vector<Submission> queue_;
  std::optional<SteadyClock::time_point> reoptimise_at_;
  SteadyClock::time_point held_until_;

  // Only for the thread.
  unsigned interruptions_ = 0;
  bool timer_had_last_turn_ = false;
  std::thread thread_;
};

Controller::Controller(ControllerOptions options, Metrics& metrics)
    : worker_(std::make_unique<Worker>(std::move(options), metrics)) {}

Controller::~Controller() {
  worker_->stop();
}

void Controller::attach(Extension& extension) {
  worker_->extensions.push_back(&extension);
  subscribe([&extension](const Commit& commit) { extension.committed(commit); });
}

void Controller::subscribe(std::function<void(const Commit&)> subscriber) {
  worker_->subscribers.push_back(std::move(subscriber));
}

void Controller::start() {
  worker_->start();
}

void Controller::stop() {
  worker_->stop();
}

SnapshotRef Controller::snapshot() const {
  return worker_->snapshot();
}

const PlanOptions& Controller::planning() const {
  return worker_->options.planning;
}

const ControllerOptions& Controller::options() const {
  return worker_->options;
}

void Controller::submit(Change change, std::function<void(const Outcome&)> done) {
  worker_->submit({std::move(change), std::move(done)});
}

SnapshotRef Controller::apply(Change change) {
  const auto promise = std::make_shared<std::promise<Outcome>>();
  auto answered = promise->get_future();
  submit(std::move(change), [promise](const Outcome& outcome) { promise->set_value(outcome); });
  const Outcome outcome = answered.get();
  if (outcome.error) std::rethrow_exception(outcome.error);
  return outcome.snapshot;
}

std::chrono::milliseconds Controller::request_reoptimisation() {
  const auto delay = worker_->claim_reoptimisation();
  if (delay.count() == 0) apply([](Draft& draft) { draft.reoptimise(); });
  return delay;
}

void Controller::read_records(
    const std::string& table,
    const std::function<void(std::string_view key, std::string_view value)>& visit) const {
  worker_->store.value().read_records(table, visit);
}

std::vector<HistoryEntry> Controller::history(const HistoryQuery& query) const {
  return worker_->store.value().history(query);
}

void Controller::back_up(const std::string& path) const {
  worker_->store.value().back_up(path);
}

}  // namespace byway
