#include "signaling/pcep/message.hpp"

namespace byway::pcep {

std::string_view message_name(MessageType type) {
  switch (type) {
    case MessageType::open: return "Open";
    case MessageType::keepalive: return "Keepalive";
    case MessageType::request: return "PCReq";
    case MessageType::reply: return "PCRep";
    case MessageType::notification: return "PCNtf";
    case MessageType::error: return "PCErr";
    case MessageType::close: return "Close";
    case MessageType::report: return "PCRpt";
    case MessageType::update: return "PCUpd";
    case MessageType::initiate: return "PCInitiate";
    case MessageType::start_tls: return "StartTLS";
  }
  return {};
}

std::string setup_type_name(std::uint8_t setup_type) {
  if (setup_type == kRsvpTe) return "rsvp-te";
  return setup_type == kSegmentRouting ? "segment-routing" : std::to_string(setup_type);
}

Message message_of(MessageType type, Entry entry) {
  Message message{.type = type};
  message.entries.push_back(std::move(entry));
  return message;
}

Message error_message(ErrorCode code, const Entry& cause) {
  Entry entry{.rp = cause.rp, .errors = {code}};
  if (cause.srp && cause.srp->id != 0) entry.srp = cause.srp;
  // RFC 8231 section 8.5 has the LSP object follow this error alone.
  if (cause.lsp && code == kNotDelegated) entry.lsp = Lsp{.plsp_id = cause.lsp->plsp_id};
  return message_of(MessageType::error, std::move(entry));
}

}  // namespace byway::pcep
