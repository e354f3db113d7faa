#pragma once

// The routes of all peers, and when they are fit to be shown. Events and time in, verdicts out.
//
// A peer is syncing until its table has arrived, and then settling until no new route has come for a while.
// Only then is what it no longer announces swept. The routes of a lost peer stay, as stale ones. So do those
// of a peer that withdraws everything, as a route reflector does when it loses its own source.

#include <map>
#include <unordered_map>

#include "topology/bgp/session.hpp"

namespace byway::bgp {

struct RibTimes {
  /// Changes are shown after a pause of `settle`, and at the latest after ten times that.
  Duration settle = std::chrono::milliseconds(100);
  /// Without an End-of-RIB, a table has arrived after this pause. It also ends a large burst.
  Duration sync_quiet = std::chrono::seconds(1);
  /// The pause before a sweep; `stale_time` if that would remove most of the peer's routes.
  Duration sweep_delay = std::chrono::seconds(3);
  Duration stale_time = std::chrono::seconds(60);
};

/// What one peer may make us hold, together with what lost peers have left.
struct RibLimits {
  std::size_t routes = kMaxAdverts;
  /// As variable_bytes() counts them.
  std::size_t bytes = kMaxAdverts * kMeanRouteBytes;
};

enum class SyncPhase : std::uint8_t { lost, syncing, settling, current };
constexpr auto enum_names(SyncPhase /*tag*/) {
  return names("lost", "syncing", "settling", "current");
}

class Rib {
 public:
  struct PeerCounts {
    SyncPhase phase = SyncPhase::lost;
    std::size_t live = 0;
    std::size_t stale = 0;
  };
  struct Verdict {
    /// link_state() is worth showing.
    bool changed = false;
    /// A sync has ended with a sweep.
    bool swept = false;
  };

  explicit Rib(const RibTimes& times, const RibLimits& limits = {}) : times_(times), limits_(limits) {}

  void session_up(const std::string& peer, Time now);
  /// False if a route did not fit within the limits. It and those after it are not taken.
  bool apply(const std::string& peer, Update update, Time now);
  void session_down(const std::string& peer);
  /// Drops every stale route at once.
  void sweep_all();

  /// Call it at deadline().
  Verdict advance(Time now);
  std::optional<Time> deadline() const;

  /// Every route once, stale ones included.
  LinkState link_state() const;
  PeerCounts counts(const std::string& peer) const;
  /// Whether some route is stale, or no peer has delivered a table.
  bool is_stale() const;

 private:
  enum class Standing : std::uint8_t { live, withdrawn, stale };
  struct Route {
    Advert advert;
    Standing standing = Standing::stale;
  };
  /// The changes that wait to be shown.
  struct Burst {
    Time first;
    Time last;
    std::size_t size = 0;
  };
  struct Table {
    std::unordered_map<std::string, Route> routes;
    std::array<std::size_t, 3> standings{};
    std::size_t bytes = 0;
    SyncPhase phase = SyncPhase::lost;
    bool end_of_rib = false;
    Time last_new_route;
    std::optional<Burst> burst;
    std::size_t size_when_lost = 0;

    std::size_t count(Standing standing) const { return standings.at(static_cast<std::size_t>(standing)); }
    void set(Route& route, Standing standing);
    using Position = std::unordered_map<std::string, Route>::iterator;
    Position erase(Position route);
    void drop(Standing standing);
    void note_change(Time now);
  };

  /// Whether it fitted.
  bool announce(Table& table, Announcement announcement, Time now);
  bool has_room(const Table& table, std::size_t more_routes, std::size_t more_bytes) const;
  void make_stale(Table& table);
  /// Whether it removed anything.
  bool sweep(Table& table);
  std::optional<Time> burst_due(const Table& table) const;
  std::optional<Time> sweep_due(const Table& table) const;

  RibTimes times_;
  RibLimits limits_;
  std::map<std::string, Table> tables_;
};

}  // namespace byway::bgp
