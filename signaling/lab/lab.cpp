#include "signaling/lab/lab.hpp"

#include <algorithm>

#include "base/random.hpp"
#include "signaling/lab/wiring.hpp"
#include "signaling/lsr/agenda.hpp"
#include "solver/load/failure_model.hpp"

namespace byway::lab {
namespace {

using namespace std::chrono_literals;
using lsr::Datagram;
using lsr::kNever;

constexpr Time kLongestSettling = 1h;
/// A packet that has taken this many links is in a loop.
constexpr std::size_t kMaxWalk = 4096;

struct Station {
  NodeId node{};
  std::unique_ptr<lsr::Lsr> lsr;
  lsr::Alarm alarm = lsr::kNoAlarm;
};

struct Delivery {
  NodeId node{};
  Datagram datagram;
};

}  // namespace

class Lab::Simulation {
 public:
  Simulation(const TedRef& given, LabOptions settings)
      : options(std::move(settings)), wiring(given), random_(options.seed) {
    const Ted& ted = *wiring.ted();
    for (const NodeId node : ted.nodes()) {
      if (ted.node(node).router_id.is_v6() != ted.node(NodeId{}).router_id.is_v6()) {
        throw InputError("router " + ted.node(node).name,
                         "RSVP needs router IDs that are all IPv4 or all IPv6");
      }
      lsr::Config config = options.config;
      config.seed = random_.next();
      // Different labels at each router, so that one used in the wrong place finds nothing.
      config.first_label += static_cast<rsvp::Label>(index_of(node) % 1000 * 1000);
      if (options.configure) options.configure(ted.node(node), config);
      const auto flooded = [this](const Ted& view, ArcId arc) { return free_bandwidth(view, arc); };
      stations.add({node, std::make_unique<lsr::Lsr>(wiring.ted(), node, config, flooded)});
    }
    for (const LinkId link : ted.links()) {
      if (!wiring.is_up(link)) set_carrier(link, false);
    }
    flood();
  }

  void set_failed(Failure failure, bool failed) {
    const Ted& ted = *wiring.ted();
    IdVector<LinkId, bool> was_up;
    for (const LinkId link : ted.links()) was_up.push_back(wiring.is_up(link));
    if (failed && failure.kind == Failure::Kind::node) stations[NodeId{failure.subject}].lsr->restart();
    wiring.set_failed(failure, failed);
    for (const LinkId link : ted.links()) {
      if (wiring.is_up(link) != was_up[link] && (options.carrier_loss || !failed)) set_carrier(link, !failed);
    }
    // A router that was off has missed what happened to its links.
    if (!failed && failure.kind == Failure::Kind::node) {
      for (const ArcId arc : wiring.arcs_of(NodeId{failure.subject})) {
        stations[NodeId{failure.subject}].lsr->set_link_up(wiring.interface_of(arc),
                                                           wiring.is_up(link_of(arc)));
      }
    }
    flood_at_ = std::min(flood_at_, now + options.flooding_delay);
    disturbed = true;
  }

  Time next_event() {
    for (Station& station : stations) schedule(station);
    return next_scheduled();
  }

  void run_until(Time end) {
    for (Time next = next_event(); next <= end; next = next_scheduled()) {
      now = std::max(now, next);
      if (flood_at_ <= now) flood();
      while (!in_flight_.empty() && in_flight_.begin()->first <= now) {
        deliver(std::move(in_flight_.extract(in_flight_.begin()).mapped()));
      }
      while (Station* station = agenda_.take_due(now)) advance(*station);
    }
    now = std::max(now, end);
  }

