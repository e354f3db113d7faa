#pragma once

// The one transport beneath HTTP, WebSocket, PCEP and BGP. Asio is slow to compile, so only server/net and
// api/http include this.

// Asio 1.74 uses std::exchange without its header.
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <future>
#include <mutex>
#include <thread>

#include "server/net/loop.hpp"

namespace byway::net {

namespace asio = boost::asio;
using asio::ip::tcp;
using ErrorCode = boost::system::error_code;

struct Loop::State {
  /// False once the loop is stopping.
  bool try_post(std::function<void()> job);
  void run();

  std::string name;
  /// Closed streams that still have bytes to write.
  std::size_t flushing = 0;
  asio::io_context io;
  std::mutex mutex;
  bool stopping = false;
  std::thread thread;
  std::shared_future<void> ended;
  /// Once the thread has ended, this makes calls take turns in its place.
  std::recursive_mutex after_stop;
};

/// A TCP connection, in the clear or under TLS. It is an AsyncStream, so Asio's and Beast's algorithms run
/// on it. It belongs to its loop's thread, and whoever starts an operation keeps it alive until the end.
class Socket {
 public:
  using executor_type = tcp::socket::executor_type;
  using Completion = std::function<void(ErrorCode, std::size_t)>;

  static constexpr std::size_t kPaceBytes = 65536;

  Socket(Loop& loop, tcp::socket connected);
  ~Socket();

  executor_type get_executor() { return socket_.get_executor(); }
  Loop& loop() { return loop_; }
  const Endpoint& peer() const { return peer_; }
  const Endpoint& local() const { return local_; }

  /// All later bytes pass under TLS. `early` are those of the handshake that were read already.
  void start_tls(const TlsContext& context, Stream::TlsRole role, ByteView early, Completion done);
  /// From now on each kPaceBytes must pass within this time, so that a trickle cannot hold the connection.
  /// Else operations fail with `timed_out`, until the next call.
  void set_patience(std::optional<Clock::duration> patience);

  template <typename Buffers, typename Handler>
  void async_read_some(const Buffers& buffers, Handler&& handler) {
    read_some({asio::buffer_sequence_begin(buffers), asio::buffer_sequence_end(buffers)},
              copyable(std::forward<Handler>(handler)));
  }
  template <typename Buffers, typename Handler>
  void async_write_some(const Buffers& buffers, Handler&& handler) {
    write_some({asio::buffer_sequence_begin(buffers), asio::buffer_sequence_end(buffers)},
               copyable(std::forward<Handler>(handler)));
  }

  void shut_down_sending();
  /// Ends our side, and passes over what the peer still sends until it ends too, or `linger` has passed:
  /// closing with unread bytes would reset the connection, and lose our last message.
  void finish(Clock::duration linger, Completion done);
  void close();
  bool is_open() const { return socket_.is_open(); }

  /// Handlers lose their types here, so that TLS is compiled once and not for each algorithm.
  template <typename Handler>
  static Completion copyable(Handler&& handler) {
    return [shared = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler))](
               ErrorCode error, std::size_t size) { (*shared)(error, size); };
  }

 private:
  struct Tls;

  void read_some(const std::vector<asio::mutable_buffer>& buffers, Completion done);
  void write_some(const std::vector<asio::const_buffer>& buffers, Completion done);
  Completion paced(Completion done);
  void time_out();
  void drain(Completion done);

  Loop& loop_;
  tcp::socket socket_;
  Endpoint peer_;
  Endpoint local_;
  std::unique_ptr<Tls> tls_;
  Timer deadline_;
  std::optional<Clock::duration> patience_;
  std::size_t moved_ = 0;
  bool timed_out_ = false;
};

/// An IPv4 address on an IPv6 socket comes back as IPv4.
Endpoint from_asio(const tcp::endpoint& endpoint);
tcp::endpoint to_asio(const Endpoint& endpoint);
/// RFC 2385, which Asio has no option for. Throws InputError.
void set_md5_key(int socket, bool v6, const Md5Key& key);

}  // namespace byway::net
