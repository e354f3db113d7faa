#include "server/net/socket.hpp"
#include "server/net/watch.hpp"

namespace byway::net {

struct Connector::State {
  State(Loop& owner, Done on_done) : loop(owner), timer(loop), done(std::move(on_done)) {}

  void begin(const ConnectOptions& options) {
    Descriptor socket = connecting_socket(options.peer.address, options.source, options.md5_secret);
    begin_connecting(socket.get(), options.peer);
    watch.emplace(loop, std::move(socket));
    watch->wait(Watch::Until::writable, [this] { finish(connection_failure(watch->socket())); });
    fail_after(options.timeout, "no answer in time");
  }

  void fail_after(Clock::duration delay, const std::string& cause) {
    timer.after(delay, [this, cause] { finish(cause); });
  }

  /// It may destroy this.
  void finish(const std::string& failure) {
    timer.cancel();
    std::unique_ptr<Stream> stream = failure.empty() ? make_stream(loop, watch->release()) : nullptr;
    watch.reset();
    std::exchange(done, nullptr)(std::move(stream), failure);
  }

  Loop& loop;
  std::optional<Watch> watch;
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
