#include "signaling/lsr/incoming.hpp"

#include <algorithm>

#include "signaling/lsr/adjacency.hpp"
#include "signaling/lsr/errors.hpp"
#include "signaling/lsr/explicit_route.hpp"
#include "signaling/lsr/frr_switch.hpp"
#include "signaling/lsr/outgoing.hpp"

namespace byway::lsr {
namespace {

/// Leaves room in a message of 65,535 bytes for what this router adds.
constexpr std::size_t kMaxReceivedSize = 32'000;
constexpr std::size_t kMaxDetourPairs = 512;
constexpr Label kMaxLabel = (1 << 20) - 1;

/// One received message, with the ways to find the state that it is about.
class Reception {
 public:
  Reception(Router& router, Datagram datagram) : router_(router), datagram_(std::move(datagram)) {}

  void handle(Message message) {
    const auto* hop = message.find<RsvpHop>(object_class::kHop);
    identify_neighbour(hop != nullptr ? hop->address : datagram_.source);
    if (const auto rejection = rejection_in(message)) return reject(message, *rejection);
    switch (message.type) {
      case MessageType::path: return on_path(to_path(std::move(message), router_.understood));
      case MessageType::resv: return on_resv(to_resv(std::move(message), router_.understood));
      case MessageType::path_err:
      case MessageType::resv_err:
      case MessageType::path_tear:
      case MessageType::resv_tear:
      case MessageType::resv_conf: return on_notice(to_notice(std::move(message)));
      case MessageType::hello:
        if (const auto* hello = message.find<Hello>(object_class::kHello); hello != nullptr && neighbour_) {
          receive_hello(router_, *neighbour_, *hello);
        }
        break;
      default: break;
    }
  }

 private:
  /// On a LAN several interfaces share the one that the message came in on.
  void identify_neighbour(const IpAddress& address) {
    if (!datagram_.interface) return;
    const Subobject& local = router_.interfaces[*datagram_.interface].local;
    for (const InterfaceId id : router_.interfaces.ids()) {
      const Interface& link = router_.interfaces[id];
      const bool same_wire =
          id == datagram_.interface || (link.local == local && local.address != router_.id);
      if (!same_wire || (link.remote.address != address && link.neighbour != address)) continue;
      if (!neighbour_ || id == datagram_.interface) neighbour_ = id;
    }
  }

  std::optional<ErrorKind> rejection_in(const Message& message) const {
    const auto* detour = message.find<Detour>(object_class::kDetour);
    if (detour != nullptr && !router_.has(Feature::fast_reroute)) {
      const int c_type = detour->pairs[0].plr.is_v6() ? 8 : 7;
      return ErrorKind{errors::kUnknownClass,
                       static_cast<std::uint16_t>(object_class::kDetour << 8 | c_type)};
    }
    if (detour != nullptr && detour->pairs.size() > kMaxDetourPairs) return errors::kOutOfState;
    return rejection_of(message);
  }

  /// Answers a Path or Resv with an error, made of its own objects since they may be of unknown types.
  void reject(const Message& message, ErrorKind kind) {
    using namespace object_class;
    const bool is_path = message.type == MessageType::path;
    const auto* hop = message.find<RsvpHop>(kHop);
    if (hop == nullptr || (!is_path && message.type != MessageType::resv)) return;
    Datagram back =
        neighbour_ ? router_.to_neighbour(*neighbour_, hop->address) : Datagram{router_.id, hop->address};
    Message answer{is_path ? MessageType::path_err : MessageType::resv_err};
    const auto copy = [&](std::initializer_list<std::uint8_t> classes) {
      for (const std::uint8_t class_num : classes) {
        const auto found = std::ranges::find(message.objects, class_num, &Object::class_num);
        if (found != message.objects.end()) answer.objects.push_back(*found);
      }
    };
    copy({kSession});
    if (!is_path) answer.objects.push_back({kHop, RsvpHop{back.source, hop->handle}});
    answer.objects.push_back({kErrorSpec, router_.error(kind)});
    copy({kSenderTemplate, kSenderTspec, kStyle, kFlowspec, kFilterSpec});
    router_.send(std::move(back), encode_message(answer), Router::Purpose::other);
  }

  /// Whether a message that travels downstream came through a bypass.
  bool is_tunnelled(MessageType type, const RsvpHop& hop) const {
    if (type == MessageType::resv_err) return !neighbour_ || hop.handle == kTunnelledHandle;
    return !datagram_.router_alert || (!neighbour_ && type != MessageType::resv_conf);
  }

  Upstream* find_upstream(Lsp& lsp, MessageType type, const RsvpHop& hop, const Sender& sender) const {
    const bool tunnelled = is_tunnelled(type, hop);
    for (Upstream& upstream : lsp.upstreams) {
      if (upstream.gone || upstream.is_local() || upstream.path.sender != sender ||
          upstream.is_remote() != tunnelled)
        continue;
      if (type == MessageType::path && upstream.origin == Origin::switched) continue;
      if (type == MessageType::resv_conf) return &upstream;
      if (tunnelled ? upstream.path.hop.address == hop.address : upstream.in == neighbour_) return &upstream;
    }
    return nullptr;
  }

