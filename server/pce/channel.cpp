#include "server/pce/channel.hpp"

#include <utility>

namespace byway::pce {
namespace {

net::Clock::duration epoch_offset() {
  static const auto offset =
      std::chrono::system_clock::now().time_since_epoch() - net::Clock::now().time_since_epoch();
  return offset;
}

}  // namespace

pcep::Time clock_now() {
  return std::chrono::floor<pcep::Time>(net::Clock::now().time_since_epoch() + epoch_offset());
}

net::Clock::time_point time_point_of(pcep::Time time) {
  return net::Clock::time_point(time - epoch_offset());
}

Channel::Channel(net::Loop& loop, net::StreamPtr stream, pcep::SessionOptions options, net::TlsContext tls,
                 net::Stream::TlsRole role)
    : stream_(std::move(stream)),
      session_(std::move(options)),
      tls_(std::move(tls)),
      role_(role),
      timer_(loop) {}

void Channel::start(Handlers handlers) {
  handlers_ = std::move(handlers);
  stream_->start({.received = [this](ByteView bytes) { receive(bytes); },
                  .closed = [this](const std::string& cause) { act({.closed = cause}); },
                  .secured = [this] { act(session_.secured(clock_now())); }});
  act(session_.start(clock_now()));
}

void Channel::send(Bytes message) {
  stream_->send(std::move(message));
  session_.note_sent(clock_now());
}

void Channel::close(const std::string& why) {
  act(session_.close(pcep::CloseReason::unexplained, why));
}

void Channel::pause_reading(bool paused) {
  paused_ = paused;
  session_.excuse_silence(clock_now());
  // Before the next read begins, as these bytes may start TLS.
  if (!paused && !waiting_.empty() && !act(session_.receive(std::exchange(waiting_, {}), clock_now())))
    return;
  stream_->pause_reading(paused);
}

void Channel::receive(ByteView bytes) {
  if (handlers_.must_wait && handlers_.must_wait()) {
    waiting_.insert(waiting_.end(), bytes.begin(), bytes.end());
    pause_reading(true);
  } else {
    act(session_.receive(bytes, clock_now()));
  }
}

void Channel::tick() {
  timer_due_ = pcep::kNever;
  if (paused_) session_.excuse_silence(clock_now());
  act(session_.tick(clock_now()));
}

bool Channel::act(pcep::SessionActions actions) {
  for (Bytes& message : actions.send) stream_->send(std::move(message));
  if (actions.start_tls) stream_->start_tls(tls_, role_, *actions.start_tls);
  if (actions.came_up) handlers_.up();
  if (!actions.received.empty()) handlers_.received(std::move(actions.received));
  if (actions.closed) {
    timer_.cancel();
    stream_->close();
    std::exchange(handlers_.closed, {})(*actions.closed);
    return false;
  }
  // Traffic only puts deadlines off, so the timer is left alone until it fires.
  if (session_.deadline() < timer_due_) {
    timer_due_ = session_.deadline();
    timer_.at(time_point_of(timer_due_), [this] { tick(); });
  }
  return true;
}

}  // namespace byway::pce
