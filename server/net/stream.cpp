// A TCP connection, in the clear or under TLS.

#include "server/net/loop_state.hpp"

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>
#include <deque>

#include "server/log.hpp"
#include "server/net/socket.hpp"
#include "server/net/watch.hpp"

namespace byway::net {
namespace {

using asio::ip::tcp;

constexpr std::size_t kReadBytes = 16384;
/// How long a closed stream may take to write what it has queued.
constexpr std::chrono::seconds kLingerTime{3};

/// A stream's socket. Its pending operations keep it alive, so that it can finish writing after its owner
/// has gone.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Loop& loop, tcp::socket socket)
      : loop_(loop.state()), socket_(std::move(socket)), linger_(loop) {}

  void start(Stream::Handlers handlers) {
    handlers_ = std::move(handlers);
    started_ = true;
    advance();
  }

  void send(Bytes message) {
    if (closed_ || overflowed_) return;
    if (queued_bytes_ + message.size() > Stream::kMaxQueuedBytes) {
      overflowed_ = true;
      return asio::post(loop_.io, std::function<void()>([self = shared_from_this()] {
                          self->fail("the peer does not read what is sent");
                        }));
    }
    queued_bytes_ += message.size();
    queue_.push_back(std::move(message));
    advance();
  }

  std::size_t queued_bytes() const { return queued_bytes_; }

  void pause_reading(bool paused) {
    paused_ = paused;
    advance();
  }

  void start_tls(const TlsContext& context, Stream::TlsRole role, ByteView already_read,
                 const IpAddress& peer) {
    if (tls_ || (reading_ && !delivering_)) throw std::logic_error("TLS cannot start here");
    SSL_CTX_up_ref(context.get());
    asio::ssl::context borrowed(context.get());
    tls_.emplace(socket_, borrowed);
    role_ = role;
    if (role == Stream::TlsRole::client) {
      X509_VERIFY_PARAM_set1_ip(SSL_get0_param(tls_->native_handle()), peer.bytes().data(),
                                peer.bytes().size());
    }
    early_tls_bytes_.assign(already_read.begin(), already_read.end());
    clear_messages_ = queue_.size();
    phase_ = Phase::ending_clear;
    advance();
  }

  void close() {
    if (std::exchange(closed_, true)) return;
    set_flushing(true);
    // The timer goes with this object, which lives while a read or a write is pending.
    linger_.after(kLingerTime, [this] { fail({}); });
    advance();
  }

 private:
  enum class Phase : std::uint8_t { clear, ending_clear, handshake, secure };
  using Completion = std::function<void(ErrorCode, std::size_t)>;

  /// Starts whatever can run now.
  void advance() {
    if (!socket_.is_open()) return;
    if (phase_ == Phase::ending_clear && clear_messages_ == 0 && started_ && !reading_) shake_hands();
    const bool settled = phase_ == Phase::clear || phase_ == Phase::secure;
    if (!writing_ && !queue_.empty() && (settled || clear_messages_ > 0)) write();
    if (closed_ && !writing_) {
      shutdown(socket_.native_handle(), SHUT_WR);
      set_flushing(false);
    }
    // Closing a socket with unread bytes would reset the connection, and lose our last message.
    if (!reading_ && settled && (closed_ || (started_ && !paused_))) read();
  }

  Completion then(void (Connection::*step)(std::size_t)) {
    return [self = shared_from_this(), step](ErrorCode error, std::size_t size) {
      if (error == asio::error::eof || error == asio::ssl::error::stream_truncated) {
        // A peer that has only finished sending still gets what a closed stream has queued.
        if (self->closed_ && self->writing_) return;
        return self->fail("the peer closed the connection");
      }
      if (error) return self->fail((self->phase_ == Phase::handshake ? "TLS: " : "") + error.message());
      try {
        ((*self).*step)(size);
      } catch (const std::exception& thrown) {
        logging::error("{}: {}", self->loop_.name, thrown.what());
        self->fail(thrown.what());
      }
      self->advance();
    };
  }

  void read() {
    reading_ = true;
    if (phase_ == Phase::secure)
      return tls_->async_read_some(asio::buffer(input_), then(&Connection::on_read));
    socket_.async_read_some(asio::buffer(input_), then(&Connection::on_read));
  }

