#include "report/text/progress_bar.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "report/text/terminal.hpp"

namespace byway {

Progress ProgressBar::callback(std::string prefix) {
  if (!is_capable_terminal(STDERR_FILENO)) return {};
  return [this, prefix = std::move(prefix)](std::string_view stage, std::size_t done, std::size_t total) {
    if (Clock::now() >= next_drawing_) show(prefix + std::string(stage), done, total);
  };
}

void ProgressBar::show(const std::string& stage, std::size_t done, std::size_t total) {
  constexpr std::size_t kWidth = 30;
  const std::size_t percent = total == 0 ? 0 : std::min(done, total) * 100 / total;
  std::string line =
      fmt::format("[{:<{}}] {:3}%  {}", std::string(percent * kWidth / 100, '#'), kWidth, percent, stage);
  // A line that wraps cannot be drawn over.
  if (winsize size{}; ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    line.resize(std::min<std::size_t>(line.size(), size.ws_col - 1U));
  }
  std::cerr << '\r' + line + "\033[K";
  is_shown_ = true;
  next_drawing_ = Clock::now() + std::chrono::milliseconds(100);
}

void ProgressBar::clear() {
  if (is_shown_) std::cerr << "\r\033[K";
  is_shown_ = false;
}

}  // namespace byway
