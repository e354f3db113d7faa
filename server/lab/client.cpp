#include "server/lab/client.hpp"

#include <algorithm>

#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/footprint.hpp"

namespace byway::lab {
namespace {

/// Doubled with each failure in a row (RFC 5440 appendix A), up to half a minute.
constexpr std::chrono::milliseconds kFirstRetry{250};
constexpr unsigned kMaxRetryDoublings = 7;
/// A session that ends sooner counts as a failure.
constexpr std::chrono::seconds kStableAfter{10};
/// Beyond this the PCE is not read until the router has taken what waits.
constexpr std::size_t kMaxInboxBytes = std::size_t{16} << 20;

}  // namespace

Client::Client(net::Loop& loop, lsr::Lsr& router, const std::string& name, ClientOptions options,
               std::function<void()> stirred)
    : loop_(loop),
      name_(name),
      options_(std::move(options)),
      stirred_(std::move(stirred)),
      pcc_(router, {.name = name, .enterprise = options_.enterprise}),
      retry_timer_(loop) {}

void Client::connect() {
  wanted_ = true;
  if (channel_) return;
  connector_ = std::make_unique<net::Connector>(loop_, options_.connect,
                                                [this](net::StreamPtr stream, const std::string& failure) {
                                                  stream ? connected(std::move(stream)) : lost(failure);
                                                });
}

void Client::disconnect(const std::string& why) {
  wanted_ = false;
  retry_timer_.cancel();
  connector_.reset();
  if (channel_) channel_->close(why);
}

void Client::deliver() {
  if (std::exchange(is_new_, false)) pcc_.session_up(channel_->session().peer());
  for (const pcep::Message& message : std::exchange(inbox_, {})) pcc_.receive(message);
  if (std::exchange(inbox_bytes_, 0) > kMaxInboxBytes && channel_) channel_->pause_reading(false);
}

void Client::flush(std::span<const std::string> changed) {
  for (const pcep::Message& message : pcc_.poll(changed, pce::clock_now())) {
    last_traffic_ = pce::clock_now();
    try {
      channel_->send(pcep::encode(message));
    } catch (const std::length_error&) {
      warn("a message is too long for PCEP, and is not sent");
    }
  }
  for (const std::string& complaint : pcc_.take_complaints()) warn(complaint);
}

void Client::connected(net::StreamPtr stream) {
  pcep::SessionOptions options{.open = open_,
                               .tls = options_.tls ? pcep::TlsMode::required : pcep::TlsMode::off};
  options.open.session_id = ++sessions_;
  channel_ = std::make_unique<pce::Channel>(loop_, std::move(stream), std::move(options), options_.tls,
                                            net::Stream::TlsRole::client);
  const auto up = [this] {
    is_up_ = true;
    up_since_ = last_traffic_ = pce::clock_now();
    is_new_ = true;
    stirred_();
  };
  const auto received = [this](const std::vector<pcep::Message>& messages) {
    last_traffic_ = pce::clock_now();
    inbox_bytes_ += pcep::footprint(messages);
    inbox_.insert(inbox_.end(), messages.begin(), messages.end());
    stirred_();
  };
  channel_->start({up, received, [this](const std::string& why) { lost(why); },
                   [this] { return inbox_bytes_ > kMaxInboxBytes; }});
}

void Client::lost(const std::string& why) {
  const bool was_up = std::exchange(is_up_, false);
  if (was_up && pce::clock_now() >= up_since_ + kStableAfter) failures_ = 0;
  is_new_ = false;
  inbox_.clear();
  inbox_bytes_ = 0;
  pcc_.session_down(pce::clock_now());
  channel_.reset();
  if (!wanted_) return;
  if (was_up || failures_ == 0) warn("no session with " + options_.connect.peer.to_string() + ": " + why);
  retry_timer_.after(kFirstRetry * (1 << std::min(failures_++, kMaxRetryDoublings)), [this] { connect(); });
}

void Client::warn(const std::string& text) const {
  if (options_.warn) options_.warn(name_ + ": " + text);
}

}  // namespace byway::lab
