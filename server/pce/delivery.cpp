// The delivery of one LSP by PCUpd (RFC 8231 section 5.8.3) and PCInitiate (RFC 8281 section 5): one message
// at a time, paced, and not for ever. Any event may undo the way so far, so each turn starts in `idle` and
// goes down the table until a state holds the LSP. Only the DeliveryRecord lasts from turn to turn.
//
//   State              Holds the LSP while                        Shown as                Next
//   idle               the PCE may ask nothing of the PCC         advice                  blocked
//   blocked            the LSP-DB or the stored plan is behind    waiting                 by the Action
//   lingering          a bypass to remove may carry traffic       waiting                 pending
//   awaiting_bypasses  those that the BERO names are not up       waiting                 signalled, pending
//   signalled          the PCC has the intended path              sent, in-sync
//   pending            the last message has no PCRpt or PCErr     sent                    backing_off, ready
//   backing_off        another would be too soon, or too many     waiting, sent, refused  ready
//   ready              the PCE is paused, or the session is busy  held, waiting           sends the message

#include <fmt/core.h>

#include <algorithm>
#include <variant>

#include "server/pce/steps.hpp"
#include "signaling/pcep/codec.hpp"

namespace byway::pce {
namespace {

/// A PCC that has been in sync for this long gets all its attempts anew.
constexpr std::chrono::minutes kSettledFor{1};
constexpr unsigned kMaxDoublings = 6;

enum class State { idle, blocked, lingering, awaiting_bypasses, signalled, pending, backing_off, ready };
/// The next state, or how the one that holds the LSP is shown.
using Next = std::variant<State, Delivery>;

class DeliveryMachine {
 public:
  DeliveryMachine(Context& pce, LspRecord& record) : pce_(pce), record_(record) {
    const LspEntry* entry = pce.entry_of(record);
    const Bypass* bypass = record.bypass ? pce.snapshot->plan->find_bypass(*record.bypass) : nullptr;
    if (entry != nullptr && !entry->plan->path.empty() &&
        (pcc_ != nullptr || record.reported || record.posted)) {
      lsp_ = entry->plan.get();
      intended_ = intended_path(pce, *lsp_, understands_bero());
    } else if (bypass != nullptr && pcc_ != nullptr) {
      intended_ = intended_path(pce, *bypass);
    }
    pce_defined_ = bypass != nullptr ? understands_bero() : is_operators(entry);
  }

  DeliveryResult run() {
    Next next = State::idle;
    while (std::holds_alternative<State>(next)) next = enter(std::get<State>(next));
    if (next != Next(Delivery::waiting)) delivery_.slot = kNever;
    return {std::get<Delivery>(next), std::move(held_), std::move(intended_)};
  }

 private:
  Next enter(State state) {
    switch (state) {
      case State::idle: return idle();
      case State::blocked: return blocked();
      case State::lingering: return lingering();
      case State::awaiting_bypasses: return awaiting_bypasses();
      case State::signalled: return signalled();
      case State::pending: return pending();
      case State::backing_off: return backing_off();
      case State::ready: break;
    }
    return ready();
  }

  Next idle() {
    if (pcc_ == nullptr || record_.posted || !record_.admission.problem.empty()) return Delivery::advice;
    if (!record_.is_live()) {
      // RFC 8281 section 5.3. A PCC that requested the path sets the LSP up by itself.
      if (intended_ && pce_defined_ && pcc_->can_initiate() && record_.requested_by != pcc_->id)
        action_ = Action::initiate;
    } else if (record_.reported->delegated) {
      // RFC 8281 section 5.4, and RFC 8231 section 5.7.
      if (record_.kind == LspKind::unwanted && pcc_->can_initiate()) action_ = Action::remove;
      if (intended_ && !record_.reported->shut_down) action_ = Action::update;
    } else if (record_.reported->orphan && pcc_->can_initiate() && pce_.store.is_initiated(record_)) {
      action_ = Action::adopt;  // RFC 8281 section 6
    }
    return action_ ? Next(State::blocked) : Delivery::advice;
  }

