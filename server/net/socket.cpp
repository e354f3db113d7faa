#include "server/net/socket.hpp"

#include <boost/asio/ssl/stream.hpp>
#include <cstring>

#include "base/descriptor.hpp"
#include "base/error.hpp"

namespace byway::net {
namespace {

constexpr std::chrono::milliseconds kCancelAgainTime{100};

}  // namespace

struct Socket::Tls : asio::ssl::stream<tcp::socket&> {
  using stream::stream;
};

Socket::Socket(Loop& loop, tcp::socket connected)
    : loop_(loop), socket_(std::move(connected)), deadline_(loop) {
  // A peer that has gone already shows in the first read.
  ErrorCode ignored;
  std::ignore = socket_.set_option(tcp::no_delay(true), ignored);
  peer_ = from_asio(socket_.remote_endpoint(ignored));
  local_ = from_asio(socket_.local_endpoint(ignored));
}

Socket::~Socket() = default;

void Socket::start_tls(const TlsContext& context, Stream::TlsRole role, ByteView early, Completion done) {
  SSL_CTX_up_ref(context.get());
  asio::ssl::context borrowed(context.get());
  tls_ = std::make_unique<Tls>(socket_, borrowed);
  const bool client = role == Stream::TlsRole::client;
  if (client) {
    const auto address = peer_.address.bytes();
    X509_VERIFY_PARAM_set1_ip(SSL_get0_param(tls_->native_handle()), address.data(), address.size());
  }
  tls_->async_handshake(client ? Tls::client : Tls::server, asio::buffer(early.data(), early.size()),
                        paced(std::move(done)));
}

void Socket::set_patience(std::optional<Clock::duration> patience) {
  patience_ = patience;
  moved_ = 0;
  timed_out_ = false;
  if (!patience) return deadline_.cancel();
  deadline_.after(*patience, [this] { time_out(); });
}

void Socket::time_out() {
  timed_out_ = true;
  ErrorCode ignored;
  std::ignore = socket_.cancel(ignored);
  // An algorithm that is between two operations now misses this.
  deadline_.after(kCancelAgainTime, [this] { time_out(); });
}

Socket::Completion Socket::paced(Completion done) {
  return [this, done = std::move(done)](ErrorCode error, std::size_t size) {
    moved_ += size;
    if (patience_ && moved_ >= kPaceBytes && !error) set_patience(patience_);
    done(error && timed_out_ ? asio::error::timed_out : error, size);
  };
}

void Socket::read_some(const std::vector<asio::mutable_buffer>& buffers, Completion done) {
  if (tls_) return tls_->async_read_some(buffers, paced(std::move(done)));
  socket_.async_read_some(buffers, paced(std::move(done)));
}

void Socket::write_some(const std::vector<asio::const_buffer>& buffers, Completion done) {
  if (tls_) return tls_->async_write_some(buffers, paced(std::move(done)));
  socket_.async_write_some(buffers, paced(std::move(done)));
}

void Socket::shut_down_sending() {
  ErrorCode ignored;
  std::ignore = socket_.shutdown(tcp::socket::shutdown_send, ignored);
}

void Socket::finish(Clock::duration linger, Completion done) {
  set_patience({});
  deadline_.after(linger, [this] { close(); });
  const auto then_drain = [this, done = std::move(done)](ErrorCode) {
    shut_down_sending();
    drain(done);
  };
  if (!tls_) return then_drain({});
  // Else Asio would wait for the peer's close_notify.
  SSL_set_shutdown(tls_->native_handle(), SSL_RECEIVED_SHUTDOWN);
  tls_->async_shutdown(then_drain);
}

void Socket::drain(Completion done) {
  // What is read is never looked at, so a thread's sockets can share the room.
  thread_local Bytes ignored(kPaceBytes);
  socket_.async_read_some(std::vector{asio::buffer(ignored)},
                          Completion([this, done = std::move(done)](ErrorCode error, std::size_t) {
                            error ? done({}, 0) : drain(done);
                          }));
}

void Socket::close() {
  ErrorCode ignored;
  std::ignore = socket_.close(ignored);
}

Endpoint from_asio(const tcp::endpoint& endpoint) {
  if (endpoint.address().is_v4())
    return {IpAddress::v4(endpoint.address().to_v4().to_uint()), endpoint.port()};
  const auto address = endpoint.address().to_v6();
  const auto bytes = address.to_bytes();
  return {IpAddress::from_bytes(ByteView(bytes).last(address.is_v4_mapped() ? 4 : bytes.size())),
          endpoint.port()};
}

tcp::endpoint to_asio(const Endpoint& endpoint) {
  return {asio::ip::make_address(endpoint.address.to_string()), endpoint.port};
}

void set_md5_key(int socket, bool v6, const Md5Key& key) {
  const std::string place = "TCP-MD5 key for " + key.peers.address.to_string();
  if (key.secret.size() > TCP_MD5SIG_MAXKEYLEN) throw InputError(place, "it is longer than 80 bytes");
  if (key.peers.address.is_v6() && !v6) return;
  tcp::endpoint peers = to_asio({key.peers.address});
  if (v6 && peers.address().is_v4())
    peers.address(make_address_v6(asio::ip::v4_mapped, peers.address().to_v4()));
  tcp_md5sig option{};
  std::memcpy(&option.tcpm_addr, peers.data(), peers.size());
  option.tcpm_flags = TCP_MD5SIG_FLAG_PREFIX;
  option.tcpm_prefixlen = static_cast<std::uint8_t>(key.peers.length);
  option.tcpm_keylen = static_cast<std::uint16_t>(key.secret.size());
  std::ranges::copy(key.secret, std::begin(option.tcpm_key));
  if (setsockopt(socket, IPPROTO_TCP, TCP_MD5SIG_EXT, &option, sizeof option) != 0) {
    throw InputError(place, "the kernel refuses it: " + last_system_error());
  }
}

}  // namespace byway::net
