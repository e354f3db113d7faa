#pragma once

// The numbers that the drafts leave open (docs/wire.md).

#include <fmt/core.h>

#include "cli/command.hpp"

namespace byway::cli {

inline void define_class(Options& options, const char* name, const char* object, std::uint8_t& target) {
  // Routers pass on an unknown object only if its class starts with two set bits (RFC 2205 section 3.10).
  constexpr int kFirstForwardedClass = 0b1100'0000;
  options.value(name, "N", target, fmt::format("The RSVP class of {} (default {})", object, target))
      .between(kFirstForwardedClass, UINT8_MAX);
}

inline void define_enterprise(Options& options, std::uint32_t& target) {
  options.value("--enterprise", "N", target,
                fmt::format("The number under which RSVP objects ride in PCEP (default {})", target));
}

}  // namespace byway::cli
