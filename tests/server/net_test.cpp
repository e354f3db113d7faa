#include <catch2/catch.hpp>
#include <future>
#include <list>

#include "server/net/loop.hpp"
#include "tests/server/support.hpp"

namespace byway::test {
namespace {

using namespace std::chrono_literals;
using StreamPointer = net::StreamPtr;

/// A listener and one client on loopback. The result is all that the client gets, then why it ended.
struct Conversation {
  std::string run() {
    auto finished = result.get_future();
    loop.call([&] {
      listener.emplace(loop, listening, [&](StreamPointer stream) {
        server = std::move(stream);
        on_accepted();
      });
      connecting.peer = listener->endpoint();
      connector.emplace(loop, connecting, [&](StreamPointer stream, const std::string& failure) {
        if (!stream) return result.set_value(failure);
        client = std::move(stream);
        on_connected();
        client->start({[&](ByteView bytes) { heard += text_of(bytes); },
                       [&](const std::string& cause) { result.set_value(heard + "|" + cause); }});
      });
    });
    REQUIRE(finished.wait_for(60s) == std::future_status::ready);
    loop.stop();
    return finished.get();
  }

  static Bytes bytes(std::string_view text) { return {text.begin(), text.end()}; }

  net::Loop loop{"test"};
  net::ListenOptions listening{net::Endpoint::parse("127.0.0.1:0")};
  net::ConnectOptions connecting;
  StreamPointer server;
  StreamPointer client;
  std::function<void()> on_accepted = [this] {
    server->send(bytes("hello"));
    server.reset();
  };
  std::function<void()> on_connected = [] {};
  std::optional<net::Listener> listener;
  std::optional<net::Connector> connector;
  std::string heard;
  std::promise<std::string> result;
};

net::TlsContext self_signed(const ScratchFolder& folder, const std::string& name,
                            const std::string& trusted) {
  const std::string file = folder.file(name);
  const std::string command = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=" + name +
                              " -addext subjectAltName=IP:127.0.0.1 -keyout " + file + ".key -out " + file +
                              " 2>/dev/null";
  REQUIRE(std::system(command.c_str()) == 0);
  return net::make_tls_context({file, file + ".key", folder.file(trusted)});
}

}  // namespace

TEST_CASE("a stream that is destroyed still writes what it had queued") {
  Conversation talk;
  const std::string much(std::size_t{8} << 20, 'x');
  talk.on_connected = [&] { talk.client->send(Conversation::bytes("never read")); };
  talk.on_accepted = [&] {
    talk.server->send(Conversation::bytes(much));
    talk.server.reset();
  };
  CHECK((talk.run() == much + "|the peer closed the connection"));
}

TEST_CASE("TLS starts in mid-stream, with bytes of the handshake already read") {
  const bool known_client = GENERATE(true, false);
  const ScratchFolder folder;
  const net::TlsContext own = self_signed(folder, "server", "server");
  const net::TlsContext clients = known_client ? own : self_signed(folder, "stranger", "server");
  Conversation talk;
  talk.on_connected = [&] {
    talk.client->send(Conversation::bytes("TLS?"));
    talk.client->start_tls(clients, net::Stream::TlsRole::client);
    talk.client->send(Conversation::bytes("secret"));
  };
  std::string clear;
  talk.on_accepted = [&] {
    const auto received = [&](ByteView bytes) {
      if (clear.size() > 4) {
        talk.server->send({bytes.begin(), bytes.end()});
        return talk.server->close();
      }
      clear += text_of(bytes);
      if (clear.size() > 4)
        talk.server->start_tls(own, net::Stream::TlsRole::server, bytes_of(clear).subspan(4));
    };
    talk.server->start({received});
  };
  CHECK(talk.run().starts_with(known_client ? "secret|" : "|"));
}

TEST_CASE("TCP-MD5 admits only the right key", "[kernel]") {
  const std::string secret = GENERATE("right", "wrong");
  Conversation talk;
  talk.listening.md5_keys = {{net::Prefix::parse("127.0.0.0/8"), "right"}};
  talk.connecting = {.md5_secret = secret, .timeout = secret == "right" ? 60'000ms : 100ms};
  try {
    CHECK(talk.run() == (secret == "right" ? "hello|the peer closed the connection" : "no answer in time"));
  } catch (const InputError& error) {
    WARN("the kernel lacks it: " << error.what());
  }
}

TEST_CASE("peers that connect together are all accepted, and one that comes too late is told why not") {
  constexpr std::size_t kPeers = 20;
  net::Loop loop("test");
  std::optional<net::Listener> listener;
  std::list<net::Connector> connectors;
  std::vector<StreamPointer> accepted;
  std::promise<std::string> refusal;
  net::ConnectOptions options;
  const auto close_and_connect_again = [&] {
    listener.reset();
    // A callback that destroys its listener keeps the socket open until it returns.
    loop.post([&] {
      connectors.emplace_back(
          loop, options, [&](const StreamPointer&, const std::string& cause) { refusal.set_value(cause); });
    });
  };
  loop.call([&] {
    listener.emplace(loop, net::ListenOptions{net::Endpoint::parse("127.0.0.1:0")},
                     [&](StreamPointer stream) {
                       accepted.push_back(std::move(stream));
                       if (accepted.size() == kPeers) close_and_connect_again();
                     });
    options.peer = listener->endpoint();
    for (std::size_t i = 0; i < kPeers; ++i)
      connectors.emplace_back(loop, options, [](const StreamPointer&, const std::string&) {});
  });
  auto cause = refusal.get_future();
  const bool answered = cause.wait_for(60s) == std::future_status::ready;
  loop.stop();
  REQUIRE(answered);
  CHECK(cause.get() == "Connection refused");
}

TEST_CASE("only listed peers are admitted, but for loopback on loopback") {
  const auto address = [](const char* text) { return *IpAddress::parse(text); };
  const net::AllowList allowed{net::Prefix::parse("192.0.2.0/25")};
  CHECK(net::admits({}, address("127.0.0.1"), address("127.9.9.9")));
  CHECK_FALSE(net::admits({}, address("0.0.0.0"), address("127.0.0.1")));
  CHECK(net::admits(allowed, address("0.0.0.0"), address("192.0.2.127")));
  CHECK_FALSE(net::admits(allowed, address("0.0.0.0"), address("192.0.2.128")));
}

TEST_CASE("a timer that is cancelled, replaced or destroyed does not run, even when it is already due") {
  net::Loop loop("test");
  std::promise<void> done;
  std::string ran;
  net::Timer first(loop);
  net::Timer cancelled(loop);
  net::Timer replaced(loop);
  std::optional<net::Timer> destroyed(std::in_place, loop);
  loop.call([&] {
    for (net::Timer* timer : {&cancelled, &replaced, &*destroyed}) timer->after(-1s, [&] { ran += "stale"; });
    first.after(-2s, [&] {
      ran += "first";
      cancelled.cancel();
      destroyed.reset();
      replaced.after(1ms, [&] { done.set_value(); });
    });
  });
  done.get_future().wait();
  loop.stop();
  CHECK(ran == "first");
}

}  // namespace byway::test