  Walk walk(NodeId start, std::optional<lsr::Forwarding> entry, std::span<const Failure> what_if) const {
    const auto works = [&](ArcId arc) {
      return wiring.is_up(link_of(arc)) && std::ranges::none_of(what_if, [&](Failure failure) {
               return takes_down(*wiring.ted(), failure, link_of(arc));
             });
    };
    Walk walked{.end = start};
    std::vector<rsvp::Label> stack;
    while (entry && walked.route.size() < kMaxWalk) {
      const auto arc_of = [&](const lsr::NextHop& hop) {
        return wiring.arcs_of(walked.end)[index_of(hop.interface)];
      };
      const bool sees_failure = (options.carrier_loss || !what_if.empty()) && !works(arc_of(entry->primary));
      const bool diverted = entry->backup && (entry->on_backup || sees_failure);
      const lsr::NextHop& hop = diverted ? *entry->backup : entry->primary;
      const ArcId arc = arc_of(hop);
      if (!works(arc)) break;
      walked.repaired |= diverted;
      walked.route.push_back(arc);
      walked.end = wiring.ted()->arc(arc).head;
      stack.insert(stack.end(), hop.labels.begin(), hop.labels.end());
      walked.delivered = stack.empty();
      if (stack.empty()) break;
      entry = stations[walked.end].lsr->forwarding(wiring.interface_of(opposite(arc)), stack.back());
      stack.pop_back();
    }
    return walked;
  }

  LabOptions options;
  Wiring wiring;
  IdVector<NodeId, Station> stations;
  Time now{};
  Time last_change{};
  /// Something has failed or come back since the lab last settled.
  bool disturbed = false;
  std::uint64_t lost = 0;

 private:
  Bandwidth free_bandwidth(const Ted& view, ArcId arc) const {
    const Ted& ted = *wiring.ted();
    const auto link = ted.find_link(view.link(arc).name);
    if (!link) return view.arc(arc).available;
    const ArcId real = is_forward(arc) ? forward_arc(*link) : opposite(forward_arc(*link));
    const Bandwidth misjudged = view.arc(arc).available - ted.arc(real).available;
    return stations[ted.arc(real).tail].lsr->free_bandwidth(wiring.interface_of(real)) + misjudged;
  }

  void set_carrier(LinkId link, bool up) {
    for (const ArcId arc : {forward_arc(link), opposite(forward_arc(link))}) {
      stations[wiring.ted()->arc(arc).tail].lsr->set_link_up(wiring.interface_of(arc), up);
    }
  }

  void flood() {
    flood_at_ = kNever;
    const TedRef common = make_ted(wiring.flooded());
    // Routers in the same areas share one TED. A copy for each would take routers times links.
    std::map<std::set<std::string>, TedRef> by_areas;
    for (Station& station : stations) {
      TedRef view = common;
      if (options.split_areas) {
        const auto areas = areas_of(station.node);
        TedRef& shared = by_areas[areas];
        if (!shared || areas.empty()) shared = make_ted(seen_from(common->network(), station.node));
        view = shared;
      }
      if (options.distort) {
        Network own = view->network();
        if (options.distort(common->node(station.node), own)) view = make_ted(std::move(own));
      }
      station.lsr->set_ted(view);
      schedule(station);
    }
  }

  /// None for a router without links.
  std::set<std::string> areas_of(NodeId node) const {
    std::set<std::string> areas;
    for (const ArcId arc : wiring.arcs_of(node)) areas.insert(wiring.ted()->link(arc).area);
    return areas;
  }

  void schedule(Station& station) {
    if (wiring.is_up(station.node)) agenda_.wake(station, std::max(now, station.lsr->next_deadline()));
  }

  Time next_scheduled() const {
    return std::min({agenda_.next(), flood_at_, in_flight_.empty() ? kNever : in_flight_.begin()->first});
  }

  void advance(Station& station) {
    if (!wiring.is_up(station.node)) return;
    const std::uint64_t changes = station.lsr->changes();
    station.lsr->advance(now);
    if (station.lsr->changes() != changes) last_change = now;
    for (Datagram& datagram : station.lsr->take_datagrams()) {
      const bool passes = !options.tap || options.tap(now, station.node, datagram);
      if (!passes || random_.chance(options.loss) || !launch(station.node, std::move(datagram))) ++lost;
    }
    schedule(station);
  }

