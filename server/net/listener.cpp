#include "server/log.hpp"
#include "server/net/socket.hpp"
#include "server/net/watch.hpp"

namespace byway::net {

struct Listener::State : std::enable_shared_from_this<State> {
  State(Loop& owner, ListenOptions given, std::function<void(std::unique_ptr<Stream>)> on_accepted)
      : loop(owner),
        options(std::move(given)),
        accepted(std::move(on_accepted)),
        watch(loop, listening_socket(options.endpoint, options.md5_keys)),
        retry(loop) {
    options.endpoint = local_endpoint(watch.socket());
  }

  void await_peer() {
    // The callbacks may destroy the Listener.
    watch.wait(Watch::Until::readable, [this] { shared_from_this()->accept_peer(); });
  }

  void accept_peer() {
    Descriptor socket;
    try {
      socket = accepted_socket(watch.socket());
    } catch (const std::system_error& error) {
      logging::warning("cannot accept on {}: {}", options.endpoint.to_string(), error.what());
      return retry.after(kAcceptRetryTime, [this] { await_peer(); });
    }
    await_peer();
    if (!socket) return;
    const Endpoint peer = peer_endpoint(socket.get());
    if (admits(options.allowed, options.endpoint.address, peer.address)) {
      return accepted(make_stream(loop, std::move(socket)));
    }
    socket = Descriptor();
    if (options.refused) options.refused(peer);
  }

  Loop& loop;
  ListenOptions options;
  std::function<void(std::unique_ptr<Stream>)> accepted;
  Watch watch;
  Timer retry;
};

Listener::Listener(Loop& loop, ListenOptions options, std::function<void(std::unique_ptr<Stream>)> accepted)
    : state_(std::make_shared<State>(loop, std::move(options), std::move(accepted))) {
  state_->await_peer();
}

Listener::~Listener() = default;

Endpoint Listener::endpoint() const {
  return state_->options.endpoint;
}

}  // namespace byway::net
