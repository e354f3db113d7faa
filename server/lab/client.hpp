#pragma once

// A router's PCEP session over TCP: it connects, and connects again, for a Pcc. It belongs to its loop's
// thread.

#include "server/pce/channel.hpp"
#include "signaling/pcep/pcc.hpp"

namespace byway::lab {

struct ClientOptions {
  net::ConnectOptions connect;
  /// Null: no TLS.
  net::TlsContext tls;
  std::uint32_t enterprise = pcep::kExampleEnterprise;
  /// Optional: told what went wrong, for people.
  std::function<void(const std::string&)> warn;
};

class Client {
 public:
  /// `stirred` is called when the session has work for the router: call `deliver`, advance it, then call
  /// `flush`.
  /// Only those two touch the router.
  Client(net::Loop& loop, lsr::Lsr& router, const std::string& name, ClientOptions options,
         std::function<void()> stirred);

  pcep::Pcc& pcc() { return pcc_; }
  bool is_up() const { return is_up_; }
  /// Of the last message either way, keepalives aside.
  pcep::Time last_traffic() const { return last_traffic_; }

  void connect();
  /// Until the next `connect`.
  void disconnect(const std::string& why);
  void deliver();
  /// `changed` is the router's take_changed_tunnels().
  void flush(std::span<const std::string> changed);

 private:
  void connected(net::StreamPtr stream);
  void lost(const std::string& why);
  void warn(const std::string& text) const;

  net::Loop& loop_;
  std::string name_;
  ClientOptions options_;
  std::function<void()> stirred_;
  pcep::Pcc pcc_;
  const pcep::Open open_ = pcc_.open();
  /// The session has come up, and what it has brought, since the last `deliver`.
  bool is_new_ = false;
  std::vector<pcep::Message> inbox_;
  std::size_t inbox_bytes_ = 0;
  std::unique_ptr<net::Connector> connector_;
  std::unique_ptr<pce::Channel> channel_;
  net::Timer retry_timer_;
  unsigned failures_ = 0;
  std::uint8_t sessions_ = 0;
  bool wanted_ = false;
  bool is_up_ = false;
  pcep::Time up_since_{};
  pcep::Time last_traffic_{};
};

}  // namespace byway::lab
