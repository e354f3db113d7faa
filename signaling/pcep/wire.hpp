#pragma once

// The code points that the decoder and the encoder share.

#include <cstddef>
#include <cstdint>

namespace byway::pcep::wire {

inline constexpr unsigned kVersion = 1;
/// Of a message, and of an object.
inline constexpr std::size_t kHeaderSize = 4;
inline constexpr std::uint8_t kProcessingFlag = 0x02;

enum class ObjectClass : std::uint8_t {
  open = 1,
  rp = 2,
  no_path = 3,
  end_points = 4,
  bandwidth = 5,
  metric = 6,
  ero = 7,
  rro = 8,
  lspa = 9,
  iro = 10,
  svec = 11,
  notification = 12,
  error = 13,
  load_balancing = 14,
  close = 15,
  xro = 17,
  objective_function = 21,
  lsp = 32,
  srp = 33,
  vendor_information = 34,
};

enum class TlvType : std::uint16_t {
  no_path_vector = 1,
  vendor_information = 7,
  stateful_capability = 16,
  symbolic_name = 17,
  ipv4_identifiers = 18,
  ipv6_identifiers = 19,
  lsp_error = 20,
  rsvp_error = 21,
  speaker = 24,
  setup_type = 28,
  setup_types = 34,
};

inline constexpr std::uint8_t kBandwidthWanted = 1;
inline constexpr std::uint8_t kBandwidthActual = 2;
/// Unassigned; routers send samples of traffic under it.
inline constexpr std::uint8_t kBandwidthMeasured = 5;

inline constexpr std::uint32_t kCanUpdate = 0x01;
inline constexpr std::uint32_t kCanInitiate = 0x04;

inline constexpr std::uint32_t kRpPriority = 0x07;
inline constexpr std::uint32_t kRpReoptimise = 0x08;
inline constexpr std::uint32_t kRpBidirectional = 0x10;
inline constexpr std::uint32_t kRpLoose = 0x20;

inline constexpr std::uint32_t kPceUnavailable = 0x01;
inline constexpr std::uint32_t kUnknownDestination = 0x02;
inline constexpr std::uint32_t kUnknownSource = 0x04;

inline constexpr std::uint32_t kMetricBound = 0x01;
inline constexpr std::uint32_t kMetricWantsValue = 0x02;
inline constexpr std::uint32_t kLocalProtection = 0x01;
inline constexpr std::uint32_t kSrpRemove = 0x01;

inline constexpr unsigned kPlspIdShift = 12;
inline constexpr unsigned kLspStateShift = 4;
inline constexpr std::uint32_t kLspDelegate = 0x01;
inline constexpr std::uint32_t kLspSync = 0x02;
inline constexpr std::uint32_t kLspRemove = 0x04;
inline constexpr std::uint32_t kLspAdministrative = 0x08;
inline constexpr std::uint32_t kLspCreated = 0x80;

inline constexpr std::uint8_t kExcludeBestEffort = 0x80;
inline constexpr std::uint8_t kExcludeIpv4 = 1;
inline constexpr std::uint8_t kExcludeIpv6 = 2;
inline constexpr std::uint8_t kExcludeUnnumbered = 4;
inline constexpr std::uint8_t kExcludeSrlg = 34;

}  // namespace byway::pcep::wire
