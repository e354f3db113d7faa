#include "cli/process.hpp"

#include <malloc.h>
#include <semaphore.h>
#include <sys/resource.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "server/log.hpp"

namespace byway::cli {
namespace {

sem_t stop_signalled;
std::atomic<bool> stop_awaited = false;

void on_stop_signal(int /*number*/) {
  if (!stop_awaited.exchange(false)) _exit(0);
  sem_post(&stop_signalled);
}

}  // namespace

void prepare_process() {
  sem_init(&stop_signalled, 0, 0);
  std::signal(SIGTERM, on_stop_signal);
  std::signal(SIGINT, on_stop_signal);
  // A closed socket and a file at its size limit are errors to handle, not reasons to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // The usual 1,024 descriptors are fewer than a large network has head-ends.
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
#ifdef M_ARENA_MAX
  // glibc would give threads up to eight heaps for each core, and each keeps the most that it ever held, so
  // that memory creeps up for a long time.
  if (std::getenv("MALLOC_ARENA_MAX") == nullptr)
    mallopt(M_ARENA_MAX, static_cast<int>(std::thread::hardware_concurrency()));
#endif
}

void stop_gracefully_from_now() {
  stop_awaited = true;
}

void wait_for_stop_signal() {
  while (sem_wait(&stop_signalled) != 0) {
  }
  logging::info("stopping");
}

}  // namespace byway::cli
