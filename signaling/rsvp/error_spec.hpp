#pragma once

#include <cstdint>
#include <string>

#include "base/address.hpp"

namespace byway::rsvp {

struct ErrorKind {
  std::uint8_t code = 0;
  std::uint16_t value = 0;
  bool operator==(const ErrorKind&) const = default;
};

/// RFC 2205 appendix B, RFC 2750 and RFC 3209 section 4.5.
namespace errors {
inline constexpr ErrorKind kNoBandwidth{1, 2};
inline constexpr ErrorKind kPreempted{2, 5};
inline constexpr ErrorKind kNoPath{3, 0};
inline constexpr ErrorKind kNoSender{4, 0};
/// The value of these two is the object's class and C-Type.
inline constexpr std::uint8_t kUnknownClass = 13;
inline constexpr std::uint8_t kUnknownCType = 14;
inline constexpr ErrorKind kOutOfState{23, 0};
inline constexpr ErrorKind kBadEro{24, 1};
inline constexpr ErrorKind kBadStrictNode{24, 2};
inline constexpr ErrorKind kBadLooseNode{24, 3};
inline constexpr ErrorKind kBadInitialSubobject{24, 4};
inline constexpr ErrorKind kNoRoute{24, 5};
inline constexpr ErrorKind kBadLabel{24, 6};
inline constexpr ErrorKind kRoutingLoop{24, 7};
inline constexpr ErrorKind kNoLabel{24, 9};
inline constexpr ErrorKind kRroTooLarge{25, 1};
inline constexpr ErrorKind kRroNotification{25, 2};
inline constexpr ErrorKind kLocallyRepaired{25, 3};
}  // namespace errors

struct ErrorSpec {
  IpAddress node;
  std::uint8_t flags = 0;
  std::uint8_t code = 0;
  std::uint16_t value = 0;

  ErrorKind kind() const { return {code, value}; }
  /// It informs, and nothing has failed.
  bool is_notice() const { return code == errors::kLocallyRepaired.code; }
  bool operator==(const ErrorSpec&) const = default;
};

/// Such as "routing problem: bad strict node (24/2)".
std::string error_meaning(const ErrorSpec& error);

}  // namespace byway::rsvp
