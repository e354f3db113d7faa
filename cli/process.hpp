#pragma once

// What a process that runs the server needs of the system: signals, descriptors and heaps.

namespace byway::cli {

/// Before any thread starts. SIGTERM and SIGINT then end the process at once, as during a long first plan,
/// which the store is safe against.
void prepare_process();
/// The next of those signals only ends wait_for_stop_signal(). A second one still ends the process.
void stop_gracefully_from_now();
void wait_for_stop_signal();

}  // namespace byway::cli
