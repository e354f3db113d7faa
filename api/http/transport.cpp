#include "api/http/transport.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>

namespace byway::api {
namespace {

constexpr std::size_t kPaceBytes = 65536;
constexpr std::chrono::seconds kLingerTime{2};

}  // namespace

Doorbell::Doorbell() : event_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {
  if (!event_) throw std::system_error(errno, std::generic_category(), "eventfd");
}

void Doorbell::ring() const {
  eventfd_write(event_.get(), 1);
}

void Doorbell::clear() const {
  eventfd_t count = 0;
  eventfd_read(event_.get(), &count);
}

bool Doorbell::is_rung() const {
  pollfd bell{event_.get(), POLLIN, 0};
  return poll(&bell, 1, 0) > 0;
}

Transport::Transport(Descriptor socket, const net::TlsContext& tls, const Doorbell& stopping)
    : socket_(std::move(socket)), stopping_(stopping) {
  if (!tls) return;
  tls_.reset(SSL_new(tls.get()), SSL_free);
  if (!tls_ || SSL_set_fd(tls_.get(), socket_.get()) != 1) throw std::bad_alloc();
  // The first read does the handshake.
  SSL_set_accept_state(tls_.get());
}

void Transport::set_patience(Clock::duration patience) {
  patience_ = patience;
  deadline_ = Clock::now() + patience;
  moved_ = 0;
}

bool Transport::poll_socket(short events, const Doorbell* bell, Clock::time_point until) const {
  std::array watched{pollfd{socket_.get(), events, 0}, pollfd{stopping_.descriptor(), POLLIN, 0},
                     pollfd{bell ? bell->descriptor() : -1, POLLIN, 0}};
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(until - Clock::now()).count();
  poll(watched.data(), watched.size(), static_cast<int>(std::clamp<decltype(+left)>(left, 0, INT32_MAX)));
  return watched[0].revents != 0;
}

std::size_t Transport::settle(long result, short wanted) {
  if (result > 0) {
    moved_ += static_cast<std::size_t>(result);
    if (moved_ >= kPaceBytes) set_patience(patience_);
    return static_cast<std::size_t>(result);
  }
  if (tls_) {
    const int error = SSL_get_error(tls_.get(), static_cast<int>(result));
    ERR_clear_error();
    if (error != SSL_ERROR_WANT_READ && error != SSL_ERROR_WANT_WRITE) throw ConnectionLost(false);
    wanted = error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
  } else if (result == 0 || (errno != EAGAIN && errno != EINTR)) {
    throw ConnectionLost(false);
  }
  if (stopping()) throw ConnectionLost(false);
  if (Clock::now() >= deadline_) throw ConnectionLost(true);
  poll_socket(wanted, nullptr, deadline_);
  return 0;
}

std::size_t Transport::read_some(std::span<char> buffer) {
  const std::size_t size = std::min(buffer.size(), kPaceBytes);
  std::size_t count = 0;
  while (count == 0 && size > 0) {
    count = settle(tls_ ? SSL_read(tls_.get(), buffer.data(), static_cast<int>(size))
                        : recv(socket_.get(), buffer.data(), size, 0),
                   POLLIN);
  }
  return count;
}

void Transport::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::size_t size = std::min(bytes.size(), kPaceBytes);
    bytes.remove_prefix(settle(tls_ ? SSL_write(tls_.get(), bytes.data(), static_cast<int>(size))
                                    : send(socket_.get(), bytes.data(), size, MSG_NOSIGNAL),
                               POLLOUT));
  }
}

bool Transport::wait_for_input(const Doorbell* bell, Clock::time_point until) {
  return (tls_ && SSL_has_pending(tls_.get()) == 1) || poll_socket(POLLIN, bell, until);
}

void Transport::finish() {
  if (tls_ && SSL_is_init_finished(tls_.get()) == 1) SSL_shutdown(tls_.get());
  ERR_clear_error();
  shutdown(socket_.get(), SHUT_WR);
  const auto until = Clock::now() + kLingerTime;
  std::array<char, kPaceBytes> ignored{};
  while (Clock::now() < until && poll_socket(POLLIN, nullptr, until) &&
         recv(socket_.get(), ignored.data(), ignored.size(), 0) > 0) {
  }
}

}  // namespace byway::api
