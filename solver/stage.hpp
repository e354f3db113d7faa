#pragma once

#include <atomic>
#include <mutex>

#include "solver/options.hpp"

namespace byway {

/// Counts finished items from any thread, and passes some of the counts on to PlanOptions::progress.
class Stage {
 public:
  Stage(const PlanOptions& options, std::string_view name, std::size_t total)
      : progress_(options.progress), name_(name), total_(total) {}

  void advance() {
    if (!progress_) return;
    const std::size_t done = ++done_;
    if (done % kStep != 0 && done != total_) return;
    const std::scoped_lock lock(mutex_);
    progress_(name_, done_, total_);
  }

 private:
  static constexpr std::size_t kStep = 32;
  const Progress& progress_;
  std::string_view name_;
  std::size_t total_;
  std::atomic<std::size_t> done_ = 0;
  std::mutex mutex_;
};

}  // namespace byway