  /// The branch that an answer is for, and whether it answers that branch's tunnelled Path or FRR_SWITCH.
  std::pair<Branch*, bool> find_branch(Lsp& lsp, const Sender& sender, std::uint32_t handle) const {
    for (Branch& branch : lsp.branches) {
      const bool direct =
          neighbour_ && handle != kTunnelledHandle && branch.out == neighbour_ && branch.sender == sender;
      if (direct && !branch.sent_path.empty()) return {&branch, false};
    }
    for (Branch& branch : lsp.branches) {
      if (!branch.plr) continue;
      const Plr& plr = *branch.plr;
      if ((plr.tunnelled && plr.tunnelled->sender == sender) || (plr.switched_on && branch.sender == sender))
        return {&branch, true};
    }
    return {nullptr, false};
  }

  void on_path(PathMessage path) {
    Lsp* lsp = router_.find_lsp({path.session, path.sender.lsp_id});
    Upstream* known =
        lsp != nullptr ? find_upstream(*lsp, MessageType::path, path.hop, path.sender) : nullptr;
    const auto arrival = neighbour_ ? neighbour_ : datagram_.interface;
    if (known == nullptr || known->received != datagram_.payload || known->in != arrival) {
      known = accept_path(lsp, known, std::move(path), arrival);
      if (known == nullptr) return;
      lsp = router_.find_lsp({known->path.session, known->path.sender.lsp_id});
    } else if (known->cut_off || known->dormant) {
      known->sent_resv.clear();
      lsp->unsettled = true;
      router_.wake(*lsp);
    } else if (!known->sent_resv.empty() && router_.now - known->heard < Time(known->path.refresh) / 2) {
      // It comes sooner than a refresh can, so our answer was lost.
      router_.send(router_.back_to(*known), known->sent_resv, Router::Purpose::refresh);
    }
    known->cut_off = known->dormant = false;
    known->heard = router_.now;
    known->expires = router_.now + Router::lifetime(known->path.refresh);
    if (!known->out) receive_frr_switch(router_, *lsp, *known);
  }

  std::optional<ErrorKind> fault_of(const Lsp* lsp, const Upstream* known, Upstream& fresh) const {
    const PathMessage& path = fresh.path;
    if (path.rro && std::ranges::any_of(*path.rro, [&](const Subobject& hop) { return router_.owns(hop); })) {
      return errors::kRoutingLoop;
    }
    const bool full = lsp == nullptr ? router_.lsps.size() >= router_.config.max_lsps
                                     : lsp->upstreams.size() >= kMaxPathsPerLsp;
    if (known == nullptr && full) return errors::kOutOfState;
    // A loose hop is expanded once, and a backup through a bypass goes where its LSP does.
    const Upstream* model = known != nullptr && known->received_ero == path.ero ? known : nullptr;
    if (lsp != nullptr && fresh.is_remote()) {
      for (const Upstream& other : lsp->upstreams) {
        if (other.is_protected() && !other.gone) model = &other;
      }
    }
    if (model == nullptr) return route_upstream(router_, fresh);
    fresh.out = model->out;
    fresh.path.ero = model->path.ero;
    return std::nullopt;
  }

  Upstream* accept_path(Lsp* lsp, Upstream* known, PathMessage path, std::optional<InterfaceId> arrival) {
    Upstream fresh{
        .origin = is_tunnelled(MessageType::path, path.hop) ? Origin::tunnelled : Origin::neighbour,
        .path = std::move(path),
        .in = arrival,
        .received = std::move(datagram_.payload)};
    fresh.received_ero = fresh.path.ero;
    auto fault = fault_of(lsp, known, fresh);
    if (!fault &&
        !router_.afford(known != nullptr ? known->claim : fresh.claim, arrival, fresh.received.size()))
      fault = errors::kOutOfState;
    if (fault) {
      Lsp none;
      report_error(router_, none, fresh, router_.error(*fault));
      if (known != nullptr) {
        withdraw_resv(router_, *known);
        router_.drop(*lsp, *known);
      }
      return nullptr;
    }
    if (known == nullptr) return &router_.add_upstream(std::move(fresh));
    if (known->cut_off || known->dormant) known->sent_resv.clear();
    known->path = std::move(fresh.path);
    known->in = fresh.in;
    known->out = fresh.out;
    known->received = std::move(fresh.received);
    known->received_ero = std::move(fresh.received_ero);
    lsp->unsettled = true;
    router_.wake(*lsp);
    return known;
  }

  void on_resv(ResvMessage resv) {
    for (Reservation& reservation : resv.reservations) {
      const auto fault = accept_reservation(resv, reservation);
      if (!fault) continue;
      Datagram back = neighbour_ ? router_.to_neighbour(*neighbour_, resv.hop.address)
                                 : Datagram{router_.id, resv.hop.address};
      Notice notice{MessageType::resv_err, resv.session, {reservation.sender}, {back.source, resv.hop.handle},
                    router_.error(*fault), {},           resv.style,           reservation.traffic};
      router_.send(std::move(back), std::move(notice));
    }
  }

