#include "solver/parallel.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace byway {

struct Workers::Arena : tbb::task_arena {
  using task_arena::task_arena;
};

Workers::Workers(unsigned threads) : size_(threads) {
  if (threads == 1) return;
  const auto cores = static_cast<std::size_t>(tbb::info::default_concurrency());
  size_ = threads == 0 ? cores : std::min(size_, cores);
}

Workers::~Workers() = default;

void Workers::for_each(std::size_t count, const std::function<void(std::size_t, std::size_t)>& job) {
  if (size_ == 1 || count < 2) {
    for (std::size_t item = 0; item < count; ++item) job(item, 0);
    return;
  }
  // Items differ in cost a thousandfold, so each worker takes the next one as it becomes free.
  std::atomic<std::size_t> next = 0;
  const auto work = [&](std::size_t worker) {
    try {
      for (std::size_t item = next++; item < count; item = next++) job(item, worker);
    } catch (...) {
      next = count;
      throw;
    }
  };
#ifdef BYWAY_THREAD_SANITIZER
  // It cannot see how a oneTBB that was built without it hands work over.
  std::vector<std::future<void>> running;
  for (std::size_t worker = 0; worker < size_; ++worker)
    running.push_back(std::async(std::launch::async, work, worker));
  for (std::future<void>& worker : running) worker.get();
#else
  if (!arena_) arena_ = std::make_unique<Arena>(static_cast<int>(size_));
  arena_->execute([&] { tbb::parallel_for(std::size_t{0}, size_, work); });
#endif
}

}  // namespace byway
