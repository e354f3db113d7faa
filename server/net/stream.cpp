#include "server/net/socket.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/ssl/error.hpp>
#include <boost/asio/write.hpp>
#include <deque>

#include "server/log.hpp"

namespace byway::net {
namespace {

constexpr std::size_t kReadBytes = 16384;
/// How long a closed stream may take to write what it has queued.
constexpr std::chrono::seconds kLingerTime{3};

/// Its pending operations keep it alive, so that it can finish writing after its owner
/// has gone.
class Connection final : public Stream, public std::enable_shared_from_this<Connection> {
 public:
  explicit Connection(std::unique_ptr<Socket> socket)
      : loop_(socket->loop().state()), socket_(std::move(socket)), linger_(socket_->loop()) {}

  const Endpoint& peer() const override { return socket_->peer(); }
  const Endpoint& local() const override { return socket_->local(); }

  void start(Handlers handlers) override {
    handlers_ = std::move(handlers);
    started_ = true;
    advance();
  }

  void send(Bytes message) override {
    if (closed_ || overflowed_) return;
    if (queued_bytes_ + message.size() > kMaxQueuedBytes) {
      overflowed_ = true;
      return asio::post(loop_.io, std::function<void()>([self = shared_from_this()] {
                          self->fail("the peer does not read what is sent");
                        }));
    }
    queued_bytes_ += message.size();
    queue_.push_back(std::move(message));
    advance();
  }

  std::size_t queued_bytes() const override { return queued_bytes_; }

  void pause_reading(bool paused) override {
    paused_ = paused;
    advance();
  }

  void start_tls(const TlsContext& context, TlsRole role, ByteView already_read) override {
    if (tls_ || (reading_ && !delivering_)) throw std::logic_error("TLS cannot start here");
    tls_ = context;
    role_ = role;
    early_tls_bytes_.assign(already_read.begin(), already_read.end());
    clear_messages_ = queue_.size();
    phase_ = Phase::ending_clear;
    advance();
  }

  void close() override {
    if (std::exchange(closed_, true)) return;
    set_flushing(true);
    // The timer goes with this object, which lives while a read or a write is pending.
    linger_.after(kLingerTime, [this] { fail({}); });
    advance();
  }

 private:
  enum class Phase : std::uint8_t { clear, ending_clear, handshake, secure };

  /// Starts whatever can run now.
  void advance() {
    if (!socket_->is_open()) return;
    if (phase_ == Phase::ending_clear && clear_messages_ == 0 && started_ && !reading_) shake_hands();
    const bool settled = phase_ == Phase::clear || phase_ == Phase::secure;
    if (!writing_ && !queue_.empty() && (settled || clear_messages_ > 0)) write();
    if (closed_ && !writing_) {
      socket_->shut_down_sending();
      set_flushing(false);
    }
    // Closing a socket with unread bytes would reset the connection, and lose our last message.
    if (!reading_ && settled && (closed_ || (started_ && !paused_))) read();
  }

  Socket::Completion then(void (Connection::*step)(std::size_t)) {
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
    socket_->async_read_some(asio::buffer(input_), then(&Connection::on_read));
  }

  void on_read(std::size_t size) {
    delivering_ = true;
    if (!closed_) handlers_.received({input_.data(), size});
    reading_ = delivering_ = false;
  }

  void write() {
    writing_ = true;
    asio::async_write(*socket_, asio::buffer(queue_.front()), then(&Connection::on_written));
  }

  void on_written(std::size_t size) {
    writing_ = false;
    queued_bytes_ -= size;
    queue_.pop_front();
    if (clear_messages_ > 0) --clear_messages_;
  }

  void shake_hands() {
    phase_ = Phase::handshake;
    socket_->start_tls(tls_, role_, early_tls_bytes_, then(&Connection::on_secured));
  }

  void on_secured(std::size_t /*used*/) {
    phase_ = Phase::secure;
    if (!closed_ && handlers_.secured) handlers_.secured();
  }

  void fail(const std::string& cause) {
    socket_->close();
    set_flushing(false);
    if (!std::exchange(closed_, true) && handlers_.closed) handlers_.closed(cause);
  }

  void set_flushing(bool flushing) {
    if (std::exchange(flushing_, flushing) == flushing) return;
    loop_.flushing = flushing ? loop_.flushing + 1 : loop_.flushing - 1;
  }

  Loop::State& loop_;
  std::unique_ptr<Socket> socket_;
  TlsContext tls_;
  Timer linger_;
  Handlers handlers_;
  std::array<std::uint8_t, kReadBytes> input_{};
  std::deque<Bytes> queue_;
  std::size_t queued_bytes_ = 0;
  /// How many of the queue go out before the handshake.
  std::size_t clear_messages_ = 0;
  Bytes early_tls_bytes_;
  TlsRole role_ = TlsRole::server;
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

}  // namespace

StreamPtr make_stream(std::unique_ptr<Socket> socket) {
  auto connection = std::make_shared<Connection>(std::move(socket));
  return {connection.get(), [connection](Stream* stream) { stream->close(); }};
}

}  // namespace byway::net
