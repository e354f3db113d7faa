#pragma once

// Everything that one LSR holds, and what all its procedures need: who it is, its labels, and how to send.
//
// An event only changes state and wakes the LSPs that it touches. reconcile() then works out what each should
// be sending, and sends what differs from before. So the order of events does not matter, and a refresh heals
// whatever was lost.

#include "base/random.hpp"
#include "signaling/lsr/admission.hpp"

namespace byway::lsr {

/// What changes about an interface.
struct Adjacency {
  /// In the current TED.
  std::optional<ArcId> arc;
  bool carrier = true;
  /// False from missed Hellos until the next one.
  bool answers = true;

  std::uint32_t own_instance = 0;
  std::uint32_t neighbour_instance = 0;
  Time hello_due{};
  Time dead_at = kNever;

  bool is_up() const { return carrier && answers; }
};

inline constexpr std::size_t kMaxPathsPerLsp = 1024;

struct PathRef {
  Lsp* lsp;
  Upstream* upstream;
};

struct Router {
  Router(TedRef first_ted, NodeId node, const Config& settings, FreeBandwidth flooded);

  const Config config;
  /// The code points that it reads; zero for a feature that is off.
  const CodePoints understood;
  const IpAddress id;
  const FreeBandwidth flooded_bandwidth;
  IdVector<InterfaceId, Interface> interfaces;
  IdVector<InterfaceId, Adjacency> adjacencies;

  TedRef ted;
  NodeId self{};
  /// Counts the news that may let a failed attempt succeed: TEDs, and bypasses that come up.
  std::uint64_t knowledge = 0;

  Time now{};
  Random random;
  std::vector<std::function<void()>> events;
  std::vector<Datagram> outbox;
  Counters counters;

  Quota quota{config.max_memory};
  std::map<LspKey, Lsp> lsps;
  /// The Paths from neighbours, as MP_NOTIFY and FRR_SWITCH name them.
  std::multimap<LspName, PathRef> paths_by_name;
  Agenda<Lsp> lsp_agenda;
  Admission admission;
  std::map<LabelKey, Upstream*> label_table;
  Label next_label;

  std::map<std::string, HeadEndTunnel> tunnels;
  /// Those of them that are bypasses.
  std::map<std::string, HeadEndTunnel*> bypasses;
  std::set<std::uint16_t> tunnel_ids;
  std::uint16_t last_tunnel_id = 0;
  Agenda<HeadEndTunnel> tunnel_agenda;
  std::set<std::string> changed_tunnels;
  Time hellos_due = kNever;

  bool has(Feature feature) const { return config.features.has(feature); }
  bool is_up(InterfaceId interface) const { return adjacencies[interface].is_up(); }
  bool owns(const IpAddress& prefix, unsigned length) const;
  bool owns(const IpAddress& address) const { return owns(address, address.bits()); }
  bool owns(const Subobject& hop) const;
  /// An address of its own for backups of an LSP from `sender`, if it has one other than that.
  std::optional<IpAddress> backup_sender(const IpAddress& sender) const;
  ErrorSpec error(ErrorKind kind) const { return {id, 0, kind.code, kind.value}; }

  void learn(TedRef new_ted);
  std::optional<InterfaceId> interface_at(ArcId arc) const;
  Bandwidth free_bandwidth(ArcId arc) const;

  Lsp* find_lsp(const LspKey& key);
  void wake(Lsp& lsp) { lsp_agenda.wake(lsp, now); }
  void wake(HeadEndTunnel& tunnel) { tunnel_agenda.wake(tunnel, now); }
  /// Whether `when` has come. If not, the item is looked at again then.
  bool reached(Lsp& lsp, Time when);
  bool reached(HeadEndTunnel& tunnel, Time when);
  /// Pays for the state of a message of this size from the neighbour on that interface. False if there is no
  /// room.
  bool afford(Claim& claim, std::optional<InterfaceId> arrival, std::size_t message_size);
  Upstream& add_upstream(Upstream upstream);
  void drop(Lsp& lsp, Upstream& upstream);
  /// Forgets the upstreams that are gone.
  void sweep(Lsp& lsp);
  /// False if the labels have run out.
  bool give_label(Upstream& upstream);
  void take_label(Upstream& upstream);

  /// How long state lasts that is refreshed at this period (RFC 2205 section 3.7).
  static Time lifetime(Time refresh) { return refresh * 21 / 4; }
  Time next_refresh();
  /// The most bytes of RSVP in a packet.
  std::size_t payload_limit() const;
  RsvpHop hop_on(InterfaceId interface) const;

  // Each gives a datagram without its payload.
  /// Addressed to the far end, and picked up by the next router: Path, PathTear and ResvConf.
  Datagram along(InterfaceId out, const IpAddress& source, const IpAddress& destination) const;
  Datagram to_neighbour(InterfaceId interface, const IpAddress& address) const;
  Datagram back_to(const Upstream& upstream) const;

  /// No bytes if it would not fit in an IP packet, which only the sum of outsized messages can bring about.
  static Bytes encode(const Message& message);
  enum class Purpose : std::uint8_t { change, refresh, other };
  void send(Datagram datagram, Bytes payload, Purpose purpose);
  void send(Datagram datagram, Notice notice);
};

/// The branch's own entry in the label table.
std::optional<Forwarding> forwarding_of(const Router& router, const Branch& branch);

}  // namespace byway::lsr
