#pragma once

// A PCEP session on a socket, for the PCE and for its clients. It belongs to its loop's thread.

#include "server/net/loop.hpp"
#include "signaling/pcep/session.hpp"

namespace byway::pce {

/// Steady, but counted from the Unix epoch, so that a time can be shown.
pcep::Time clock_now();
net::Clock::time_point time_point_of(pcep::Time time);

class Channel {
 public:
  struct Handlers {
    std::function<void()> up;
    std::function<void(std::vector<pcep::Message>)> received;
    /// The last call, from which the channel may be destroyed.
    std::function<void(const std::string& why)> closed;
    /// Optional: asked before bytes are decoded. If it says yes they wait, and reading is paused.
    std::function<bool()> must_wait;
  };

  Channel(net::Loop& loop, net::StreamPtr stream, pcep::SessionOptions options, net::TlsContext tls,
          net::Stream::TlsRole role);

  void start(Handlers handlers);
  void send(Bytes message);
  /// Sends a Close, and calls `closed`.
  void close(const std::string& why);
  /// Keepalives still go out meanwhile. Going on may call any handler.
  void pause_reading(bool paused);

  const pcep::Session& session() const { return session_; }
  const net::Endpoint& peer() const { return stream_->peer(); }
  std::size_t unsent_bytes() const { return stream_->queued_bytes(); }

 private:
  void receive(ByteView bytes);
  /// False if the session has ended, and this may be gone.
  bool act(pcep::SessionActions actions);
  void tick();

  net::StreamPtr stream_;
  pcep::Session session_;
  net::TlsContext tls_;
  net::Stream::TlsRole role_;
  Handlers handlers_;
  net::Timer timer_;
  pcep::Time timer_due_ = pcep::kNever;
  bool paused_ = false;
  /// The last read, while it waits.
  Bytes waiting_;
};

}  // namespace byway::pce
