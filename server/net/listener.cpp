#include "server/net/socket.hpp"

#include <boost/asio/ip/v6_only.hpp>

#include "base/error.hpp"
#include "server/log.hpp"

namespace byway::net {
namespace {

/// Accepting most likely fails for lack of descriptors, and trying again at once would spin.
constexpr std::chrono::seconds kAcceptRetryTime{1};

}  // namespace

struct Listener::State : std::enable_shared_from_this<State> {
  State(Loop& owner, ListenOptions given)
      : loop(owner), options(std::move(given)), acceptor(loop.state().io), retry(loop) {}

  void bind() {
    const tcp::endpoint endpoint = to_asio(options.endpoint);
    const bool v6 = options.endpoint.address.is_v6();
    acceptor.open(endpoint.protocol());
    acceptor.set_option(tcp::acceptor::reuse_address(true));
    if (v6) acceptor.set_option(asio::ip::v6_only(false));
    for (const Md5Key& key : options.md5_keys) set_md5_key(acceptor.native_handle(), v6, key);
    acceptor.bind(endpoint);
    acceptor.listen();
    options.endpoint = from_asio(acceptor.local_endpoint());
  }

  void await_peer() {
    acceptor.async_accept([weak = weak_from_this()](ErrorCode error, tcp::socket socket) {
      // The callbacks may destroy the Listener.
      if (const auto self = weak.lock()) self->on_peer(error, std::move(socket));
    });
  }

  void on_peer(ErrorCode error, tcp::socket connected) {
    if (error) {
      logging::warning("cannot accept on {}: {}", options.endpoint.to_string(), error.message());
      return retry.after(kAcceptRetryTime, [this] { await_peer(); });
    }
    await_peer();
    auto socket = std::make_unique<Socket>(loop, std::move(connected));
    const Endpoint peer = socket->peer();
    if (admits(options.allowed, options.endpoint.address, peer.address)) return accepted(std::move(socket));
    socket.reset();
    if (options.refused) options.refused(peer);
  }

  Loop& loop;
  ListenOptions options;
  std::function<void(std::unique_ptr<Socket>)> accepted;
  tcp::acceptor acceptor;
  Timer retry;
};

Listener::Listener(Loop& loop, ListenOptions options)
    : state_(std::make_shared<State>(loop, std::move(options))) {
  try {
    state_->bind();
  } catch (const boost::system::system_error& error) {
    throw InputError("cannot listen on " + endpoint().to_string(), error.code().message());
  }
}

Listener::Listener(Loop& loop, ListenOptions options, std::function<void(StreamPtr)> accepted)
    : Listener(loop, std::move(options)) {
  accept([accepted = std::move(accepted)](std::unique_ptr<Socket> socket) {
    accepted(make_stream(std::move(socket)));
  });
}

Listener::~Listener() = default;

void Listener::accept(std::function<void(std::unique_ptr<Socket>)> accepted) {
  state_->accepted = std::move(accepted);
  state_->await_peer();
}

Endpoint Listener::endpoint() const {
  return state_->options.endpoint;
}

}  // namespace byway::net
