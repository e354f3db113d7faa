#pragma once

#include <chrono>
#include <string>

#include "solver/options.hpp"

namespace byway {

/// A bar on stderr, if that is a terminal, once the work has taken a second.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  /// Empty if there is no terminal to show it on. `prefix` goes before each stage's name.
  Progress callback(std::string prefix = {});
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  void show(const std::string& stage, std::size_t done, std::size_t total);

  Clock::time_point next_drawing_ = Clock::now() + std::chrono::seconds(1);
  bool is_shown_ = false;
};

}  // namespace byway
