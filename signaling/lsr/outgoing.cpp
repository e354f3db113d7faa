#include "signaling/lsr/outgoing.hpp"

#include <algorithm>

#include "signaling/lsr/brro_relay.hpp"
#include "signaling/lsr/errors.hpp"
#include "signaling/lsr/facility.hpp"
#include "signaling/lsr/frr_switch.hpp"
#include "signaling/lsr/plr.hpp"

namespace byway::lsr {
namespace {

using namespace std::chrono_literals;

constexpr Time kFirstRepeat = 1s;
/// News from downstream comes in bursts, which this turns into one Resv.
constexpr Time kResvSpacing = 50ms;

std::chrono::milliseconds refresh_period(const Router& router) {
  return std::chrono::ceil<std::chrono::milliseconds>(router.config.refresh);
}

std::size_t size_of(const std::vector<Object>& objects) {
  std::size_t size = 0;
  for (const Object& object : objects) size += kObjectHeaderSize + object.as<RawBody>()->bytes.size();
  return size;
}

/// RFC 4090 section 8.1.
Detour merged_detour(const Branch& branch) {
  std::set<Detour::Pair> pairs;
  for (const Upstream* member : branch.members) {
    if (member->path.detour)
      pairs.insert(member->path.detour->pairs.begin(), member->path.detour->pairs.end());
  }
  return {{pairs.begin(), pairs.end()}};
}

void send_branch_path(Router& router, Lsp& lsp, Branch& branch, bool refresh) {
  if (!branch.out || !router.is_up(*branch.out) || !router.reached(lsp, branch.paused_until)) return;
  const auto encode = [&](PathMessage path) {
    return Router::encode(to_message(std::move(path), router.config.code_points));
  };
  Bytes bytes = encode(onward_path(router, branch));
  // RFC 3209 section 4.4.3. Objects that we only pass on are left to IP fragmentation.
  const PathMessage& received = branch.leader->path;
  const bool rro_too_large = received.rro && bytes.size() > router.payload_limit() + size_of(received.passed);
  if (rro_too_large) {
    PathMessage path = onward_path(router, branch);
    path.rro.reset();
    bytes = encode(std::move(path));
  }
  Datagram datagram = router.along(*branch.out, branch.sender.address, lsp.key.session.endpoint);
  if (send_path(router, lsp, branch, std::move(datagram), std::move(bytes), refresh) && rro_too_large) {
    report_error(router, lsp, *branch.leader, router.error(errors::kRroTooLarge));
  }
}

/// How this router stands in the RRO of a Resv.
Hops own_record(const Router& router, const Upstream& upstream, Label label) {
  const Branch& branch = *upstream.branch;
  const PathMessage& path = upstream.path;
  std::uint8_t flags = path.detour ? 0 : protection_flags(router, branch);
  if (router.config.code_points.dialect == Dialect::draft00 && path.detour && branch.leader != &upstream) {
    flags |= rro_flag::kMerged;
  }
  Subobject interface = upstream.in ? router.interfaces[*upstream.in].local : Subobject::host(router.id);
  interface.flags = flags;
  const Subobject node = Subobject::host(router.id, flags | rro_flag::kNodeId);
  const bool global = router.config.label_space == LabelSpace::global || label == kImplicitNull;
  const Subobject bound = Subobject::label(label, global ? rro_flag::kGlobalLabel : 0);

  // Nobody looks for a merge point in a detour's RRO, and a short one leaves room for more BRROs.
  Hops record{interface, bound};
  if (router.has(Feature::node_id) && !path.detour) {
    switch (router.config.rro_order) {
      case RroOrder::node_interface_label: record = {node, interface, bound}; break;
      case RroOrder::interface_label_node: record = {interface, bound, node}; break;
      case RroOrder::node_label_interface_label: record = {node, bound, interface, bound}; break;
      case RroOrder::node_label: record = {node, bound}; break;
    }
    if (interface.kind == Subobject::Kind::address && interface.address == router.id) record = {node, bound};
  }
  if (!path.has_flag(session_flag::kLabelRecording)) std::erase(record, bound);
  return record;
}

Reservation reservation_for(const Router& router, const Upstream& upstream) {
  const Branch& branch = *upstream.branch;
  const PathMessage& path = upstream.path;
  Reservation made{.traffic = path.traffic,
                   .sender = path.sender,
                   .label = branch.out ? upstream.label->second : kImplicitNull};
  made.traffic.service = TrafficSpec::kControlledLoad;
  made.traffic.more.clear();
  // A backup that has merged into its LSP needs no bandwidth of its own from here on.
  const bool rides_along = branch.is_protected() && !upstream.is_protected();
  if (branch.out && !rides_along) made.traffic.rate = std::min(made.traffic.rate, branch.resv->traffic.rate);

  if (path.rro && (!branch.out || branch.resv->rro)) {
    made.rro = own_record(router, upstream, made.label);
    if (branch.out) made.rro->insert(made.rro->end(), branch.resv->rro->begin(), branch.resv->rro->end());
  }
  if (branch.out && !rides_along) made.passed = branch.resv->passed;
  if (!rides_along) add_repair_acks(router, upstream, made);
  return made;
}

void send_resv(Router& router, Lsp& lsp, Upstream& upstream, bool refresh) {
  Branch& branch = *upstream.branch;
  if (branch.out && !branch.resv) {
    withdraw_resv(router, upstream);
    if (upstream.origin == Origin::switched) router.drop(lsp, upstream);
    return;
  }
  if (upstream.origin == Origin::switched || upstream.dormant || upstream.cut_off) return;
  if (!upstream.sent_resv.empty() && !refresh && !branch.confirm &&
      !router.reached(lsp, upstream.resv_held_until))
    return;
  if (branch.out && !router.give_label(upstream))
    return refuse(router, lsp, upstream, router.error(errors::kNoLabel));

  const Notice heading = notice_for(router, MessageType::resv, upstream);
  ResvMessage resv{
      heading.session, heading.hop, refresh_period(router), {}, branch.out ? branch.style : heading.style};
  Reservation& reservation = resv.reservations.emplace_back(reservation_for(router, upstream));
  const auto encode = [&] { return Router::encode(to_message(resv, router.config.code_points)); };
  Bytes bytes = encode();
  const bool rro_too_large =
      reservation.rro && bytes.size() > router.payload_limit() + size_of(reservation.passed);
  if (rro_too_large) {
    reservation.rro.reset();
    bytes = encode();
  }
  if (upstream.is_protected()) {
    reservation.brros = brros_to_send(
        router, branch, router.payload_limit() - std::min(bytes.size(), router.payload_limit()));
    if (!reservation.brros.empty()) bytes = encode();
  }

  const bool changed = bytes != upstream.sent_resv;
  const bool first = upstream.sent_resv.empty();
  if (!changed && !refresh && !branch.confirm) return;
  upstream.sent_resv = bytes;
  if (changed) upstream.resv_held_until = router.now + kResvSpacing;
  if (!branch.out && first && router.config.confirm_reservations) branch.confirm = lsp.key.session.endpoint;
  if (branch.confirm && (&upstream == branch.leader || upstream.is_remote())) {
    resv.confirm = branch.confirm;
    bytes = encode();
  }
  router.send(router.back_to(upstream), std::move(bytes),
              changed ? Router::Purpose::change : Router::Purpose::refresh);
  if (changed && rro_too_large) {
    Notice notice{.type = MessageType::resv_err,
                  .session = lsp.key.session,
                  .senders = {branch.sender},
                  .error = router.error(errors::kRroTooLarge),
                  .style = branch.style,
                  .traffic = branch.traffic};
    pass_downstream(router, branch, std::move(notice));
  }
}

}  // namespace

PathMessage onward_path(const Router& router, const Branch& branch) {
  PathMessage path = branch.leader->path;
  path.hop = router.hop_on(*branch.out);
  path.refresh = refresh_period(router);
  path.sender = branch.sender;
  path.traffic = branch.traffic;
  if (path.rro) path.rro->insert(path.rro->begin(), router.interfaces[*branch.out].local);
  if (path.detour) path.detour = merged_detour(branch);
  if (path.bero) {
    // What was meant for PLRs upstream goes too, as they may not have known the object.
    const Hops passed = path.rro.value_or(Hops{});
    path.bero->trim([&](const IpAddress& prefix, unsigned length) {
      if (router.owns(prefix, length)) return true;
      const auto owner =
          path.bero->dialect == Dialect::draft02 ? router.ted->find_owner(prefix) : std::nullopt;
      return owner && std::ranges::any_of(passed, [&](const Subobject& hop) {
               return router.ted->find_owner(hop.address) == owner;
             });
    });
  }
  const auto ends_here = [&](const RepairList& list) { return router.owns(list.merge_point); };
  std::erase_if(path.mp_notifies, ends_here);
  std::erase_if(path.frr_switches, ends_here);
  if (branch.plr && branch.plr->mp_notify) path.mp_notifies.push_back(*branch.plr->mp_notify);
  return path;
}

PathMessage backup_path(PathMessage path) {
  using namespace session_flag;
  if (path.attribute)
    path.attribute->flags &=
        static_cast<std::uint8_t>(~(kLocalProtection | kBandwidthProtection | kNodeProtection));
  path.fast_reroute.reset();
  path.bero.reset();
  path.mp_notifies.clear();
  path.frr_switches.clear();
  path.passed.clear();
  return path;
}

bool send_path(Router& router, Lsp& lsp, Downstream& downstream, Datagram datagram, Bytes path,
               bool refresh) {
  const bool changed = path != downstream.sent_path;
  if (changed) downstream.repeats.reset();
  const bool waiting = !downstream.resv;
  const bool send = changed || refresh || (waiting && router.reached(lsp, downstream.repeat_at));
  if (!send) return false;
  downstream.sent_path = path;
  downstream.repeat_at = router.now + downstream.repeats.next(kFirstRepeat, 2 * router.config.refresh);
  if (waiting) router.reached(lsp, downstream.repeat_at);
  router.send(std::move(datagram), std::move(path),
              changed ? Router::Purpose::change : Router::Purpose::refresh);
  return changed;
}

void send_messages(Router& router, Lsp& lsp, bool refresh) {
  for (Branch& branch : lsp.branches) {
    send_branch_path(router, lsp, branch, refresh);
    if (branch.plr && branch.plr->tunnelled) send_tunnelled_path(router, lsp, branch, refresh);
    for (Upstream* member : branch.members) {
      if (!member->is_local()) {
        send_resv(router, lsp, *member, refresh);
      } else if (branch.confirm && member == branch.leader) {
        pass_downstream(router, branch,
                        {.type = MessageType::resv_conf,
                         .session = lsp.key.session,
                         .error = router.error({}),
                         .confirm = *branch.confirm,
                         .style = branch.style,
                         .traffic = branch.traffic});
      }
    }
    branch.confirm.reset();
  }
}

void pass_downstream(Router& router, const Branch& branch, Notice notice) {
  if (branch.plr && branch.plr->repairing && send_through_bypass(router, branch, notice)) return;
  if (!branch.out || !router.is_up(*branch.out)) return;
  notice.senders = {branch.sender};
  notice.hop = router.hop_on(*branch.out);
  const bool hop_by_hop = notice.type == MessageType::resv_err;
  if (hop_by_hop && !branch.resv) return;
  Datagram datagram = hop_by_hop ? router.to_neighbour(*branch.out, branch.next_hop.address)
                                 : router.along(*branch.out, branch.sender.address, notice.session.endpoint);
  router.send(std::move(datagram), std::move(notice));
}

void tear_branch(Router& router, const Lsp& lsp, Branch& branch) {
  if (branch.sent_path.empty()) return;
  pass_downstream(router, branch,
                  {.type = MessageType::path_tear, .session = lsp.key.session, .traffic = branch.traffic});
}

}  // namespace byway::lsr
