#pragma once

// TCP and TLS byte streams with timers, for protocol transports. Asio stays behind this header.
//
// Everything made on a Loop belongs to its thread: create, use and destroy it there (or once the loop has
// stopped), and destroy it before the Loop. Callbacks run on that thread, never from within the call that
// registered them, and never after their object is destroyed. A callback may destroy its own object.

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "server/net/endpoint.hpp"
#include "server/net/tls.hpp"

namespace byway::net {

using Clock = std::chrono::steady_clock;
class Socket;

/// One thread that runs callbacks in turn. An exception that leaves one is logged.
class Loop {
 public:
  explicit Loop(std::string name);
  ~Loop();

  /// From any thread. After stop(), the job is dropped.
  void post(std::function<void()> job);
  /// From any thread: runs the job on the loop, waits for it and passes on its exception. After stop(), and
  /// on the loop's own thread, it runs the job at once.
  void call(const std::function<void()>& job);
  /// Runs what is already posted, then ends the thread. Not from that thread.
  void stop();

  struct State;
  State& state() { return *state_; }

 private:
  std::unique_ptr<State> state_;
};

class Timer {
 public:
  explicit Timer(Loop& loop);
  ~Timer();

  /// Each replaces whatever was pending.
  void at(Clock::time_point when, std::function<void()> job);
  void after(Clock::duration delay, std::function<void()> job) { at(Clock::now() + delay, std::move(job)); }
  void cancel();
  bool pending() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// A Socket with a queue of messages to send.
class Stream {
 public:
  struct Handlers {
    /// Bytes as they come: part of a message, or many.
    std::function<void(ByteView)> received;
    /// Once, if the peer or an error ended the connection; not after close().
    std::function<void(const std::string& cause)> closed;
    /// Optional: the TLS handshake is done.
    std::function<void()> secured;
  };
  enum class TlsRole : std::uint8_t { server, client };

  /// A peer that leaves more than this unread is dropped.
  static constexpr std::size_t kMaxQueuedBytes = std::size_t{64} << 20;

  virtual ~Stream() = default;

  virtual const Endpoint& peer() const = 0;
  virtual const Endpoint& local() const = 0;

  /// Begins reading.
  virtual void start(Handlers handlers) = 0;
  /// Queues a message, which is written in one call, without Nagle's delay.
  virtual void send(Bytes message) = 0;
  virtual std::size_t queued_bytes() const = 0;
  /// Holds back reading, so that TCP slows the peer down.
  virtual void pause_reading(bool paused) = 0;
  /// What is already queued goes out in the clear, and all later bytes under TLS. Call it before start() or
  /// from `received`, giving the bytes that were read beyond the last clear message. A client with
  /// authorities also demands that the certificate names the peer's address.
  virtual void start_tls(const TlsContext& context, TlsRole role, ByteView already_read = {}) = 0;
  /// Writes what is queued, for a few seconds at most, then closes. No callback follows.
  virtual void close() = 0;
};

/// Letting go of it is close().
using StreamPtr = std::shared_ptr<Stream>;
StreamPtr make_stream(std::unique_ptr<Socket> socket);

struct ListenOptions {
  /// "::" takes IPv4 too.
  Endpoint endpoint;
  /// See admits().
  AllowList allowed;
  std::vector<Md5Key> md5_keys;
  /// Optional: told of a peer that is not allowed, which is already disconnected.
  std::function<void(const Endpoint& peer)> refused;
};

class Listener {
 public:
  /// Throws InputError if the address cannot be bound. Peers wait until accept().
  Listener(Loop& loop, ListenOptions options);
  /// Accepts at once.
  Listener(Loop& loop, ListenOptions options, std::function<void(StreamPtr)> accepted);
  ~Listener();

  void accept(std::function<void(std::unique_ptr<Socket>)> accepted);
  /// With the port that was chosen.
  Endpoint endpoint() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

struct ConnectOptions {
  Endpoint peer;
  std::optional<IpAddress> source;
  std::string md5_secret;
  Clock::duration timeout = std::chrono::seconds(10);
};

/// One attempt to connect. Destroying it gives up.
class Connector {
 public:
  /// Gets a stream, or none and the cause.
  using Done = std::function<void(StreamPtr, const std::string& failure)>;

  Connector(Loop& loop, const ConnectOptions& options, Done done);
  ~Connector();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace byway::net
