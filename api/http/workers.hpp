#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <list>
#include <mutex>

namespace byway::api {

/// The threads that run handlers. A handler may wait for a plan or for a slow reader, which in a pool of a
/// fixed size would hold up every read. So this one grows to the requests in progress, and shrinks again.
class Workers {
 public:
  /// Waits for the jobs.
  ~Workers();

  /// The job must not throw.
  void run(std::function<void()> job);

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> jobs_;
  std::size_t idle_ = 0;
  bool ending_ = false;
  std::list<std::future<void>> threads_;
};

}  // namespace byway::api
