#include "server/net/loop.hpp"

// Asio 1.74 uses std::exchange without its header.
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <deque>
#include <future>
#include <mutex>
#include <thread>

#include "server/log.hpp"
#include "server/net/socket.hpp"

namespace byway::net {

namespace asio = boost::asio;
using asio::ip::tcp;
using ErrorCode = boost::system::error_code;
using namespace std::chrono_literals;

struct Loop::State {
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

  bool try_post(std::function<void()> job) {
    const std::scoped_lock lock(mutex);
    if (!stopping) asio::post(io, std::move(job));
    return !stopping;
  }

  void guarded(const std::function<void()>& work) const {
    for (;;) {
      try {
        return work();
      } catch (const std::exception& error) {
        logging::error("{}: {}", name, error.what());
      }
    }
  }

  void run() {
    pthread_setname_np(pthread_self(), name.substr(0, 15).c_str());
    const auto busy = asio::make_work_guard(io);
    guarded([this] { io.run(); });
    io.restart();
    const auto deadline = Clock::now() + 1s;
    guarded([&] {
      while (flushing > 0 && Clock::now() < deadline) io.run_one_until(deadline);
    });
  }
};

Loop::Loop(std::string name) : state_(std::make_unique<State>()) {
  state_->name = std::move(name);
  std::packaged_task<void()> task([state = state_.get()] { state->run(); });
  state_->ended = task.get_future();
  state_->thread = std::thread(std::move(task));
}

Loop::~Loop() {
  stop();
}

void Loop::post(std::function<void()> job) {
  state_->try_post(std::move(job));
}

void Loop::call(const std::function<void()>& job) {
  if (state_->io.get_executor().running_in_this_thread()) return job();
  const auto task = std::make_shared<std::packaged_task<void()>>(job);
  auto result = task->get_future();
  if (state_->try_post([task] { (*task)(); })) return result.get();
  state_->ended.wait();
  const std::scoped_lock lock(state_->after_stop);
  job();
}

void Loop::stop() {
  {
    const std::scoped_lock lock(state_->mutex);
    if (std::exchange(state_->stopping, true)) return;
    asio::post(state_->io, std::function<void()>([this] { state_->io.stop(); }));
  }
  state_->thread.join();
}

struct Timer::State {
  explicit State(asio::io_context& io) : timer(io) {}
  asio::steady_timer timer;
  std::function<void()> job;
  /// Asio cannot cancel a wait that has already ended, so each wait checks that it is the latest.
  std::uint64_t generation = 0;
};

Timer::Timer(Loop& loop) : state_(std::make_shared<State>(loop.state().io)) {}

Timer::~Timer() = default;

void Timer::at(Clock::time_point when, std::function<void()> job) {
  state_->job = std::move(job);
  state_->timer.expires_at(when);
  state_->timer.async_wait([weak = std::weak_ptr(state_), generation = ++state_->generation](ErrorCode) {
    const auto state = weak.lock();
    if (state && state->generation == generation) std::exchange(state->job, nullptr)();
  });
}

void Timer::cancel() {
  ++state_->generation;
  state_->job = nullptr;
}

bool Timer::pending() const {
  return state_->job != nullptr;
}

namespace {

void close_quietly(tcp::socket& socket) {
  ErrorCode ignored;
  socket.close(ignored);  // NOLINT(bugprone-unused-return-value): it is that error again
}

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
    linger_.after(3s, [this] { fail({}); });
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
    close_quietly(socket_);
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
  std::array<std::uint8_t, 16384> input_{};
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

tcp protocol_of(const IpAddress& address) {
  return address.is_v6() ? tcp::v6() : tcp::v4();
}

}  // namespace

struct Listener::State : std::enable_shared_from_this<State> {
  State(Loop& owner, ListenOptions given, std::function<void(std::unique_ptr<Stream>)> on_accepted)
      : loop(owner),
        options(std::move(given)),
        accepted(std::move(on_accepted)),
        acceptor(loop.state().io, protocol_of(options.endpoint.address),
                 listening_socket(options.endpoint, options.md5_keys).release()),
        retry(loop) {
    options.endpoint = local_endpoint(acceptor.native_handle());
  }

  void accept() {
    acceptor.async_accept([weak = weak_from_this()](ErrorCode error, tcp::socket socket) {
      if (const auto self = weak.lock()) self->on_accept(error, std::move(socket));
    });
  }

  void on_accept(ErrorCode error, tcp::socket socket) {
    if (error) {
      // Most likely out of descriptors, and trying again at once would spin.
      logging::warning("cannot accept on {}: {}", options.endpoint.to_string(), error.message());
      return retry.after(1s, [this] { accept(); });
    }
    accept();
    const Endpoint peer = peer_endpoint(socket.native_handle());
    if (admits(options.allowed, options.endpoint.address, peer.address)) {
      return accepted(std::make_unique<TcpStream>(loop, std::move(socket)));
    }
    close_quietly(socket);
    if (options.refused) options.refused(peer);
  }

  Loop& loop;
  ListenOptions options;
  std::function<void(std::unique_ptr<Stream>)> accepted;
  tcp::acceptor acceptor;
  Timer retry;
};

Listener::Listener(Loop& loop, ListenOptions options, std::function<void(std::unique_ptr<Stream>)> accepted)
    : state_(std::make_shared<State>(loop, std::move(options), std::move(accepted))) {
  state_->accept();
}

Listener::~Listener() = default;

Endpoint Listener::endpoint() const {
  return state_->options.endpoint;
}

struct Connector::State {
  State(Loop& owner, Done on_done)
      : loop(owner), socket(loop.state().io), timer(loop), done(std::move(on_done)) {}

  /// It may destroy this.
  void finish(const std::string& failure) {
    if (!done) return;
    timer.cancel();
    std::unique_ptr<Stream> stream;
    if (failure.empty()) stream = std::make_unique<TcpStream>(loop, std::move(socket));
    close_quietly(socket);
    std::exchange(done, nullptr)(std::move(stream), failure);
  }

  Loop& loop;
  tcp::socket socket;
  Timer timer;
  Done done;
};

Connector::Connector(Loop& loop, const ConnectOptions& options, Done done)
    : state_(std::make_shared<State>(loop, std::move(done))) {
  const IpAddress& peer = options.peer.address;
  const auto fail_after = [state = state_.get()](Clock::duration delay, const std::string& cause) {
    state->timer.after(delay, [state, cause] { state->finish(cause); });
  };
  try {
    state_->socket.assign(protocol_of(peer),
                          connecting_socket(peer, options.source, options.md5_secret).release());
  } catch (const InputError& error) {
    fail_after(0s, error.what());
    return;
  }
  fail_after(options.timeout, "no answer in time");
  state_->socket.async_connect({asio::ip::make_address(peer.to_string()), options.peer.port},
                               [weak = std::weak_ptr(state_)](ErrorCode error) {
                                 if (const auto state = weak.lock())
                                   state->finish(error ? error.message() : "");
                               });
}

Connector::~Connector() = default;

}  // namespace byway::net
