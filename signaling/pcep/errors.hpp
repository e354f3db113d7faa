#pragma once

// PCEP's error, close and notification codes, and what they mean.

#include <cstdint>
#include <string>

namespace byway::pcep {

/// Error-Type and Error-value (RFC 5440 section 7.15).
struct ErrorCode {
  std::uint8_t type = 0;
  std::uint8_t value = 0;
  bool operator==(const ErrorCode&) const = default;
};

// RFC 5440
inline constexpr ErrorCode kInvalidOpen{1, 1};
inline constexpr ErrorCode kOpenWaitExpired{1, 2};
inline constexpr ErrorCode kNegotiableOpen{1, 4};
inline constexpr ErrorCode kSecondOpenUnacceptable{1, 5};
inline constexpr ErrorCode kProposalUnacceptable{1, 6};
inline constexpr ErrorCode kKeepWaitExpired{1, 7};
inline constexpr ErrorCode kCapabilityNotSupported{2, 0};
inline constexpr ErrorCode kUnknownClass{3, 1};
inline constexpr ErrorCode kUnknownType{3, 2};
inline constexpr ErrorCode kUnsupportedClass{4, 1};
inline constexpr ErrorCode kUnsupportedType{4, 2};
inline constexpr ErrorCode kUnsupportedParameter{4, 4};
inline constexpr ErrorCode kRpMissing{6, 1};
inline constexpr ErrorCode kRroMissing{6, 2};
inline constexpr ErrorCode kEndPointsMissing{6, 3};
inline constexpr ErrorCode kUnknownRequest{8, 0};
inline constexpr ErrorCode kSecondSession{9, 1};
inline constexpr ErrorCode kProcessingFlagClear{10, 1};
// RFC 8231
inline constexpr ErrorCode kLspMissing{6, 8};
inline constexpr ErrorCode kEroMissing{6, 9};
inline constexpr ErrorCode kSrpMissing{6, 10};
inline constexpr ErrorCode kIdentifiersMissing{6, 11};
inline constexpr ErrorCode kNotDelegated{19, 1};
inline constexpr ErrorCode kUnknownPlspId{19, 3};
inline constexpr ErrorCode kReportWithoutCapability{19, 5};
// RFC 8281
inline constexpr ErrorCode kNameMissing{10, 8};
inline constexpr ErrorCode kInitiatedLimitReached{19, 6};
inline constexpr ErrorCode kNonZeroPlspId{19, 8};
inline constexpr ErrorCode kNotInitiated{19, 9};
inline constexpr ErrorCode kNameInUse{23, 1};
inline constexpr ErrorCode kUnacceptableParameters{24, 1};
// RFC 8408
inline constexpr ErrorCode kMalformedObject{10, 11};
inline constexpr ErrorCode kUnsupportedSetupType{21, 1};
// RFC 8253
inline constexpr ErrorCode kLateStartTls{25, 1};
inline constexpr ErrorCode kExpectedStartTls{25, 2};
inline constexpr ErrorCode kTlsUnavailable{25, 4};
inline constexpr ErrorCode kStartTlsWaitExpired{25, 5};

/// RFC 5440 section 7.17.
enum class CloseReason : std::uint8_t {
  unexplained = 1,
  dead_timer = 2,
  malformed_message = 3,
  unknown_requests = 4,
  unknown_messages = 5,
};

/// RFC 8231 section 7.3.3.
enum class LspError : std::uint32_t {
  unknown = 1,
  limit_reached = 2,
  too_many_updates = 3,
  unacceptable_parameters = 4,
  internal = 5,
  administratively_down = 6,
  preempted = 7,
  signalling = 8,
};

/// RFC 5440 section 7.14.
struct Notification {
  std::uint8_t type = 0;
  std::uint8_t value = 0;
  bool operator==(const Notification&) const = default;
};
inline constexpr Notification kRequestCancelled{1, 1};
inline constexpr Notification kResourceLimitExceeded{4, 1};

/// Such as "instantiation failed: unacceptable parameters (PCEP error 24/1)".
std::string meaning_of(ErrorCode code);
std::string meaning_of(CloseReason reason);
std::string meaning_of(LspError error);
std::string meaning_of(Notification notification);

}  // namespace byway::pcep
