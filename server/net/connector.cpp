#include "server/net/socket.hpp"

#include "base/error.hpp"

namespace byway::net {

struct Connector::State : std::enable_shared_from_this<State> {
  State(Loop& owner, Done on_done)
      : loop(owner), socket(loop.state().io), timer(loop), done(std::move(on_done)) {}

  void begin(const ConnectOptions& options) {
    const IpAddress& peer = options.peer.address;
    ErrorCode error;
    if (socket.open(to_asio(options.peer).protocol(), error))
      throw InputError("cannot open a socket", error.message());
    if (!options.md5_secret.empty())
      set_md5_key(socket.native_handle(), peer.is_v6(), {{peer, peer.bits()}, options.md5_secret});
    if (options.source && socket.bind(to_asio({*options.source}), error))
      throw InputError("cannot connect from " + options.source->to_string(), error.message());
    socket.async_connect(to_asio(options.peer), [weak = weak_from_this()](ErrorCode failure) {
      if (const auto self = weak.lock(); self && self->done) self->finish(failure ? failure.message() : "");
    });
    fail_after(options.timeout, "no answer in time");
  }

  void fail_after(Clock::duration delay, const std::string& cause) {
    timer.after(delay, [this, cause] { finish(cause); });
  }

  /// It may destroy this.
  void finish(const std::string& failure) {
    timer.cancel();
    auto attempt = std::make_unique<Socket>(loop, std::move(socket));
    std::exchange(done, nullptr)(failure.empty() ? make_stream(std::move(attempt)) : nullptr, failure);
  }

  Loop& loop;
  tcp::socket socket;
  Timer timer;
  Done done;
};

Connector::Connector(Loop& loop, const ConnectOptions& options, Done done)
    : state_(std::make_shared<State>(loop, std::move(done))) {
  try {
    state_->begin(options);
  } catch (const InputError& error) {
    state_->fail_after({}, error.what());
  }
}

Connector::~Connector() = default;

}  // namespace byway::net
