#include "signaling/export/syntax.hpp"

#include <array>

namespace byway {
namespace {

namespace junos {

std::string statement(const ConfiguredTunnel& tunnel) {
  if (!tunnel.shape.is_bypass) return "protocols mpls label-switched-path " + tunnel.name;
  return fmt::format("protocols rsvp interface {} link-protection bypass {}",
                     tunnel.shape.protected_interface, tunnel.name);
}

void resize(Script& out, const ConfiguredTunnel& tunnel) {
  if (tunnel.signalled > 0) out.line("set {} bandwidth {}", statement(tunnel), tunnel.signalled);
}

void add(Script& out, const ConfiguredTunnel& tunnel) {
  const TunnelShape& shape = tunnel.shape;
  const std::string at = statement(tunnel);
  if (!shape.is_bypass) {
    for (const IpAddress& hop : shape.hops)
      out.line("set protocols mpls path {} {} strict", tunnel.name, hop.to_string());
  }
  out.line("set {} to {}", at, shape.destination.to_string());
  resize(out, tunnel);
  if (shape.is_bypass) {
    if (shape.is_subscribed) out.line("set {} subscription {}", at, kJunosSubscription);
    out.line("set {} no-cspf", at);
    for (const IpAddress& hop : shape.hops) out.line("set {} path {} strict", at, hop.to_string());
    return;
  }
  out.line("set {} priority {} {}", at, shape.setup_priority, shape.hold_priority);
  out.line("set {} primary {}", at, tunnel.name);
  if (shape.method == Method::bypass)
    out.line("set {} {}link-protection", at, shape.node_protection ? "node-" : "");
  if (shape.method == Method::detour) {
    out.line("set {} fast-reroute hop-limit {}", at, shape.hop_limit);
    if (shape.protected_bandwidth > 0)
      out.line("set {} fast-reroute bandwidth {}", at, shape.protected_bandwidth);
  }
}

void remove(Script& out, const ConfiguredTunnel& tunnel) {
  out.line("delete {}", statement(tunnel));
  if (!tunnel.shape.is_bypass) out.line("delete protocols mpls path {}", tunnel.name);
}

// The router prefers a bypass that is already active, so a dynamic one would keep ours idle.
void claim(Script& out, const std::string& interface) {
  out.line("set protocols rsvp interface {} link-protection max-bypasses 0", interface);
}

void release(Script& out, const std::string& interface) {
  out.line("delete protocols rsvp interface {} link-protection max-bypasses", interface);
}

}  // namespace junos

namespace iosxr {

void sizes(Script& out, const ConfiguredTunnel& tunnel) {
  if (tunnel.signalled > 0) out.line(" signalled-bandwidth {}", tunnel.signalled);
  if (tunnel.admitted > 0) out.line(" backup-bw {}", tunnel.admitted);
}

void bind(Script& out, const ConfiguredTunnel& tunnel, std::string_view negation) {
  if (!tunnel.shape.is_bypass) return;
  out.line("mpls traffic-eng\n interface {}\n  {}backup-path tunnel-te {}\n !\n!",
           tunnel.shape.protected_interface, negation, tunnel.number);
}

void add(Script& out, const ConfiguredTunnel& tunnel) {
  const TunnelShape& shape = tunnel.shape;
  out.line("explicit-path name {}", tunnel.name);
  for (std::size_t i = 0; i < shape.hops.size(); ++i) {
    out.line(" index {} next-address strict ipv4 unicast {}", 10 * (i + 1), shape.hops[i].to_string());
  }
  out.line("!\ninterface tunnel-te{}\n ipv4 unnumbered {}\n signalled-name {}", tunnel.number, out.loopback(),
           tunnel.name);
  sizes(out, tunnel);
  if (!shape.is_bypass) out.line(" priority {} {}", shape.setup_priority, shape.hold_priority);
  out.line(" destination {}", shape.destination.to_string());
  if (shape.method != Method::none) {
    out.line(" fast-reroute{}{}{}", shape.node_protection || shape.protected_bandwidth > 0 ? " protect" : "",
             shape.node_protection ? " node" : "", shape.protected_bandwidth > 0 ? " bandwidth" : "");
  }
  out.line(" path-option 10 explicit name {}\n!", tunnel.name);
  bind(out, tunnel, "");
}

void remove(Script& out, const ConfiguredTunnel& tunnel) {
  bind(out, tunnel, "no ");
  out.line("no interface tunnel-te{}\nno explicit-path name {}", tunnel.number, tunnel.name);
}

void resize(Script& out, const ConfiguredTunnel& tunnel) {
  out.line("interface tunnel-te{}", tunnel.number);
  sizes(out, tunnel);
  out.line("!");
}

}  // namespace iosxr

namespace iosxe {

void sizes(Script& out, const ConfiguredTunnel& tunnel) {
  if (tunnel.signalled > 0) out.line(" tunnel mpls traffic-eng bandwidth {}", tunnel.signalled);
  if (tunnel.admitted > 0) out.line(" tunnel mpls traffic-eng backup-bw {}", tunnel.admitted);
}

void bind(Script& out, const ConfiguredTunnel& tunnel, std::string_view negation) {
  if (!tunnel.shape.is_bypass) return;
  out.line("interface {}\n {}mpls traffic-eng backup-path Tunnel{}\n exit", tunnel.shape.protected_interface,
           negation, tunnel.number);
}

void add(Script& out, const ConfiguredTunnel& tunnel) {
  const TunnelShape& shape = tunnel.shape;
  out.line("ip explicit-path name {} enable", tunnel.name);
  for (std::size_t i = 0; i < shape.hops.size(); ++i)
    out.line(" index {} next-address {}", i + 1, shape.hops[i].to_string());
  out.line(" exit\ninterface Tunnel{}\n ip unnumbered {}\n tunnel mode mpls traffic-eng", tunnel.number,
           out.loopback());
  out.line(" tunnel destination {}\n tunnel mpls traffic-eng name {}", shape.destination.to_string(),
           tunnel.name);
  if (!shape.is_bypass)
    out.line(" tunnel mpls traffic-eng priority {} {}", shape.setup_priority, shape.hold_priority);
  sizes(out, tunnel);
  out.line(" tunnel mpls traffic-eng path-option 10 explicit name {}", tunnel.name);
  if (shape.method != Method::none) {
    out.line(" tunnel mpls traffic-eng fast-reroute{}{}", shape.protected_bandwidth > 0 ? " bw-protect" : "",
             shape.node_protection ? " node-protect" : "");
  }
  out.line(" exit");
  bind(out, tunnel, "");
}

void remove(Script& out, const ConfiguredTunnel& tunnel) {
  bind(out, tunnel, "no ");
  out.line("no interface Tunnel{}\nno ip explicit-path name {}", tunnel.number, tunnel.name);
}

void resize(Script& out, const ConfiguredTunnel& tunnel) {
  out.line("interface Tunnel{}", tunnel.number);
  sizes(out, tunnel);
  out.line(" exit");
}

}  // namespace iosxe

namespace sros {

constexpr std::string_view kMpls = R"(/configure router "Base" mpls)";

void resize(Script& out, const ConfiguredTunnel& tunnel) {
  if (tunnel.signalled > 0)
    out.line(R"({0} lsp "{1}" primary "{1}" bandwidth {2})", kMpls, tunnel.name, tunnel.signalled);
}

void add(Script& out, const ConfiguredTunnel& tunnel) {
  const TunnelShape& shape = tunnel.shape;
  const std::string path = fmt::format(R"({} path "{}")", kMpls, tunnel.name);
  const std::string lsp = fmt::format(R"({} lsp "{}")", kMpls, tunnel.name);
  for (std::size_t i = 0; i < shape.hops.size(); ++i) {
    out.line("{0} hop {1} ip-address {2}\n{0} hop {1} type strict", path, i + 1, shape.hops[i].to_string());
  }
  out.line("{} admin-state enable", path);
  out.line("{} type p2p-rsvp{}", lsp, shape.is_bypass ? "-bypass" : "");
  out.line("{} to {}", lsp, shape.destination.to_string());
  // Under srlg-frr, the router passes over a manual bypass that does not use CSPF.
  out.line("{} path-computation-method local-cspf", lsp);
  if (shape.method != Method::none) {
    out.line("{} fast-reroute frr-method {}", lsp,
             shape.method == Method::detour ? "one-to-one" : "facility");
    out.line("{} fast-reroute node-protect {}", lsp, shape.node_protection);
    out.line("{} fast-reroute hop-limit {}", lsp, shape.hop_limit);
  }
  out.line(R"({} primary "{}")", lsp, tunnel.name);
  resize(out, tunnel);
  if (!shape.is_bypass) {
    out.line(R"({} primary "{}" priority setup {})", lsp, tunnel.name, shape.setup_priority);
    out.line(R"({} primary "{}" priority hold {})", lsp, tunnel.name, shape.hold_priority);
  }
  out.line("{} admin-state enable", lsp);
}

void remove(Script& out, const ConfiguredTunnel& tunnel) {
  out.line("{0} delete lsp \"{1}\"\n{0} delete path \"{1}\"", kMpls, tunnel.name);
}

}  // namespace sros

namespace vrp {

void sizes(Script& out, const ConfiguredTunnel& tunnel) {
  if (tunnel.signalled > 0) out.line(" mpls te bandwidth ct0 {}", tunnel.signalled);
}

void add(Script& out, const ConfiguredTunnel& tunnel) {
  const TunnelShape& shape = tunnel.shape;
  out.line("explicit-path {}", tunnel.name);
  for (const IpAddress& hop : shape.hops) out.line(" next hop {} include strict", hop.to_string());
  out.line(" quit\ninterface Tunnel{}\n ip address unnumbered interface {}", tunnel.number, out.loopback());
  out.line(" tunnel-protocol mpls te\n destination {}", shape.destination.to_string());
  out.line(" mpls te tunnel-id {}\n mpls te path explicit-path {}", tunnel.number, tunnel.name);
  sizes(out, tunnel);
  if (shape.is_bypass) {
    out.line(" mpls te bypass-tunnel\n mpls te protected-interface {}", shape.protected_interface);
  } else {
    out.line(" mpls te priority {} {}", shape.setup_priority, shape.hold_priority);
  }
  if (shape.method == Method::detour) out.line(" mpls te detour");
  if (shape.method == Method::bypass)
    out.line(" mpls te fast-reroute{}", shape.protected_bandwidth > 0 ? " bandwidth" : "");
  out.line(" quit");
}

void remove(Script& out, const ConfiguredTunnel& tunnel) {
  out.line("undo interface Tunnel{}\nundo explicit-path {}", tunnel.number, tunnel.name);
}

void resize(Script& out, const ConfiguredTunnel& tunnel) {
  out.line("interface Tunnel{}", tunnel.number);
  sizes(out, tunnel);
  out.line(" quit");
}

}  // namespace vrp

/// In the order of Vendor.
constexpr std::array kSyntaxes{
    Syntax{.title = "Junos",
           .comment = "#",
           .unit = 1,
           .most_units = kUnlimited,
           .most_hops = 255,
           .last_number = 0,
           .binds_interface = true,
           .has_admission_limit = false,
           .bypass_can_reserve = true,
           .has_detours = true,
           .add = junos::add,
           .remove = junos::remove,
           .resize = junos::resize,
           .claim_interface = junos::claim,
           .release_interface = junos::release},
    Syntax{.title = "IOS XR",
           .comment = "!",
           .commit = "commit",
           .loopback = "Loopback0",
           .unit = 1000,
           .most_units = 4'294'967'295,
           .most_hops = 255,
           .last_number = 65535,
           .binds_interface = true,
           .has_admission_limit = true,
           .bypass_can_reserve = true,
           .has_detours = false,
           .add = iosxr::add,
           .remove = iosxr::remove,
           .resize = iosxr::resize},
    Syntax{.title = "IOS XE",
           .comment = "!",
           .loopback = "Loopback0",
           .unit = 1000,
           .most_units = 4'294'967'295,
           .most_hops = 255,
           .last_number = 65535,
           .binds_interface = true,
           .has_admission_limit = true,
           .bypass_can_reserve = true,
           .has_detours = false,
           .add = iosxe::add,
           .remove = iosxe::remove,
           .resize = iosxe::resize},
    Syntax{.title = "SR OS",
           .comment = "#",
           .commit = "commit",
           .unit = 1'000'000,
           .most_units = 6'400'000,
           .most_hops = 255,
           .last_number = 0,
           .binds_interface = false,
           .has_admission_limit = false,
           .bypass_can_reserve = false,
           .has_detours = true,
           .add = sros::add,
           .remove = sros::remove,
           .resize = sros::resize},
    Syntax{.title = "VRP",
           .comment = "#",
           .commit = "commit",
           .loopback = "LoopBack1",
           .unit = 1000,
           .most_units = 4'000'000'000,
           .most_hops = 96,
           .last_number = 32768,
           .binds_interface = true,
           .has_admission_limit = false,
           .bypass_can_reserve = true,
           .has_detours = true,
           .add = vrp::add,
           .remove = vrp::remove,
           .resize = vrp::resize},
};

}  // namespace

const Syntax& syntax_of(Vendor vendor) {
  return kSyntaxes[static_cast<std::size_t>(vendor)];
}

}  // namespace byway