  std::optional<ErrorKind> accept_reservation(const ResvMessage& resv, Reservation& reservation) {
    Lsp* lsp = router_.find_lsp({resv.session, reservation.sender.lsp_id});
    if (lsp == nullptr) return errors::kNoPath;
    const auto [branch, tunnelled] = find_branch(*lsp, reservation.sender, resv.hop.handle);
    if (branch == nullptr || (tunnelled && !branch->plr->tunnelled)) return errors::kNoSender;
    if (reservation.label > kMaxLabel) return errors::kBadLabel;
    Downstream& downstream = tunnelled ? *branch->plr->tunnelled : *branch;
    if (!router_.afford(downstream.claim, datagram_.interface, datagram_.payload.size()))
      return errors::kOutOfState;
    downstream.expires = router_.now + Router::lifetime(resv.refresh);
    downstream.next_hop = resv.hop;
    downstream.style = resv.style;
    const bool mended = !tunnelled && std::exchange(branch->broken, false);
    if (resv.confirm) branch->confirm = resv.confirm;
    if (downstream.resv == reservation && !mended && !resv.confirm) return std::nullopt;
    downstream.resv = std::move(reservation);
    router_.wake(*lsp);
    return std::nullopt;
  }

  void on_notice(const Notice& notice) {
    for (const Sender& sender : notice.senders) {
      Lsp* lsp = router_.find_lsp({notice.session, sender.lsp_id});
      if (lsp == nullptr) continue;
      if (notice.type == MessageType::path_err || notice.type == MessageType::resv_tear) {
        const auto [branch, tunnelled] = find_branch(*lsp, sender, notice.hop.handle);
        if (branch == nullptr) continue;
        if (notice.type == MessageType::path_err) on_path_err(*lsp, *branch, tunnelled, notice);
        if (notice.type == MessageType::resv_tear) on_resv_tear(*lsp, *branch, tunnelled);
      } else if (Upstream* upstream = find_upstream(*lsp, notice.type, notice.hop, sender)) {
        on_notice_from_upstream(*lsp, *upstream, notice);
      }
    }
  }

  static bool has_detour(const Branch& branch) {
    return branch.has_standby() && branch.plr->attempt->bypass.empty();
  }

  void on_path_err(Lsp& lsp, Branch& branch, bool tunnelled, const Notice& notice) {
    if (tunnelled && !branch.plr->repairing) return;
    if (branch.plr && !notice.error.is_notice()) branch.plr->last_error = notice.error;
    // RFC 4090 section 6.3.2: while a detour is up, the LSP has not failed.
    if (!has_detour(branch) || notice.error.is_notice())
      report_to_members(router_, lsp, branch, notice.error, notice.passed);
  }

  void on_resv_tear(Lsp& lsp, Branch& branch, bool tunnelled) {
    router_.wake(lsp);
    if (tunnelled && !branch.plr->repairing) {
      if (branch.plr->tunnelled) branch.plr->tunnelled->resv.reset();
    } else if (has_detour(branch)) {
      branch.broken = true;
    } else {
      // A bypass would not help: it ends before the failure, or its merge point has just said so.
      branch.resv.reset();
    }
  }

  void on_notice_from_upstream(Lsp& lsp, Upstream& upstream, const Notice& notice) {
    if (notice.type == MessageType::path_tear) {
      if (!upstream.is_protected()) return router_.drop(lsp, upstream);
      upstream.dormant = lsp.unsettled = true;
      router_.wake(lsp);
    } else if (upstream.out) {
      if (upstream.branch != nullptr && (upstream.branch->leader == &upstream || upstream.is_remote())) {
        pass_downstream(router_, *upstream.branch, notice);
      }
    } else if (notice.type == MessageType::resv_conf) {
      ++router_.counters.confirmations;
    } else if (notice.error.kind() == errors::kRroTooLarge) {
      report_error(router_, lsp, upstream, router_.error(errors::kRroNotification));
    }
  }

  Router& router_;
  Datagram datagram_;
  /// The interface toward the router that sent it, if that is next to us.
  std::optional<InterfaceId> neighbour_;
};

}  // namespace

void receive_datagram(Router& router, Datagram datagram) {
  ++router.counters.received;
  try {
    if (datagram.payload.size() > kMaxReceivedSize) throw DecodeError("RSVP message: it is too long");
    Message message = decode_message(datagram.payload, router.understood);
    if (message.checksum == Message::Checksum::wrong)
      throw DecodeError("RSVP message: its checksum is wrong");
    Reception(router, std::move(datagram)).handle(std::move(message));
  } catch (const DecodeError& error) {
    ++router.counters.malformed;
    router.counters.last_fault = error.what();
  }
}

}  // namespace byway::lsr
