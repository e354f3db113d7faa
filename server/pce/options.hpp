#pragma once

#include "signaling/feedback/tracker.hpp"
#include "signaling/pcep/session.hpp"
#include "signaling/pcep/vendor.hpp"

namespace byway::pce {

using pcep::kNever;
using pcep::Time;

/// The owner of the LSPs that routers made, in the controller.
inline constexpr std::string_view kOwner = "pcep";

struct Options {
  pcep::VendorFormat format;
  std::size_t bero_limit = rsvp::kMaxObjectSize;
  /// For routers that understand the BERO and name no method. Absent: the planner's default.
  std::optional<Method> method;
  /// Bypasses reserve their size, not zero.
  bool bypass_bandwidth = false;
  /// How long a router's LSPs outlast its session.
  Time state_timeout = std::chrono::minutes(2);

  /// The least time between updates on one session, and of one LSP.
  Time session_gap = std::chrono::milliseconds(10);
  Time lsp_gap = std::chrono::seconds(1);
  /// How long a router has to answer an update, and a PLR to set up a bypass. Retries wait as long, doubled
  /// each time.
  Time answer_wait = std::chrono::seconds(10);
  unsigned max_attempts = 3;
  /// How long a bypass stays once the plan has dropped it, so that LSPs can move off it.
  Time bypass_linger = std::chrono::seconds(30);
  std::size_t max_session_lsps = 100'000;
  /// For what routers report and ask. Those at one address may take half.
  std::size_t max_memory = std::size_t{8} << 30;

  feedback::Policy feedback;
};

}  // namespace byway::pce
