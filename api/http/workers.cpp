#include "api/http/workers.hpp"

#include <utility>

namespace byway::api {
namespace {

constexpr std::chrono::seconds kWorkerIdleTime{2};

}  // namespace

Workers::~Workers() {
  const std::scoped_lock lock(mutex_);
  ending_ = true;
  wake_.notify_all();
}

void Workers::run(std::function<void()> job) {
  {
    const std::scoped_lock lock(mutex_);
    if (jobs_.size() >= idle_) {
      threads_.remove_if([](const std::future<void>& thread) {
        return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
      });
      threads_.push_back(std::async(std::launch::async, [this] { serve(); }));
      ++idle_;
    }
    jobs_.push_back(std::move(job));
  }
  wake_.notify_one();
}

void Workers::serve() {
  pthread_setname_np(pthread_self(), "http-worker");
  std::unique_lock lock(mutex_);
  for (;; ++idle_) {
    wake_.wait_for(lock, kWorkerIdleTime, [this] { return !jobs_.empty() || ending_; });
    --idle_;
    if (jobs_.empty()) return;
    std::function<void()> job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    std::exchange(job, nullptr)();
    lock.lock();
  }
}

}  // namespace byway::api
