#pragma once

// An RSVP-TE label switching router: head-end, transit, PLR, merge point and egress. It is a state machine
// with no sockets and no clock. Give it events, then call advance() and send what take_datagrams() gives.

#include <functional>
#include <map>
#include <utility>

#include "signaling/lsr/config.hpp"
#include "signaling/lsr/tunnel.hpp"
#include "signaling/rsvp/message.hpp"

namespace byway::lsr {

enum class InterfaceId : std::uint32_t {};

/// This router's end of a link.
struct Interface {
  std::string link;
  /// How routes name the two ends.
  rsvp::Subobject local;
  rsvp::Subobject remote;
  /// The neighbour's router ID.
  IpAddress neighbour;
  /// False at the receiving end of a one-way link, which sends only RSVP messages.
  bool sends_data = true;
};

struct Datagram {
  IpAddress source;
  IpAddress destination;
  bool router_alert = false;
  /// Where it leaves or arrived. Without one it is routed to its destination.
  std::optional<InterfaceId> interface;
  /// It goes through a bypass tunnel, whose first label this is. A transport without MPLS may route it.
  std::optional<rsvp::Label> tunnel_label;
  Bytes payload;
};

struct NextHop {
  InterfaceId interface {};
  /// What replaces the incoming label, the outermost last.
  std::vector<rsvp::Label> labels;
};

/// One entry of the label table, with its backup ready beside it as a forwarding plane would hold it.
struct Forwarding {
  NextHop primary;
  std::optional<NextHop> backup;
  /// Traffic takes the backup, whatever the state of the primary's link.
  bool on_backup = false;
  /// The router's RRO flags for this LSP.
  std::uint8_t flags = 0;
  /// The backup is the one that the BERO gave.
  bool follows_bero = false;
  /// The tunnel, for facility backup.
  std::string bypass;
};

struct Counters {
  std::map<rsvp::MessageType, std::uint64_t> sent;
  std::uint64_t sent_bytes = 0;
  /// Those of `sent` that only repeat an earlier one.
  std::uint64_t refreshes = 0;
  /// Those of `sent` that set up, change or tear down state.
  std::uint64_t changes = 0;
  std::uint64_t received = 0;
  /// Those of `received` that could not be read, or had a wrong checksum.
  std::uint64_t malformed = 0;
  std::string last_fault;
  std::uint64_t confirmations = 0;

  // What is held now.
  std::uint64_t path_states = 0;
  std::uint64_t resv_states = 0;
  std::uint64_t labels = 0;

  std::uint64_t total_sent() const;
  Counters& operator+=(const Counters& other);
};

/// The bandwidth that is free on an arc of the given Ted, as the IGP would flood it.
using FreeBandwidth = std::function<Bandwidth(const Ted&, ArcId)>;

struct Router;

class Lsr {
 public:
  /// Its interfaces and their bandwidths are those of `node` in `ted`, for good. Without `free_bandwidth` it
  /// knows only of its own reservations.
  Lsr(TedRef ted, NodeId node, const Config& config, FreeBandwidth free_bandwidth = {});
  ~Lsr();

  const Config& config() const;
  const IpAddress& router_id() const;
  const IdVector<InterfaceId, Interface>& interfaces() const;

  // Events. They take effect in the next advance().

  void receive(Datagram datagram);
  void set_link_up(InterfaceId interface, bool up);
  /// What it knows of the network from now on. It must hold this router's ID, and its links by their names.
  void set_ted(TedRef ted);
  /// Creates a tunnel, or changes it by make-before-break. Throws InputError if tunnel IDs have run out.
  void set_tunnel(TunnelConfig config);
  void remove_tunnel(const std::string& name);
  /// Forgets all but its configuration, as after a loss of power.
  void restart();

  /// Handles the events so far, and the timers that are due. Time must not go back.
  void advance(Time now);
  /// When advance() is next needed, which after an event is the time of the last call.
  Time next_deadline() const;
  std::vector<Datagram> take_datagrams();
  /// The tunnels whose status has changed, or that are gone, since the last call.
  std::vector<std::string> take_changed_tunnels();

  /// It lasts until the next call that is not const.
  const TunnelStatus* tunnel(const std::string& name) const;
  std::vector<std::string> tunnel_names() const;
  /// How a tunnel's packets leave its head-end.
  std::optional<Forwarding> forwarding(const std::string& tunnel) const;
  std::optional<Forwarding> forwarding(InterfaceId arrival, rsvp::Label label) const;
  /// Whether the link has a carrier and, with Hellos, a neighbour.
  bool is_up(InterfaceId interface) const;
  Bandwidth free_bandwidth(InterfaceId interface) const;
  Counters counters() const;
  /// Counters::changes alone, which costs no counting.
  std::uint64_t changes() const;

 private:
  std::unique_ptr<Router> router_;
};

}  // namespace byway::lsr
