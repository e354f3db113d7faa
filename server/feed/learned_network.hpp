#pragma once

// The controller's side of the feed: it brings a draft's network in line with what routers advertise.

#include "server/draft.hpp"
#include "topology/linkstate/follower.hpp"

namespace byway {

/// A part of every snapshot once the feed has delivered.
struct LearnedNetwork {
  std::shared_ptr<const Assembly> advertised;
  Follower follower;
  std::vector<std::string> damped_links;
  /// From before a restart, or from a file, and not confirmed by any router.
  std::size_t inherited_links = 0;
  std::optional<Follower::Time> next_look;
  /// Only then does the network depend on the LSPs.
  bool advertises_reservations = false;
};

struct FeedNews {
  /// Null: as before.
  std::shared_ptr<const Assembly> advertised;
  bool swept = false;
  /// Which inherited nodes and links to remove; `drop_if_few` does so unless they are most of the network.
  enum class Inherited : std::uint8_t { keep, drop_if_few, drop } inherited = Inherited::keep;
};

/// Does nothing before the feed has delivered.
void follow_routers(Draft& draft, const FeedNews& news, const FollowTimes& times, Follower::Time now);

}  // namespace byway
