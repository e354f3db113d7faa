// Sends a router what it lacks: one message to a tunnel at a time, paced, and not for ever.

#include <fmt/core.h>

#include <algorithm>

#include "server/pce/steps.hpp"
#include "signaling/pcep/codec.hpp"

namespace byway::pce {
namespace {

/// A router that has had the plan for this long starts afresh if it loses it.
constexpr std::chrono::minutes kSettledFor{1};
constexpr unsigned kMaxDoublings = 6;

/// One tunnel's turn.
class Courier {
 public:
  Courier(State& state, Tunnel& tunnel) : state_(state), tunnel_(tunnel), peer_(state.peer_of(tunnel)) {}

  Outlook run() {
    const LspEntry* entry = state_.entry_of(tunnel_);
    const Bypass* bypass = state_.bypass_of(tunnel_);
    if (entry != nullptr && !entry->plan->path.empty() &&
        (peer_ != nullptr || tunnel_.reported || tunnel_.posted)) {
      lsp_ = entry->plan.get();
      outlook_.intent = intent_of(state_, *lsp_, understands_bero());
    } else if (bypass != nullptr && peer_ != nullptr) {
      outlook_.intent = intent_of(state_, *bypass);
    }
    ours_ = bypass != nullptr ? understands_bero() : entry != nullptr && entry->owner != kOwner;
    outlook_.delivery = decide();
    if (outlook_.delivery != Delivery::waiting) tunnel_.slot = kNever;
    return std::move(outlook_);
  }

 private:
  bool understands_bero() const {
    if (tunnel_.posted) return true;
    if (peer_ != nullptr) return peer_->understands_bero;
    return tunnel_.reported && tunnel_.reported->understands_bero;
  }

  Delivery decide() {
    if (peer_ == nullptr || tunnel_.posted || !tunnel_.problem.empty()) return Delivery::advice;
    const bool wanted = outlook_.intent.has_value();
    const bool unwanted = tunnel_.kind == Tunnel::Kind::unwanted;
    std::optional<Action> action;
    if (!tunnel_.is_live()) {
      // A router that asked for the path sets the LSP up by itself.
      if (wanted && ours_ && peer_->can_initiate() && tunnel_.asked_by != peer_->id)
        action = Action::initiate;
    } else if (tunnel_.reported->delegated) {
      if (unwanted && peer_->can_initiate()) action = Action::remove;
      if (wanted && !tunnel_.reported->shut_down) action = Action::update;
    } else if (tunnel_.reported->orphan && state_.is_initiated(tunnel_) && peer_->can_initiate()) {
      action = Action::adopt;
    }
    if (!action) return Delivery::advice;
    if (!peer_->synced || tunnel_.question || state_.awaits_store(tunnel_)) return Delivery::waiting;
    if (*action == Action::remove) return remove();
    if (*action == Action::adopt) return transmit(*action, {}, 0);
    // The router refuses a name that it still has.
    if (state_.find(key_of(Tunnel::Kind::unwanted, tunnel_.head, tunnel_.name)) != nullptr)
      return Delivery::waiting;
    return bring_in_line(*action);
  }

  /// The bypass of a link leaves the plan when that link fails, just as it takes the traffic.
  bool may_carry_traffic() const {
    const TunnelStatus* status = state_.status.tunnels.find(tunnel_.key);
    const auto is_on_it = [&](const std::string& name) {
      const LspEntry* entry = state_.snapshot->lsps.find(name);
      return entry != nullptr && entry->broken &&
             std::ranges::count(entry->broken->backups, status->path.links) > 0;
    };
    return state_.repairs_at[tunnel_.head] > 0 ||
           (status != nullptr && std::ranges::any_of(state_.broken, is_on_it));
  }

  Delivery remove() {
    const Time linger = state_.options.bypass_linger;
    // The time counts from when the LSPs' own updates may go.
    tunnel_.waiting_since = state_.status.paused ? kNever : std::min(tunnel_.waiting_since, state_.now);
    if (tunnel_.reported->is_bypass && !state_.status.paused) {
      if (!state_.reached(tunnel_, tunnel_.waiting_since + linger)) return Delivery::waiting;
      if (may_carry_traffic()) {
        state_.reached(tunnel_, state_.now + std::max(linger, state_.options.answer_wait));
        return Delivery::waiting;
      }
    }
    return transmit(Action::remove, {}, 1);
  }

  Delivery bring_in_line(Action action) {
    const bool whole = router_has_intent();
    const auto partial = whole || lsp_ == nullptr || !understands_bero() || state_.status.paused
                             ? std::nullopt
                             : without_unready_bypasses(state_, *state_.snapshot->plan, *lsp_, &tunnel_);
    tunnel_.waiting_since = partial ? std::min(tunnel_.waiting_since, state_.now) : kNever;
    if (partial) {
      if (!state_.reached(tunnel_, tunnel_.waiting_since + state_.options.answer_wait))
        return Delivery::waiting;
      outlook_.intent = intent_of(state_, *partial, true);
    }
    if (!whole && !(partial && router_has_intent())) {
      return transmit(action, outlook_.intent->entry, outlook_.intent->fingerprint());
    }
    if (!tunnel_.reported->latest().is_up()) return Delivery::sent;
    if (tunnel_.sent) tunnel_.sent->settled_at = std::min(tunnel_.sent->settled_at, state_.now);
    tunnel_.error.clear();
    return Delivery::in_sync;
  }

