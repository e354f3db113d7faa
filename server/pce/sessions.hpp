#pragma once

// The PCE's listener and sessions, on a thread of their own, so that no planning delays a keepalive.

#include <deque>
#include <map>
#include <set>
#include <utility>

#include "server/pce/channel.hpp"
#include "server/pce/pce.hpp"
#include "server/pce/settings.hpp"

namespace byway {
class Metrics;
}

namespace byway::pce {

class Sessions {
 public:
  /// Called on the sessions' thread.
  struct Handlers {
    std::function<void(SessionId, PeerInfo)> up;
    /// `weight` is to be given to `digested` once they are dealt with.
    std::function<void(SessionId, std::vector<pcep::Message>, std::size_t weight)> received;
    std::function<void(SessionId, const std::string& why)> down;
  };

  /// Binds the listener. Throws InputError.
  Sessions(ListenSettings settings, Metrics& metrics, Handlers handlers);
  ~Sessions();

  // From any thread.
  const net::Endpoint& endpoint() const { return endpoint_; }
  void perform(std::vector<Actions::Outgoing> send, std::vector<Actions::Closing> close);
  void digested(std::size_t weight);
  /// Closes every session, and ends the thread.
  void stop();

 private:
  struct Connection {
    std::unique_ptr<Channel> channel;
    /// Under which it counts as a router's one session, once its Open is accepted.
    std::string identity;
    bool is_up = false;
  };

  void accept(net::StreamPtr stream);
  bool admit(SessionId id, const pcep::Open& open);
  void came_up(SessionId id);
  void received(SessionId id, std::vector<pcep::Message> messages);
  void closed(SessionId id, const std::string& why);
  bool must_wait(SessionId id);
  /// Ends the sessions that have read least, until what is unsent is within its limit; then looks again
  /// later.
  void watch_unsent();
  void count(std::string_view event);

  ListenSettings settings_;
  Metrics& metrics_;
  Handlers handlers_;
  net::Loop loop_{"pcep"};
  net::Timer unsent_timer_{loop_};
  net::Endpoint endpoint_;
  std::unique_ptr<net::Listener> listener_;
  std::map<SessionId, Connection> connections_;
  std::set<std::string> identities_;
  SessionId last_id_ = kNoSession;
  /// The memory of the messages that the PCE has yet to deal with, and the sessions that wait their turn for
  /// that reason.
  std::size_t backlog_ = 0;
  std::deque<SessionId> throttled_;
};

}  // namespace byway::pce
