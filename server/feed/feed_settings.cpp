#include "server/feed/feed_settings.hpp"

#include <algorithm>

#include "server/settings.hpp"

namespace byway {
namespace {

std::optional<std::uint32_t> asn_in(const SettingsTable& table) {
  return table.integer("asn", 1, UINT32_MAX);
}

std::string md5_key_in(const SettingsTable& table) {
  constexpr std::size_t kLongestKey = 80;
  std::string key = table.secret("password").value_or("");
  if (key.size() > kLongestKey) table.fail("password", "a TCP-MD5 key has at most 80 bytes");
  return key;
}

BgpPeerSettings peer_in(const SettingsTable& table, const FeedSettings& feed) {
  const auto endpoint = table.endpoint("address", bgp::kPort);
  if (!endpoint) table.fail("address", "a peer needs one");
  BgpPeerSettings peer{*endpoint, asn_in(table).value_or(feed.asn),
                       table.flag("connect").value_or(!feed.listen), table.address("source"),
                       md5_key_in(table)};
  if (!peer.connect && !feed.listen)
    table.fail("connect", "without [bgp] listen, this peer could never be reached");
  if (peer.source && peer.source->is_v6() != peer.endpoint.address.is_v6()) {
    table.fail("source", "it must be of the same family as the peer's address");
  }
  if (std::ranges::find(feed.peers, peer.endpoint, &BgpPeerSettings::endpoint) != feed.peers.end()) {
    table.fail("address", "this peer is listed twice");
  }
  if (peer.password.empty()) peer.password = feed.password;
  return peer;
}

}  // namespace

FeedSettings::FeedSettings(const Settings& settings) {
  const SettingsTable table = settings.table("bgp");
  listen = table.endpoint("listen", bgp::kPort);
  asn = asn_in(table).value_or(0);
  router_id = table.address("router_id");
  if (router_id && (router_id->is_v6() || router_id->is_zero()))
    table.fail("router_id", "it must be an IPv4 address other than 0.0.0.0");
  if (const auto hold = table.duration("hold_time")) {
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(*hold).count();
    if (seconds == 1 || seconds == 2 || seconds > UINT16_MAX)
      table.fail("hold_time", "it must be 0, or from 3 to 65535 seconds");
    hold_seconds = static_cast<std::uint16_t>(seconds);
  }
  allowed = table.prefixes("allow");
  password = md5_key_in(table);
  for (const auto& [key, time] : {std::pair("connect_retry", &connect_retry),
                                  {"settle", &rib.settle},
                                  {"sync_quiet", &rib.sync_quiet},
                                  {"sweep_delay", &rib.sweep_delay},
                                  {"stale_time", &rib.stale_time},
                                  {"flap_hold", &follow.flap_hold},
                                  {"longest_flap_hold", &follow.longest_flap_hold},
                                  {"flap_window", &follow.flap_window},
                                  {"delay_hold", &follow.delay_hold},
                                  {"forget_after", &follow.forget_after}}) {
    *time = table.duration(key).value_or(*time);
  }
  if (connect_retry < std::chrono::milliseconds(10)) table.fail("connect_retry", "it must be at least 10 ms");
  for (const SettingsTable& peer : table.tables("peers")) peers.push_back(peer_in(peer, *this));

  if (enabled() && asn == 0)
    table.fail(listen ? "listen" : "peers", "BGP-LS needs our AS number: give --asn, or [bgp] asn");
  if (listen && !listen->address.is_loopback() && allowed.empty() && peers.empty()) {
    table.fail("listen", "beyond loopback, say who may connect: [bgp] allow, or [[bgp.peers]]");
  }
}

}  // namespace byway
