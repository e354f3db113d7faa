#pragma once

// The codes of a NOTIFICATION that we send or explain (RFC 4271 section 4.5, RFC 4486, RFC 5492, RFC 6608).

#include "topology/bgp/message.hpp"

namespace byway::bgp::fault {

struct Code {
  std::uint8_t code = 0;
  std::uint8_t subcode = 0;

  Notification with(Bytes data = {}) const { return {code, subcode, std::move(data)}; }
  bool is_in(const Notification& notification) const {
    return notification.code == code && notification.subcode == subcode;
  }
};

inline constexpr Code kNotSynchronised{1, 1};
inline constexpr Code kBadLength{1, 2};
inline constexpr Code kBadType{1, 3};
inline constexpr Code kBadOpen{2, 0};
inline constexpr Code kUnsupportedVersion{2, 1};
inline constexpr Code kBadPeerAs{2, 2};
inline constexpr Code kBadIdentifier{2, 3};
inline constexpr Code kUnsupportedParameter{2, 4};
inline constexpr Code kBadHoldTime{2, 6};
inline constexpr Code kUnsupportedCapability{2, 7};
inline constexpr Code kMalformedAttributes{3, 1};
inline constexpr Code kOptionalAttribute{3, 9};
inline constexpr Code kHoldTimerExpired{4, 0};
inline constexpr Code kUnexpectedInOpenSent{5, 1};
inline constexpr Code kUnexpectedInOpenConfirm{5, 2};
inline constexpr Code kUnexpectedInEstablished{5, 3};
inline constexpr Code kAdministrativeShutdown{6, 2};
inline constexpr Code kAdministrativeReset{6, 4};

}  // namespace byway::bgp::fault
