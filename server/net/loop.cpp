// The loop's thread, and its timers.

#include "server/net/socket.hpp"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>

#include "server/log.hpp"

namespace byway::net {
namespace {

constexpr std::size_t kLongestThreadName = 15;
/// How long a loop that is stopping lets closed streams finish writing.
constexpr std::chrono::seconds kLastFlushTime{1};

/// Takes `work` up again after each exception that leaves it.
void run_despite_errors(const std::string& loop_name, const std::function<void()>& work) {
  for (;;) {
    try {
      return work();
    } catch (const std::exception& error) {
      logging::error("{}: {}", loop_name, error.what());
    }
  }
}

}  // namespace

bool Loop::State::try_post(std::function<void()> job) {
  const std::scoped_lock lock(mutex);
  if (!stopping) asio::post(io, std::move(job));
  return !stopping;
}

void Loop::State::run() {
  pthread_setname_np(pthread_self(), name.substr(0, kLongestThreadName).c_str());
  const auto busy = asio::make_work_guard(io);
  run_despite_errors(name, [this] { io.run(); });
  io.restart();
  const auto deadline = Clock::now() + kLastFlushTime;
  run_despite_errors(name, [&] {
    while (flushing > 0 && Clock::now() < deadline) io.run_one_until(deadline);
  });
}

Loop::Loop(std::string name) : state_(std::make_unique<State>()) {
  state_->name = std::move(name);
  std::packaged_task<void()> task([state = state_.get()] { state->run(); });
  state_->ended = task.get_future();
  state_->thread = std::thread(std::move(task));
}

Loop::~Loop() {
  stop();
}

void Loop::post(std::function<void()> job) {
  state_->try_post(std::move(job));
}

void Loop::call(const std::function<void()>& job) {
  if (state_->io.get_executor().running_in_this_thread()) return job();
  const auto task = std::make_shared<std::packaged_task<void()>>(job);
  auto result = task->get_future();
  if (state_->try_post([task] { (*task)(); })) return result.get();
  state_->ended.wait();
  const std::scoped_lock lock(state_->after_stop);
  job();
}

void Loop::stop() {
  {
    const std::scoped_lock lock(state_->mutex);
    if (std::exchange(state_->stopping, true)) return;
    asio::post(state_->io, std::function<void()>([this] { state_->io.stop(); }));
  }
  state_->thread.join();
}

struct Timer::State {
  explicit State(asio::io_context& io) : timer(io) {}
  asio::steady_timer timer;
  std::function<void()> job;
  /// Asio cannot cancel a wait that has already ended, so each wait checks that it is the latest.
  std::uint64_t generation = 0;
};

Timer::Timer(Loop& loop) : state_(std::make_shared<State>(loop.state().io)) {}

Timer::~Timer() = default;

void Timer::at(Clock::time_point when, std::function<void()> job) {
  state_->job = std::move(job);
  state_->timer.expires_at(when);
  state_->timer.async_wait([weak = std::weak_ptr(state_), generation = ++state_->generation](ErrorCode) {
    const auto state = weak.lock();
    if (state && state->generation == generation) std::exchange(state->job, nullptr)();
  });
}

void Timer::cancel() {
  ++state_->generation;
  state_->job = nullptr;
}

bool Timer::pending() const {
  return state_->job != nullptr;
}

}  // namespace byway::net