  Next blocked() {
    // No update goes before state synchronisation is over (RFC 8231 section 5.6).
    if (!pcc_->synced || record_.pending || pce_.store.has_unstored(record_)) return Delivery::waiting;
    if (action_ == Action::remove) return State::lingering;
    if (action_ == Action::adopt) return State::pending;
    // The PCC refuses a symbolic name that it still has (RFC 8281 section 5.3).
    if (pce_.db.find(key_of(LspKind::unwanted, record_.head, record_.name)) != nullptr)
      return Delivery::waiting;
    return State::awaiting_bypasses;
  }

  Next lingering() {
    // The time counts from when the LSPs' own updates may go.
    delivery_.waiting_since = paused_ ? kNever : std::min(delivery_.waiting_since, now_);
    if (!record_.reported->is_bypass || paused_) return State::pending;
    if (!reached(delivery_.waiting_since + options_.bypass_linger)) return Delivery::waiting;
    if (!may_carry_traffic()) return State::pending;
    reached(now_ + std::max(options_.bypass_linger, options_.answer_wait));
    return Delivery::waiting;
  }

  Next awaiting_bypasses() {
    const bool whole = pcc_has_intended();
    const auto partial = whole || lsp_ == nullptr || !understands_bero() || paused_
                             ? std::nullopt
                             : without_unready_bypasses(pce_, *pce_.snapshot->plan, *lsp_, &record_);
    delivery_.waiting_since = partial ? std::min(delivery_.waiting_since, now_) : kNever;
    if (partial && !reached(delivery_.waiting_since + options_.answer_wait)) return Delivery::waiting;
    if (partial) intended_ = intended_path(pce_, *partial, true);
    if (whole || (partial && pcc_has_intended())) return State::signalled;
    const auto& [source, destination] = *intended_->entry.end_points;
    if (action_ != Action::initiate || source.is_v6() == destination.is_v6()) return State::pending;
    delivery_.error = "the router IDs of its ends are of different address families";
    return Delivery::refused;
  }

  Next signalled() {
    if (!record_.reported->latest().is_up()) return Delivery::sent;
    if (last_) last_->in_sync_since = std::min(last_->in_sync_since, now_);
    delivery_.error.clear();
    return Delivery::in_sync;
  }

  /// An update is unacknowledged until a PCRpt or PCErr has its SRP-ID (RFC 8231 section 7.2).
  Next pending() {
    if (!last_) return State::ready;
    if (!is_answered() && !reached(last_->at + options_.answer_wait)) return Delivery::sent;
    const Time since = std::exchange(last_->in_sync_since, kNever);
    if (last_->fingerprint != fingerprint() || (since != kNever && now_ >= since + kSettledFor))
      last_->attempts = 0;
    return State::backing_off;
  }

  Next backing_off() {
    if (last_->attempts == 0)
      return reached(last_->at + options_.lsp_gap) ? Next(State::ready) : Delivery::waiting;
    const Time wait = options_.answer_wait * (1 << std::min(last_->attempts - 1, kMaxDoublings));
    if (!reached(last_->at + wait)) return delivery_.is_rejected() ? Delivery::refused : Delivery::sent;
    // A PCC does not signal a delegated LSP again by itself (RFC 8231 section 6.2), so one that is down is
    // never given up.
    const bool down = record_.is_live() && !record_.reported->latest().is_alive() && is_answered();
    if (last_->attempts < options_.max_attempts || down) return State::ready;
    if (delivery_.error.empty()) {
      delivery_.error = fmt::format("the router has not {} {} attempts",
                                    is_answered() ? "followed" : "answered", last_->attempts);
    }
    return Delivery::refused;
  }

  Next ready() {
    if (paused_) {
      held_ = HeldMessage{*action_, pcep::encode(compose(0))};
      pcc_->next_slot = now_;
      return Delivery::held;
    }
    if (delivery_.slot == kNever) {
      delivery_.slot = std::max(now_, pcc_->next_slot);
      pcc_->next_slot = delivery_.slot + options_.session_gap;
    }
    if (!reached(delivery_.slot)) return Delivery::waiting;
    send();
    return Delivery::sent;
  }

