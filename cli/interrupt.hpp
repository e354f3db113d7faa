#pragma once

// For commands that poll: SIGINT and SIGTERM end their loop, and not the process.

#include <csignal>
#include <initializer_list>

namespace byway::cli {

inline volatile std::sig_atomic_t interrupted = 0;

inline void catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int /*signal*/) { interrupted = 1; });
}

}  // namespace byway::cli