  void on_read(std::size_t size) {
    delivering_ = true;
    if (!closed_) handlers_.received({input_.data(), size});
    reading_ = delivering_ = false;
  }

  void write() {
    writing_ = true;
    const auto message = asio::buffer(queue_.front());
    if (phase_ == Phase::secure) return asio::async_write(*tls_, message, then(&Connection::on_written));
    asio::async_write(socket_, message, then(&Connection::on_written));
  }

  void on_written(std::size_t size) {
    writing_ = false;
    queued_bytes_ -= size;
    queue_.pop_front();
    if (clear_messages_ > 0) --clear_messages_;
  }

  void shake_hands() {
    phase_ = Phase::handshake;
    const auto side =
        role_ == Stream::TlsRole::server ? asio::ssl::stream_base::server : asio::ssl::stream_base::client;
    tls_->async_handshake(side, asio::buffer(early_tls_bytes_), then(&Connection::on_secured));
  }

  void on_secured(std::size_t /*used*/) {
    phase_ = Phase::secure;
    if (!closed_ && handlers_.secured) handlers_.secured();
  }

  void fail(const std::string& cause) {
    ErrorCode ignored;
    socket_.close(ignored);  // NOLINT(bugprone-unused-return-value): it is that error again
    set_flushing(false);
    if (!std::exchange(closed_, true) && handlers_.closed) handlers_.closed(cause);
  }

  void set_flushing(bool flushing) {
    if (std::exchange(flushing_, flushing) == flushing) return;
    loop_.flushing = flushing ? loop_.flushing + 1 : loop_.flushing - 1;
  }

  Loop::State& loop_;
  tcp::socket socket_;
  std::optional<asio::ssl::stream<tcp::socket&>> tls_;
  Timer linger_;
  Stream::Handlers handlers_;
  std::array<std::uint8_t, kReadBytes> input_{};
  std::deque<Bytes> queue_;
  std::size_t queued_bytes_ = 0;
  /// How many of the queue go out before the handshake.
  std::size_t clear_messages_ = 0;
  Bytes early_tls_bytes_;
  Stream::TlsRole role_ = Stream::TlsRole::server;
  Phase phase_ = Phase::clear;
  bool started_ = false;
  bool paused_ = false;
  bool reading_ = false;
  bool delivering_ = false;
  bool writing_ = false;
  bool overflowed_ = false;
  bool flushing_ = false;
  bool closed_ = false;
};

class TcpStream final : public Stream {
 public:
  TcpStream(Loop& loop, tcp::socket socket)
      : peer_(peer_endpoint(socket.native_handle())), local_(local_endpoint(socket.native_handle())) {
    disable_nagle(socket.native_handle());
    connection_ = std::make_shared<Connection>(loop, std::move(socket));
  }
  ~TcpStream() override {
    try {
      connection_->close();
    } catch (const std::exception& error) {
      logging::write(logging::Level::error, error.what());
    }
  }

  const Endpoint& peer() const override { return peer_; }
  const Endpoint& local() const override { return local_; }
  void start(Handlers handlers) override { connection_->start(std::move(handlers)); }
  void send(Bytes message) override { connection_->send(std::move(message)); }
  std::size_t queued_bytes() const override { return connection_->queued_bytes(); }
  void pause_reading(bool paused) override { connection_->pause_reading(paused); }
  void start_tls(const TlsContext& context, TlsRole role, ByteView already_read) override {
    connection_->start_tls(context, role, already_read, peer_.address);
  }
  void close() override { connection_->close(); }

 private:
  Endpoint peer_;
  Endpoint local_;
  std::shared_ptr<Connection> connection_;
};

}  // namespace

std::unique_ptr<Stream> make_stream(Loop& loop, Descriptor socket) {
  const tcp protocol = local_endpoint(socket.get()).address.is_v6() ? tcp::v6() : tcp::v4();
  tcp::socket adopted(loop.state().io, protocol, socket.get());
  socket.release();
  return std::make_unique<TcpStream>(loop, std::move(adopted));
}

}  // namespace byway::net