  bool router_has_intent() const {
    if (!tunnel_.is_live()) return false;
    const Intent& intent = *outlook_.intent;
    const Instance& instance = tunnel_.reported->latest();
    if (!instance.is_alive() || !has_path(state_.ted(), instance, intent)) return false;
    if (understands_bero() && instance.bero != intent.bero) return false;
    // The attributes of a router's own LSP come from the router.
    if (!ours_) return true;
    if (tunnel_.sent && tunnel_.sent->fingerprint != intent.fingerprint() && !tunnel_.sent->refused)
      return false;
    const pcep::Attributes& has = tunnel_.reported->attributes;
    return (!has.lspa || has.lspa == intent.entry.lspa) &&
           (!has.bandwidth ||
            bandwidth_to_wire(*has.bandwidth) == bandwidth_to_wire(*intent.entry.bandwidth));
  }

  /// Why the message may not go yet, because of the one before it.
  std::optional<Delivery> hold_back(std::size_t fingerprint) {
    const Options& options = state_.options;
    Sent& sent = *tunnel_.sent;
    if (!sent.answered && !state_.reached(tunnel_, sent.at + options.answer_wait)) return Delivery::sent;
    if (sent.fingerprint != fingerprint ||
        (sent.settled_at != kNever && state_.now >= sent.settled_at + kSettledFor)) {
      sent.attempts = 0;
    }
    sent.settled_at = kNever;
    if (sent.attempts == 0) {
      return state_.reached(tunnel_, sent.at + options.lsp_gap) ? std::nullopt
                                                                : std::optional(Delivery::waiting);
    }
    // A router does not signal a delegated LSP again by itself (RFC 8231 section 6.2), so one that is down is
    // never given up.
    const bool down = tunnel_.is_live() && !tunnel_.reported->latest().is_alive() && sent.answered;
    const Time pause = options.answer_wait * (1 << std::min(sent.attempts - 1, kMaxDoublings));
    if (!state_.reached(tunnel_, sent.at + pause)) return sent.refused ? Delivery::refused : Delivery::sent;
    if (sent.attempts < options.max_attempts || down) return std::nullopt;
    if (tunnel_.error.empty()) {
      tunnel_.error = fmt::format("the router has not {} {} attempts",
                                  sent.answered ? "followed" : "answered", sent.attempts);
    }
    return Delivery::refused;
  }

  pcep::Message compose(Action action, pcep::Entry entry, std::uint32_t srp) const {
    entry.srp = pcep::Srp{.id = srp, .remove = action == Action::remove};
    entry.lsp = pcep::Lsp{.delegate = true, .administrative = action != Action::remove};
    if (action == Action::initiate) {
      entry.lsp->name = tunnel_.name;
    } else {
      entry.lsp->plsp_id = tunnel_.reported->plsp_id;
      entry.end_points.reset();
    }
    return pcep::message_of(
        action == Action::update ? pcep::MessageType::update : pcep::MessageType::initiate, std::move(entry));
  }

  Delivery transmit(Action action, const pcep::Entry& entry, std::size_t fingerprint) {
    if (entry.end_points && entry.end_points->source.is_v6() != entry.end_points->destination.is_v6() &&
        action == Action::initiate) {
      tunnel_.error = "the router IDs of its ends are of different address families";
      return Delivery::refused;
    }
    if (const auto held = tunnel_.sent ? hold_back(fingerprint) : std::nullopt) return *held;
    if (state_.status.paused) {
      outlook_.held = HeldMessage{action, pcep::encode(compose(action, entry, 0))};
      peer_->next_slot = state_.now;
      return Delivery::held;
    }
    if (tunnel_.slot == kNever) {
      tunnel_.slot = std::max(state_.now, peer_->next_slot);
      peer_->next_slot = tunnel_.slot + state_.options.session_gap;
    }
    if (!state_.reached(tunnel_, tunnel_.slot)) return Delivery::waiting;

    const std::uint32_t srp = state_.new_order(tunnel_, *peer_);
    state_.send(*peer_, compose(action, entry, srp));
    tunnel_.sent = Sent{.fingerprint = fingerprint,
                        .bero = entry.ero ? outlook_.intent->bero : Bytes(),
                        .srp = srp,
                        .at = state_.now,
                        .attempts = tunnel_.sent ? tunnel_.sent->attempts + 1 : 1};
    state_.reached(tunnel_, state_.now + state_.options.answer_wait);
    record(action);
    return Delivery::sent;
  }

  void record(Action action) {
    constexpr auto kVerbs = names("Initiated", "Updated", "Removed", "Asked for control of");
    state_.note(
        "pcep-update", tunnel_.name,
        fmt::format("{} {} at {}", kVerbs[static_cast<std::size_t>(action)], tunnel_.name, tunnel_.head));
    ++tunnel_.updates;
    if (action == Action::initiate) state_.set_initiated({tunnel_.head, tunnel_.name}, true);
    if (action == Action::adopt) {
      // Another PCE may have it by now, so it is asked for only once.
      tunnel_.reported->orphan = false;
      tunnel_.sent.reset();
    }
    ++state_.status.statistics[action == Action::initiate ? Statistic::initiation
                               : action == Action::remove ? Statistic::removal
                                                          : Statistic::update];
  }

  State& state_;
  Tunnel& tunnel_;
  Peer* peer_;
  const LspPlan* lsp_ = nullptr;
  /// Byway, not the router, says what it should be.
  bool ours_ = false;
  Outlook outlook_;
};

}  // namespace

Outlook deliver(State& state, Tunnel& tunnel) {
  return Courier(state, tunnel).run();
}

}  // namespace byway::pce
