#pragma once

#include <cstddef>
#include <cstdint>

#include "base/enum_names.hpp"

namespace byway::rsvp {

/// The version of draft-decnodder-mpls-ero-rro-fastreroute. Their BEROs cannot be told apart on the wire.
enum class Dialect : std::uint8_t { draft02, draft00 };
constexpr auto enum_names(Dialect /*tag*/) {
  return names("02", "00");
}

/// What the drafts leave open. Every class must be 192 or above, so that other routers pass it on.
struct CodePoints {
  Dialect dialect = Dialect::draft02;
  std::uint8_t bero = 248;
  std::uint8_t brro = 249;
  std::uint8_t mp_notify = 244;
  std::uint8_t mp_notify_ack = 245;
  std::uint8_t frr_switch = 246;
  std::uint8_t frr_switch_ack = 247;
  bool operator==(const CodePoints&) const = default;
};

// Lengths are multiples of 4, in 16 bits for an object and 8 for a subobject.
inline constexpr std::size_t kObjectHeaderSize = 4;
inline constexpr std::size_t kMaxObjectSize = 65532;
inline constexpr std::size_t kMaxSubobjectSize = 252;

}  // namespace byway::rsvp