  /// False if the datagram has no way to go.
  bool launch(NodeId from, Datagram datagram) {
    const Ted& ted = *wiring.ted();
    std::optional<NodeId> to = ted.find_owner(datagram.destination);
    std::optional<std::size_t> hops;
    if (!datagram.interface) {
      if (to) hops = wiring.hops_between(from, *to);
    } else {
      lsr::Forwarding first{{*datagram.interface}};
      if (datagram.tunnel_label && datagram.tunnel_label != rsvp::kImplicitNull)
        first.primary.labels = {*datagram.tunnel_label};
      const Walk walked = walk(from, std::move(first), {});
      if (!walked.delivered) return false;
      to = walked.end;
      hops = walked.route.size();
      datagram.interface = wiring.interface_of(opposite(walked.route.back()));
      datagram.tunnel_label.reset();
    }
    if (hops)
      in_flight_.emplace(now + options.link_delay * static_cast<int>(*hops),
                         Delivery{*to, std::move(datagram)});
    return hops.has_value();
  }

  void deliver(Delivery delivery) {
    const auto interface = delivery.datagram.interface;
    if (!wiring.is_up(delivery.node) ||
        (interface && !wiring.is_up(link_of(wiring.arcs_of(delivery.node)[index_of(*interface)])))) {
      ++lost;
      return;
    }
    stations[delivery.node].lsr->receive(std::move(delivery.datagram));
    schedule(stations[delivery.node]);
  }

  Random random_;
  lsr::Agenda<Station> agenda_;
  /// Those of one time keep their order.
  std::multimap<Time, Delivery> in_flight_;
  Time flood_at_ = kNever;
};

Lab::Lab(const TedRef& ted, LabOptions options)
    : simulation_(std::make_unique<Simulation>(ted, std::move(options))) {}

Lab::~Lab() = default;

const TedRef& Lab::ted() const {
  return simulation_->wiring.ted();
}

const LabOptions& Lab::options() const {
  return simulation_->options;
}

lsr::Lsr& Lab::lsr(NodeId node) {
  return *simulation_->stations[node].lsr;
}

const lsr::Lsr& Lab::lsr(NodeId node) const {
  return *simulation_->stations[node].lsr;
}

lsr::InterfaceId Lab::interface_of(ArcId arc) const {
  return simulation_->wiring.interface_of(arc);
}

ArcId Lab::arc_of(NodeId node, lsr::InterfaceId interface) const {
  return simulation_->wiring.arcs_of(node)[index_of(interface)];
}

Time Lab::now() const {
  return simulation_->now;
}

Time Lab::next_event() const {
  return simulation_->next_event();
}

void Lab::run_until(Time time) {
  simulation_->run_until(time);
}

std::optional<Time> Lab::settle() {
  const lsr::Config& config = options().config;
  Time quiet = std::max(config.reoptimise_period, config.brro_wait) + config.revert_delay;
  // State that nobody tears down must expire, and a lost message waits for a refresh.
  if (std::exchange(simulation_->disturbed, false) || options().loss > 0)
    quiet = std::max(quiet, 6 * config.refresh);
  const Time start = now();
  const auto last_change = [&] { return std::max(start, simulation_->last_change); };
  while (now() < last_change() + quiet) {
    if (now() - start > std::max(kLongestSettling, 4 * quiet)) return std::nullopt;
    run_until(last_change() + quiet);
  }
  return last_change();
}

void Lab::fail(Failure failure) {
  simulation_->set_failed(failure, true);
}

void Lab::restore(Failure failure) {
  simulation_->set_failed(failure, false);
}

bool Lab::is_up(NodeId node) const {
  return simulation_->wiring.is_up(node);
}

bool Lab::is_up(LinkId link) const {
  return simulation_->wiring.is_up(link);
}

Walk Lab::walk(NodeId head_end, const std::string& tunnel, std::span<const Failure> what_if) const {
  Walk walked = simulation_->walk(head_end, lsr(head_end).forwarding(tunnel), what_if);
  walked.delivered =
      walked.delivered && ted()->find_owner(lsr(head_end).tunnel(tunnel)->config->egress) == walked.end;
  return walked;
}

Walk Lab::walk(NodeId start, const lsr::NextHop& first, NodeId egress) const {
  Walk walked = simulation_->walk(start, lsr::Forwarding{first}, {});
  walked.delivered = walked.delivered && walked.end == egress;
  return walked;
}

lsr::Counters Lab::counters() const {
  lsr::Counters sum;
  for (const Station& station : simulation_->stations) sum += station.lsr->counters();
  return sum;
}

std::uint64_t Lab::lost_messages() const {
  return simulation_->lost;
}

}  // namespace byway::lab