  void send() {
    constexpr auto kVerbs = names("Initiated", "Updated", "Removed", "Asked for control of");
    constexpr std::array kCounts{Statistic::initiation, Statistic::update, Statistic::removal,
                                 Statistic::update};
    const auto action = static_cast<std::size_t>(*action_);
    const std::uint32_t srp_id = pce_.pccs.assign_srp_id(record_, *pcc_);
    pce_.out.send(*pcc_, compose(srp_id));
    last_ = SentMessage{.fingerprint = fingerprint(),
                        .bero = sends_path() ? intended_->bero : Bytes(),
                        .srp_id = srp_id,
                        .at = now_,
                        .attempts = last_ ? last_->attempts + 1 : 1};
    reached(now_ + options_.answer_wait);
    ++delivery_.updates;
    pce_.out.count(kCounts[action]);
    pce_.store.note("pcep-update", record_.name,
                    fmt::format("{} {} at {}", kVerbs[action], record_.name, record_.head));
    if (action_ == Action::initiate) pce_.store.set_initiated({record_.head, record_.name}, true);
    if (action_ == Action::adopt) {
      // Another PCE may have it by now, so it is asked for only once.
      record_.reported->orphan = false;
      last_.reset();
    }
  }

  pcep::Message compose(std::uint32_t srp_id) const {
    pcep::Entry entry = sends_path() ? intended_->entry : pcep::Entry();
    entry.srp = pcep::Srp{.id = srp_id, .remove = action_ == Action::remove};
    entry.lsp = pcep::Lsp{.delegate = true, .administrative = action_ != Action::remove};
    if (action_ == Action::initiate) {
      entry.lsp->name = record_.name;
    } else {
      entry.lsp->plsp_id = record_.reported->plsp_id;
      entry.end_points.reset();
    }
    const auto type = action_ == Action::update ? pcep::MessageType::update : pcep::MessageType::initiate;
    return pcep::message_of(type, std::move(entry));
  }

  bool pcc_has_intended() const {
    if (!record_.is_live()) return false;
    const Instance& instance = record_.reported->latest();
    if (!instance.is_alive() || !has_path(pce_.ted(), instance, *intended_)) return false;
    if (understands_bero() && instance.bero != intended_->bero) return false;
    if (!pce_defined_) return true;
    if (last_ && last_->fingerprint != fingerprint() && !delivery_.is_rejected()) return false;
    const pcep::Attributes& has = record_.reported->attributes;
    return (!has.lspa || has.lspa == intended_->entry.lspa) &&
           (!has.bandwidth ||
            bandwidth_to_wire(*has.bandwidth) == bandwidth_to_wire(*intended_->entry.bandwidth));
  }

  /// The bypass of a link leaves the plan when that link fails, just as it takes the traffic.
  bool may_carry_traffic() const {
    const TunnelStatus* status = pce_.out.status().tunnels.find(record_.key);
    const auto is_on_it = [&](const std::string& name) {
      const LspEntry* entry = pce_.snapshot->lsps.find(name);
      return entry != nullptr && entry->broken &&
             std::ranges::count(entry->broken->backups, status->path.links) > 0;
    };
    return pce_.out.is_repairing(record_.head) ||
           (status != nullptr && std::ranges::any_of(pce_.broken, is_on_it));
  }

  bool understands_bero() const {
    if (record_.posted) return true;
    return pcc_ != nullptr ? pcc_->understands_bero : record_.reported && record_.reported->understands_bero;
  }
  bool sends_path() const { return action_ == Action::initiate || action_ == Action::update; }
  std::size_t fingerprint() const {
    return sends_path() ? intended_->fingerprint() : static_cast<std::size_t>(*action_);
  }
  bool is_answered() const { return last_->answer != SentMessage::Answer::pending; }
  bool reached(Time time) { return pce_.queue.reached(record_, time); }

  Context& pce_;
  LspRecord& record_;
  const Options& options_ = pce_.options;
  const Time now_ = pce_.now();
  const bool paused_ = pce_.out.status().paused;
  PccSession* pcc_ = pce_.pccs.of(record_);
  DeliveryRecord& delivery_ = record_.delivery;
  std::optional<SentMessage>& last_ = delivery_.last;
  const LspPlan* lsp_ = nullptr;
  /// Its attributes come from Byway, not from the PCC.
  bool pce_defined_ = false;
  std::optional<IntendedPath> intended_;
  std::optional<Action> action_;
  std::optional<HeldMessage> held_;
};

}  // namespace

DeliveryResult deliver(Context& pce, LspRecord& record) {
  return DeliveryMachine(pce, record).run();
}

}  // namespace byway::pce
