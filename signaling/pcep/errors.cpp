#include "signaling/pcep/errors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace byway::pcep {
namespace {

struct ErrorText {
  ErrorCode code;
  std::string_view text;
};

// Value 0 stands for the whole type.
constexpr auto kErrorTexts = std::to_array<ErrorText>({
    {{1, 0}, "session not established"},
    {{1, 1}, "invalid Open, or another message in its place"},
    {{1, 2}, "no Open in time"},
    {{1, 3}, "unacceptable terms"},
    {{1, 4}, "unacceptable terms, others proposed"},
    {{1, 5}, "the second Open is unacceptable too"},
    {{1, 6}, "the proposed terms are unacceptable"},
    {{1, 7}, "no answer to the Open in time"},
    {{1, 8}, "unsupported PCEP version"},
    {{2, 0}, "capability not supported"},
    {{3, 0}, "unknown object"},
    {{3, 1}, "unknown class"},
    {{3, 2}, "unknown type"},
    {{4, 0}, "unsupported object"},
    {{4, 1}, "unsupported class"},
    {{4, 2}, "unsupported type"},
    {{4, 4}, "unsupported parameter"},
    {{5, 0}, "policy violation"},
    {{5, 1}, "the computed metric may not be asked for"},
    {{5, 2}, "a strict path may not be asked for"},
    {{6, 0}, "mandatory object missing"},
    {{6, 1}, "RP"},
    {{6, 2}, "RRO of the LSP to reoptimise"},
    {{6, 3}, "END-POINTS"},
    {{6, 8}, "LSP"},
    {{6, 9}, "ERO"},
    {{6, 10}, "SRP"},
    {{6, 11}, "LSP-IDENTIFIERS TLV"},
    {{7, 0}, "a synchronised request is missing"},
    {{8, 0}, "unknown request"},
    {{9, 0}, "there is already a session with this peer"},
    {{10, 0}, "invalid object"},
    {{10, 1}, "its P flag must be set"},
    {{10, 8}, "no symbolic path name"},
    {{10, 11}, "malformed"},
    {{11, 0}, "unknown EXRS subobject"},
    {{19, 0}, "invalid operation"},
    {{19, 1}, "the LSP is not delegated"},
    {{19, 2}, "update without the stateful capability"},
    {{19, 3}, "unknown PLSP-ID"},
    {{19, 5}, "report without the stateful capability"},
    {{19, 6}, "the limit of initiated LSPs is reached"},
    {{19, 7}, "an initiated LSP's delegation cannot be revoked"},
    {{19, 8}, "PLSP-ID in a request to initiate"},
    {{19, 9}, "the LSP was not initiated by a PCE"},
    {{19, 10}, "LSPs are initiated too quickly"},
    {{20, 0}, "state synchronisation failed"},
    {{20, 1}, "the PCE cannot process a report"},
    {{20, 5}, "the router cannot complete it"},
    {{21, 0}, "invalid path setup type"},
    {{21, 1}, "unsupported"},
    {{21, 2}, "mismatched"},
    {{23, 0}, "bad parameter"},
    {{23, 1}, "the symbolic path name is in use"},
    {{23, 2}, "speaker identity on an LSP that no PCE initiated"},
    {{24, 0}, "instantiation failed"},
    {{24, 1}, "unacceptable parameters"},
    {{24, 2}, "internal error"},
    {{24, 3}, "signalling error"},
    {{25, 0}, "StartTLS failed"},
    {{25, 1}, "it came after other messages"},
    {{25, 2}, "another message came first"},
    {{25, 3}, "TLS is not possible, and required"},
    {{25, 4}, "TLS is not possible, but a session without it is"},
    {{25, 5}, "no StartTLS in time"},
});

std::string_view error_text(ErrorCode code) {
  const auto found = std::ranges::find(kErrorTexts, code, &ErrorText::code);
  return found == kErrorTexts.end() ? std::string_view() : found->text;
}

}  // namespace

std::string meaning_of(ErrorCode code) {
  std::string text(error_text({code.type, 0}));
  if (text.empty()) text = "unknown error";
  if (const auto detail = error_text(code); code.value != 0 && !detail.empty()) {
    text += fmt::format(": {}", detail);
  }
  return fmt::format("{} (PCEP error {}/{})", text, code.type, code.value);
}

std::string meaning_of(CloseReason reason) {
  switch (reason) {
    case CloseReason::unexplained: return "no reason given";
    case CloseReason::dead_timer: return "the dead timer expired";
    case CloseReason::malformed_message: return "a malformed message";
    case CloseReason::unknown_requests: return "too many unknown requests or replies";
    case CloseReason::unknown_messages: return "too many unknown messages";
  }
  return fmt::format("reason {}", static_cast<unsigned>(reason));
}

std::string meaning_of(LspError error) {
  switch (error) {
    case LspError::unknown: return "failed for an unknown reason";
    case LspError::limit_reached: return "the limit of PCE-controlled LSPs is reached";
    case LspError::too_many_updates: return "too many updates are pending";
    case LspError::unacceptable_parameters: return "unacceptable parameters";
    case LspError::internal: return "internal error of the router";
    case LspError::administratively_down: return "shut down by an operator";
    case LspError::preempted: return "preempted";
    case LspError::signalling: return "RSVP signalling error";
  }
  return fmt::format("LSP error {}", static_cast<std::uint32_t>(error));
}

std::string meaning_of(Notification notification) {
  if (notification == kRequestCancelled) return "the router cancels a request";
  if (notification == Notification{1, 2}) return "the PCE cancels a request";
  if (notification == Notification{2, 1}) return "the PCE is overloaded";
  if (notification == Notification{2, 2}) return "the PCE is no longer overloaded";
  if (notification == kResourceLimitExceeded) return "the PCE's limit of LSPs is exceeded";
  return fmt::format("notification {}/{}", notification.type, notification.value);
}

}  // namespace byway::pcep
