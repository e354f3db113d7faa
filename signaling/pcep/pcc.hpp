#pragma once

// The client side of PCEP (RFC 8231, RFC 8281) for one LSR: it asks for the paths of the router's own LSPs,
// delegates them, sets up what the PCE sends, and reports what RSVP made of it. It has no socket or clock.

#include <map>
#include <utility>

#include "signaling/lsr/lsr.hpp"
#include "signaling/pcep/attributes.hpp"
#include "signaling/pcep/session.hpp"
#include "signaling/quota.hpp"

namespace byway::pcep {

struct PccOptions {
  /// Its speaker identity, by which a PCE knows the router whatever address it connects from.
  std::string name;
  std::uint32_t enterprise = kExampleEnterprise;
  /// How long initiated LSPs outlast the session.
  Time state_timeout = std::chrono::minutes(10);
};

class Pcc {
 public:
  /// The router must outlive it.
  Pcc(lsr::Lsr& router, PccOptions options);

  /// An LSP of the router's own, which is signalled once the PCE has given it a path. Its ends must be in
  /// `ted`.
  void add_lsp(const Ted& ted, const LspRequest& request);

  Open open() const;
  void session_up(const Open& pce);
  void session_down(Time now);
  /// Advance the router after it, and then call `poll`.
  void receive(const Message& message);
  /// `changed` is the router's take_changed_tunnels(). Returns the messages to send.
  std::vector<Message> poll(std::span<const std::string> changed, Time now);

  /// Whether some request is still unanswered.
  bool awaits_reply() const;
  /// What the PCE refused since the last call, for people.
  std::vector<std::string> take_complaints() { return std::exchange(complaints_, {}); }

 private:
  struct Record {
    std::uint32_t plsp_id = 0;
    /// With its method.
    LspRequest request;
    IpAddress egress;
    /// Its IRO, XRO and metrics.
    Attributes constraints;
    std::optional<rsvp::Detour> bypass_marker;
    bool created = false;
    bool delegated = false;
    /// A PCE has answered its request, or initiated it.
    bool answered = false;
    /// To go in its next report, which is then due whether anything has changed or not.
    std::optional<Srp> srp;
    /// What the PCE was last told.
    std::vector<lsr::LspStatus> told;
    std::optional<rsvp::ErrorSpec> told_error;
    /// For what the PCE has sent for it.
    Claim claim;
  };

  Record& add_record(const std::string& name);
  Record* find_record(std::uint32_t plsp_id);
  std::optional<ErrorCode> take_reply(const Entry& reply);
  std::optional<ErrorCode> take_order(MessageType type, const Entry& order);
  std::optional<ErrorCode> take_update(const Entry& update);
  std::optional<ErrorCode> take_initiation(const Entry& initiation);
  std::optional<ErrorCode> take_removal(const Entry& removal);
  void take_error(const Entry& error);
  void signal(Record& record, const Entry& entry);
  void remove(Record& record, const std::optional<Srp>& srp);
  void owe_report(Record& record, const Srp& srp);
  void ask(const Record& record);
  void report(Record& record, bool sync);
  Entry report_of(const Record& record, const lsr::LspStatus* lsp) const;
  void add_attributes(Entry& entry, const Record& record, const lsr::LspStatus* lsp) const;

  lsr::Lsr& router_;
  PccOptions options_;
  VendorFormat format_;
  Quota quota_;
  std::map<std::string, Record> records_;
  std::map<std::uint32_t, std::string> names_;
  std::uint32_t last_plsp_id_ = 0;
  /// The PCE's Open, while the session is up.
  std::optional<Open> pce_;
  bool with_rsvp_objects_ = false;
  Time orphans_end_ = kNever;
  std::vector<std::string> owed_;
  std::vector<Message> outgoing_;
  std::vector<std::string> complaints_;
};

}  // namespace byway::pcep
