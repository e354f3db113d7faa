#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace byway {

/// A fixed number of worker threads (oneTBB, which this keeps out of other files).
class Workers {
 public:
  /// 0: as many as there are cores. There are never more than that.
  explicit Workers(unsigned threads);
  ~Workers();

  std::size_t size() const { return size_; }

  /// Calls `job(item, worker)` for every item below `count`, in any order. `worker` is below size(), and
  /// no two calls at one time have the same. An exception stops the rest and is thrown again here.
  void for_each(std::size_t count, const std::function<void(std::size_t item, std::size_t worker)>& job);

 private:
  struct Arena;
  std::size_t size_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace byway
