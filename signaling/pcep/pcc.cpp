#include "signaling/pcep/pcc.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "signaling/pcep/footprint.hpp"

namespace byway::pcep {

Pcc::Pcc(lsr::Lsr& router, PccOptions options)
    : router_(router),
      options_(std::move(options)),
      format_{options_.enterprise, router.config().code_points},
      quota_(router.config().max_memory) {}

void Pcc::add_lsp(const Ted& ted, const LspRequest& request) {
  Record& record = add_record(request.name);
  record.request = request;
  record.request.protection.method = request.protection.method.value_or(router_.config().default_method);
  record.egress = ted.node(ted.find_node(request.to).value()).router_id;
  record.constraints = constraints_of(ted, request);
  if (pce_) ask(record);
}

Open Pcc::open() const {
  Open open{.stateful = StatefulCapability{.update = true, .initiate = true},
            .setup_types = {kRsvpTe},
            .speaker = options_.name};
  if (router_.config().features.has(lsr::Feature::bero)) open.enterprises = {options_.enterprise};
  return open;
}

void Pcc::session_up(const Open& pce) {
  pce_ = pce;
  orphans_end_ = kNever;
  with_rsvp_objects_ =
      !open().enterprises.empty() && std::ranges::count(pce.enterprises, options_.enterprise) > 0;
  for (auto& [name, record] : records_) {
    record.delegated = record.answered && pce.stateful && pce.stateful->update;
    record.srp.reset();
    record.told.clear();
    report(record, true);
  }
  if (pce.stateful) {
    outgoing_.push_back(
        message_of(MessageType::report, {.lsp = Lsp{.identifiers = LspIdentifiers{}}, .ero = Bytes()}));
  }
  for (const auto& [name, record] : records_) {
    if (!record.answered) ask(record);
  }
}

void Pcc::session_down(Time now) {
  if (pce_) orphans_end_ = now + options_.state_timeout;
  pce_.reset();
  outgoing_.clear();
}

void Pcc::receive(const Message& message) {
  for (const Entry& entry : message.entries) {
    std::optional<ErrorCode> error;
    try {
      if (message.type == MessageType::error) {
        take_error(entry);
      } else if (entry.fault) {
        error = entry.fault->code;
      } else if (message.type == MessageType::reply) {
        error = take_reply(entry);
      } else if (message.type == MessageType::update || message.type == MessageType::initiate) {
        error = take_order(message.type, entry);
      } else if (message.type != MessageType::notification) {
        error = kCapabilityNotSupported;
      }
    } catch (const DecodeError&) {
      error = kMalformedObject;
    } catch (const InputError&) {
      error = kInitiatedLimitReached;
    }
    if (error) outgoing_.push_back(error_message(*error, entry));
  }
}

std::vector<Message> Pcc::poll(std::span<const std::string> changed, Time now) {
  if (now >= orphans_end_) {
    orphans_end_ = kNever;
    take_removal({.lsp = Lsp{}});
  }
  owed_.insert(owed_.end(), changed.begin(), changed.end());
  for (const std::string& name : std::exchange(owed_, {})) {
    if (const auto found = records_.find(name); found != records_.end()) report(found->second, false);
  }
  return std::exchange(outgoing_, {});
}

bool Pcc::awaits_reply() const {
  return std::ranges::any_of(records_, [](const auto& named) { return !named.second.answered; });
}

Pcc::Record& Pcc::add_record(const std::string& name) {
  Record& record = records_[name];
  while (record.plsp_id == 0) {
    last_plsp_id_ = last_plsp_id_ % kMaxPlspId + 1;
    if (names_.emplace(last_plsp_id_, name).second) record.plsp_id = last_plsp_id_;
  }
  return record;
}

Pcc::Record* Pcc::find_record(std::uint32_t plsp_id) {
  const auto found = names_.find(plsp_id);
  return found == names_.end() ? nullptr : &records_.at(found->second);
}

// Each LSP is asked for once, so its PLSP-ID serves as the number of the request.
std::optional<ErrorCode> Pcc::take_reply(const Entry& reply) {
  if (!reply.rp) return kRpMissing;
  Record* record = find_record(reply.rp->id);
  if (record == nullptr || record->answered) return kUnknownRequest;
  if (reply.no_path) complaints_.push_back("the PCE has no path for " + in_quotes(record->request.name));
  if (!reply.no_path && reply.ero) signal(*record, reply);
  // Without a path it is delegated all the same, so that the PCE can send one when there is one.
  record->answered = true;
  record->delegated = pce_->stateful && pce_->stateful->update;
  owe_report(*record, {});
  return std::nullopt;
}

std::optional<ErrorCode> Pcc::take_order(MessageType type, const Entry& order) {
  if (!order.srp) return kSrpMissing;
  if (!order.lsp) return kLspMissing;
  if (order.srp->setup_type != kRsvpTe) return kUnsupportedSetupType;
  if (type == MessageType::update) return take_update(order);
  return order.srp->remove ? take_removal(order) : take_initiation(order);
}

std::optional<ErrorCode> Pcc::take_update(const Entry& update) {
  Record* record = find_record(update.lsp->plsp_id);
  if (record == nullptr) return kUnknownPlspId;
  if (!record->delegated) return kNotDelegated;
  if (!update.ero) return kEroMissing;
  // An empty ERO leaves the choice to the router (RFC 8231 section 6.2), which keeps what it has.
  if (update.lsp->delegate && !update.ero->empty()) signal(*record, update);
  record->delegated = update.lsp->delegate;
  owe_report(*record, *update.srp);
  return std::nullopt;
}

std::optional<ErrorCode> Pcc::take_initiation(const Entry& initiation) {
  const Lsp& lsp = *initiation.lsp;
  if (lsp.plsp_id != 0) {
    Record* orphan = find_record(lsp.plsp_id);
    if (orphan == nullptr || !orphan->created || orphan->delegated) return kNonZeroPlspId;
    orphan->delegated = true;
    owe_report(*orphan, *initiation.srp);
    return std::nullopt;
  }
  if (lsp.name.empty()) return kNameMissing;
  if (!initiation.ero) return kEroMissing;
  if (!initiation.end_points) return kEndPointsMissing;
  if (records_.contains(lsp.name) || router_.tunnel(lsp.name) != nullptr) return kNameInUse;
  const IpAddress& egress = initiation.end_points->destination;
  if (egress == router_.router_id() || egress.is_v6() != router_.router_id().is_v6())
    return kUnacceptableParameters;
  Record made{.request = {.name = lsp.name, .protection = {.method = Method::none}},
              .egress = egress,
              .created = true,
              .delegated = true,
              .answered = true};
  signal(made, initiation);
  Record& record = add_record(lsp.name);
  made.plsp_id = record.plsp_id;
  record = std::move(made);
  owe_report(record, *initiation.srp);
  return std::nullopt;
}

std::optional<ErrorCode> Pcc::take_removal(const Entry& removal) {
  if (removal.lsp->plsp_id == 0) {
    for (auto next = records_.begin(); next != records_.end();) {
      Record& record = (next++)->second;
      if (record.created && (record.delegated || !pce_)) remove(record, removal.srp);
    }
    return std::nullopt;
  }
  Record* record = find_record(removal.lsp->plsp_id);
  if (record == nullptr) return kUnknownPlspId;
  if (!record->delegated) return kNotDelegated;
  if (!record->created) return kNotInitiated;
  remove(*record, removal.srp);
  return std::nullopt;
}

void Pcc::take_error(const Entry& error) {
  Record* record = error.rp ? find_record(error.rp->id) : nullptr;
  if (record != nullptr) record->answered = true;
  for (const ErrorCode code : error.errors) {
    complaints_.push_back(
        (record != nullptr ? "the PCE refuses " + in_quotes(record->request.name) : "the PCE reports") +
        ": " + meaning_of(code));
  }
}

void Pcc::signal(Record& record, const Entry& entry) {
  const RsvpObjects objects = with_rsvp_objects_ ? read_rsvp_objects(entry, format_) : RsvpObjects();
  Attributes attributes;
  attributes.absorb(entry, objects);
  LspRequest request = record.request;
  attributes.apply_to(request, router_.config().default_method);
  lsr::TunnelConfig config = lsr::tunnel_for(request, *request.protection.method, record.egress);
  config.ero = decode_route(*entry.ero, rsvp::RouteKind::ero);
  if (!objects.bero.empty()) config.bero = rsvp::decode_bero(objects.bero, format_.code_points.dialect);
  config.is_bypass = objects.detour.has_value();
  const std::size_t size = (footprint(entry) + request.name.size()) * lsr::kMemoryPerWireByte;
  if (!record.claim.resize(quota_, {}, size)) throw InputError("there is no room for this LSP");
  router_.set_tunnel(std::move(config));
  record.request = std::move(request);
  record.bypass_marker = objects.detour;
}

void Pcc::remove(Record& record, const std::optional<Srp>& srp) {
  if (pce_) {
    Entry entry{.srp = srp, .lsp = report_of(record, nullptr).lsp, .ero = Bytes()};
    entry.lsp->remove = true;
    entry.lsp->identifiers = LspIdentifiers{};
    outgoing_.push_back(message_of(MessageType::report, std::move(entry)));
  }
  const std::string name = record.request.name;
  router_.remove_tunnel(name);
  names_.erase(record.plsp_id);
  records_.erase(name);
}

void Pcc::owe_report(Record& record, const Srp& srp) {
  record.srp = srp;
  owed_.push_back(record.request.name);
}

void Pcc::ask(const Record& record) {
  Entry request{.rp = RequestParameters{.id = record.plsp_id},
                .end_points = EndPoints{router_.router_id(), record.egress}};
  if (pce_->stateful)
    request.lsp = Lsp{.plsp_id = record.plsp_id, .administrative = true, .name = record.request.name};
  add_attributes(request, record, nullptr);
  outgoing_.push_back(message_of(MessageType::request, std::move(request)));
}

void Pcc::report(Record& record, bool sync) {
  if (!pce_ || !pce_->stateful) return;
  const lsr::TunnelStatus* status = router_.tunnel(record.request.name);
  std::vector<lsr::LspStatus> lsps = status != nullptr ? status->lsps : std::vector<lsr::LspStatus>();
  const auto error =
      status != nullptr && status->error && !status->error->is_notice() ? status->error : std::nullopt;
  const bool due = sync || record.srp || (error && error != record.told_error);
  const auto send = [&](Entry entry, bool with_error) {
    entry.lsp->sync = sync;
    if (error && with_error) {
      entry.lsp->error =
          error->kind() == rsvp::errors::kPreempted ? LspError::preempted : LspError::signalling;
      entry.lsp->rsvp_error = encode_rsvp_error(*error);
    }
    outgoing_.push_back(message_of(MessageType::report, std::move(entry)));
  };
  const auto send_newest = [&](const lsr::LspStatus* lsp) {
    Entry entry = report_of(record, lsp);
    if (record.srp && record.srp->id != 0) entry.srp = record.srp;
    send(std::move(entry), lsp == nullptr || lsp->up);
  };
  for (const lsr::LspStatus& lsp : lsps) {
    const bool changed = std::ranges::count(record.told, lsp) == 0;
    if (&lsp == &lsps.back() && (changed || due)) send_newest(&lsp);
    if (&lsp != &lsps.back() && changed) send(report_of(record, &lsp), false);
  }
  if (lsps.empty() && (due || !record.told.empty())) send_newest(nullptr);
  // Removals come last, so that the PCE never sees the LSP with no path at all.
  for (const lsr::LspStatus& old : record.told) {
    if (std::ranges::count(lsps, old.lsp_id, &lsr::LspStatus::lsp_id) > 0) continue;
    Entry entry{.lsp = report_of(record, &old).lsp, .ero = Bytes()};
    entry.lsp->remove = true;
    entry.lsp->state = OperationalState::down;
    send(std::move(entry), true);
  }
  record.srp.reset();
  record.told = std::move(lsps);
  record.told_error = error;
}

Entry Pcc::report_of(const Record& record, const lsr::LspStatus* lsp) const {
  const IpAddress& self = router_.router_id();
  const lsr::TunnelStatus* status = router_.tunnel(record.request.name);
  Entry entry{
      .lsp = Lsp{.plsp_id = record.plsp_id,
                 .delegate = record.delegated,
                 .administrative = true,
                 .created = record.created,
                 .name = record.request.name,
                 .identifiers =
                     LspIdentifiers{.sender = self, .extended_tunnel_id = self, .endpoint = record.egress}},
      .ero = status != nullptr ? encode_route(status->config->ero) : Bytes()};
  if (status != nullptr) entry.lsp->identifiers->tunnel_id = status->tunnel_id;
  if (lsp != nullptr) {
    entry.lsp->identifiers->lsp_id = lsp->lsp_id;
    entry.lsp->state = !lsp->up      ? OperationalState::going_up
                       : lsp->active ? OperationalState::active
                                     : OperationalState::up;
    entry.ero = encode_route(lsp->config->ero);
  }
  if (lsp != nullptr && lsp->up) {
    // The head-end is a PLR too, and a Resv has no place for its flags.
    rsvp::Hops rro{rsvp::Subobject::host(self, lsp->own_flags | rsvp::rro_flag::kNodeId)};
    rro.insert(rro.end(), lsp->rro.begin(), lsp->rro.end());
    entry.rro = encode_route(rro);
  }
  add_attributes(entry, record, lsp);
  return entry;
}

void Pcc::add_attributes(Entry& entry, const Record& record, const lsr::LspStatus* lsp) const {
  const lsr::TunnelConfig config =
      lsp != nullptr ? *lsp->config
                     : lsr::tunnel_for(record.request, *record.request.protection.method, record.egress);
  entry.lspa = lspa_of(config.attribute);
  entry.bandwidth = config.bandwidth;
  if (!record.constraints.iro.empty()) entry.iro = record.constraints.iro;
  entry.xro = record.constraints.xro;
  entry.metrics = record.constraints.metrics;
  if (!with_rsvp_objects_) return;
  RsvpObjects objects{
      .attribute = config.attribute, .fast_reroute = config.fast_reroute, .detour = record.bypass_marker};
  if (config.bero) objects.bero = rsvp::encode_bero(*config.bero, format_.code_points.bero);
  if (lsp != nullptr) objects.brros = lsp->brros;
  entry.vendor.push_back(wrap_rsvp_objects(objects, format_));
}

}  // namespace byway::pcep
