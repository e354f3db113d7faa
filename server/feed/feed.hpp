#pragma once

// The BGP-LS feed. Sessions fill the Rib on the feed's own thread. When the Rib has something to show, it is
// assembled there, and one change at a time takes the newest result to the controller.

#include <mutex>

#include "server/extension.hpp"
#include "server/feed/bgp_peers.hpp"
#include "server/feed/learned_network.hpp"

namespace byway {

class Server;

struct FeedStatus {
  std::optional<net::Endpoint> listen;
  /// The network may be out of date: the feed is lost, or has not confirmed all of it yet.
  bool stale = false;
  std::vector<std::pair<BgpPeerStatus, bgp::Rib::PeerCounts>> peers;
  Warnings warnings;

  std::size_t sessions() const;
};

class Feed : public Extension {
 public:
  explicit Feed(Server& server);
  ~Feed() override;

  bool enabled() const { return settings_.enabled(); }
  /// From any thread.
  FeedStatus status() const;
  /// Removes all that is stale, without waiting for lost peers, and returns once that is stored.
  SnapshotRef sweep();

  void start() override;
  void stop() override;
  void committed(const Commit& commit) override;
  void link_edited(Draft& draft, const Link& before, const Link& after) override;
  void node_edited(Draft& draft, const Node& before, const Node& after) override;
  void describe_summary(const Snapshot& snapshot, JsonObject& summary) const override;

 private:
  // On the loop.
  BgpPeers::Handlers handlers();
  FeedStatus status_on_loop() const;
  void note(HistoryEntry entry);
  void watch_rib();
  void look_at_rib();
  std::shared_ptr<const Assembly> assemble_rib();
  bool all_listed_peers_are_current() const;
  void tell(const FeedNews& news);
  void told(const FeedNews& news, const std::exception_ptr& error, const SnapshotRef& snapshot);

  /// On the controller's thread.
  void follow(Draft& draft, const FeedNews& news);
  void register_metrics();

  Server& server_;
  const FeedSettings settings_;
  mutable net::Loop loop_;
  bgp::Rib rib_;
  std::optional<BgpPeers> peers_;
  net::Timer rib_timer_;
  net::Timer follow_timer_;
  net::Timer inherited_timer_;
  Warnings warnings_;
  /// Assembling a large network keeps the loop busy for a second, and readers are not to wait for that.
  std::weak_ptr<const FeedStatus> status_while_assembling_;
  mutable std::mutex status_mutex_;
  /// What waits for the change that is under way.
  std::optional<FeedNews> waiting_;
  bool telling_ = false;
  /// The advertised network is beyond the limits.
  bool refused_ = false;
  /// Why the last change failed, if it did.
  std::string failure_;
  /// On the controller's thread: the network as the feed last left it, for comparison only.
  const Network* followed_ = nullptr;
};

}  // namespace byway
