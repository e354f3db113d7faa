// From a plan to tunnels: addresses, interfaces, units, and what is missing or cannot be enforced.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "signaling/export/export.hpp"
#include "signaling/export/syntax.hpp"

namespace byway {
namespace {

/// Things that share a cause, so that each cause is told once.
class Findings {
 public:
  void add(const std::string& cause, std::string thing) { things_[cause].insert(std::move(thing)); }

  std::vector<std::string> sentences() const {
    constexpr std::size_t kShown = 8;
    std::vector<std::string> all;
    for (const auto& [cause, things] : things_) {
      const auto end =
          std::next(things.begin(), static_cast<std::ptrdiff_t>(std::min(kShown, things.size())));
      all.push_back(
          fmt::format("{}: {}{}", cause, fmt::join(things.begin(), end, ", "),
                      things.size() > kShown ? fmt::format(" and {} more", things.size() - kShown) : ""));
    }
    return all;
  }

 private:
  std::map<std::string, std::set<std::string>> things_;
};

Bandwidth whole_units(Bandwidth bandwidth, Bandwidth unit) {
  return (bandwidth + unit - 1) / unit;
}

std::optional<Vendor> vendor_called(std::string_view text) {
  std::string name = lower_case(text);
  std::erase_if(name, [](char letter) { return letter == ' ' || letter == '-' || letter == '_'; });
  for (const std::string_view maker : {"cisco", "nokia", "huawei", "juniper"}) {
    if (name.starts_with(maker) && name != maker) name.erase(0, maker.size());
  }
  if (name == "juniper") return Vendor::junos;
  if (name == "nokia") return Vendor::sros;
  return name == "huawei" ? Vendor::vrp : enum_named<Vendor>(name);
}

/// Routers show "GigabitEthernet 0/1" and take it without the space.
std::string without_space_before_number(std::string name) {
  const std::size_t space = name.find(' ');
  if (space != std::string::npos && name.find_first_of("0123456789") == space + 1) name.erase(space, 1);
  return name;
}

class Translator {
 public:
  Translator(const Plan& plan, const ExportOptions& options)
      : plan_(plan), ted_(*plan.ted), options_(options) {}

  std::vector<ConfiguredTunnel> run() {
    count_riders();
    std::vector<ConfiguredTunnel> tunnels;
    tunnels.reserve(plan_.bypasses.size() + plan_.lsps.size());
    for (const Bypass& bypass : plan_.bypasses) tunnels.push_back(translate(bypass));
    for (const auto& lsp : plan_.lsps) {
      if (options_.bypasses_only) break;
      if (lsp->path.empty()) {
        caveats_.add("LSPs without a route are left out", lsp->request->name);
      } else {
        tunnels.push_back(translate(*lsp));
      }
    }
    for (const ConfiguredTunnel& tunnel : tunnels) check_ranges(tunnel);
    return tunnels;
  }

  void tell_findings(Warnings& warnings) const {
    if (const auto missing = missing_.sentences(); !missing.empty()) {
      throw InputError("cannot export", fmt::format("{}", fmt::join(missing, "; ")));
    }
    for (std::string& caveat : caveats_.sentences()) warnings.push_back(std::move(caveat));
  }

  bool can_be_removed(const ConfiguredTunnel& tunnel) const {
    const TunnelShape& shape = tunnel.shape;
    return known_vendor(*ted_.find_node(tunnel.router)) &&
           (!shape.is_bypass || !syntax_of(shape.vendor).binds_interface ||
            is_interface_name(shape.protected_interface));
  }

 private:
  /// What a PLR sees of the LSPs on one bypass: their signalled bandwidth, as their head-ends rounded it.
  struct Riders {
    Bandwidth bandwidth = 0;
    bool any_without = false;
  };

  std::optional<Vendor> known_vendor(NodeId node) const {
    return ted_.node(node).vendor.empty() ? options_.vendor : vendor_called(ted_.node(node).vendor);
  }

  Vendor vendor_of(NodeId id) {
    const Node& node = ted_.node(id);
    const auto vendor = known_vendor(id);
    if (!vendor && node.vendor.empty())
      missing_.add("no vendor (give --vendor, or \"vendor\" on the node) for", node.name);
    if (!vendor && !node.vendor.empty()) {
      missing_.add("a vendor other than junos, iosxr, iosxe, sros and vrp",
                   fmt::format("{} ({})", node.name, in_quotes(node.vendor)));
    }
    return vendor.value_or(Vendor::sros);  // which needs the least else
  }

  void count_riders() {
    for (const auto& lsp : plan_.lsps) {
      if (lsp->method != Method::bypass || lsp->path.empty()) continue;
      const Vendor head_end = known_vendor(ted_.arc(lsp->path.front()).tail).value_or(Vendor::junos);
      const Bandwidth unit = syntax_of(head_end).unit;
      for (const Backup& backup : lsp->backups) {
        if (!backup.bypass) continue;
        Riders& riders = riders_[*backup.bypass];
        riders.bandwidth += whole_units(lsp->request->bandwidth, unit) * unit;
        riders.any_without |= lsp->request->bandwidth == 0;
      }
    }
  }

  IpAddress router_id(NodeId id) {
    const Node& node = ted_.node(id);
    if (node.router_id_made_up) missing_.add("the router ID is made up (give \"router_id\") for", node.name);
    if (node.router_id.is_v6()) {
      missing_.add("RSVP-TE tunnels are configured over IPv4, so give an IPv4 \"router_id\" for", node.name);
    }
    return node.router_id;
  }

  /// In a dual-stack network the file may know a link by its IPv6 addresses alone.
  IpAddress hop_address(ArcId id) {
    const Arc& arc = ted_.arc(id);
    const auto& address = ted_.far_end(id).address;
    if (address && !address->is_v6()) return *address;
    if (std::ranges::count(ted_.leaving(arc.tail), arc.head, &Neighbour::node) > 1) {
      missing_.add("no IPv4 interface address to tell parallel links apart for", ted_.link(id).name);
    } else if (address) {
      caveats_.add("hops name router IDs in place of IPv6 addresses, so IPv4 must run too on",
                   ted_.link(id).name);
    }
    return router_id(arc.head);
  }

  ConfiguredTunnel begin_tunnel(const std::string& name, const Route& route) {
    const NodeId router = ted_.arc(route.front()).tail;
    ConfiguredTunnel tunnel{
        .router = ted_.node(router).name, .planned_name = name, .shape = {vendor_of(router)}};
    for (const ArcId arc : route) tunnel.shape.hops.push_back(hop_address(arc));
    tunnel.shape.destination = router_id(ted_.arc(route.back()).head);
    return tunnel;
  }

  std::string interface_of(ArcId arc) {
    const std::string name = without_space_before_number(ted_.near_end(arc).interface);
    const std::string place =
        fmt::format("link {} at {}", ted_.link(arc).name, ted_.node(ted_.arc(arc).tail).name);
    if (name.empty()) {
      missing_.add(
          R"(no interface name (give "from_interface" and "to_interface", in the network or an --overlay) for)",
          place);
    } else if (!is_interface_name(name)) {
      missing_.add("an interface name with more than letters, digits and / . : _ -",
                   fmt::format("{} ({})", place, in_quotes(name)));
    }
    return name;
  }

  /// The merge point's address on the link by which the LSPs reach it, if there is just one such link.
  std::optional<IpAddress> merge_interface(const Bypass& bypass) const {
    if (bypass.protects == Protects::link) return ted_.far_end(bypass.protected_arc).address;
    const auto onward = ted_.leaving(ted_.arc(bypass.protected_arc).head);
    const NodeId merge_point = ted_.arc(bypass.route.back()).head;
    if (std::ranges::count(onward, merge_point, &Neighbour::node) != 1) return std::nullopt;
    return ted_.far_end(std::ranges::find(onward, merge_point, &Neighbour::node)->arc).address;
  }

  void adapt_to_junos(const Bypass& bypass, Bandwidth size, ConfiguredTunnel& tunnel) {
    const auto address = merge_interface(bypass);
    if (address && !address->is_v6() && !options_.junos_to_router_id) tunnel.shape.destination = *address;
    if (const LinkEnd& end = ted_.near_end(bypass.protected_arc); end.id && !end.address) {
      caveats_.add("Junos does not protect unnumbered interfaces, so these will not be used", bypass.name);
    }
    if (options_.junos_subscription && !options_.reserve_bandwidth && size > 0) {
      tunnel.shape.is_subscribed = true;
      tunnel.signalled = whole_units(size, kJunosSubscription / 100);
    }
  }

  void note_rivals(const Bypass& bypass, const Syntax& syntax) {
    const std::optional<ArcId> bound =
        syntax.binds_interface ? std::optional(bypass.protected_arc) : std::nullopt;
    const auto [first, is_new] = by_choice_.try_emplace(
        {ted_.arc(bypass.protected_arc).tail, ted_.arc(bypass.route.back()).head, bound}, &bypass);
    if (is_new || first->second->route == bypass.route) return;
    caveats_.add(first->second->protected_arc == bypass.protected_arc
                     ? "the router may choose differently between bypasses that protect the same link to the "
                       "same merge point"
                     : "SR OS binds no bypass to an interface, and may choose differently between those to "
                       "one merge point",
                 first->second->name + " and " + bypass.name);
  }

  ConfiguredTunnel translate(const Bypass& bypass) {
    ConfiguredTunnel tunnel = begin_tunnel(bypass.name, bypass.route);
    const Syntax& syntax = syntax_of(tunnel.shape.vendor);
    tunnel.shape.is_bypass = true;
    if (syntax.binds_interface) tunnel.shape.protected_interface = interface_of(bypass.protected_arc);
    const Riders& riders = riders_[bypass.id];
    const Bandwidth size = whole_units(std::max(bypass.bandwidth, riders.bandwidth), syntax.unit);
    // A bypass with a limit takes no LSP that signals no bandwidth.
    if (syntax.has_admission_limit && !riders.any_without) tunnel.admitted = size;
    if (options_.reserve_bandwidth && syntax.bypass_can_reserve) tunnel.signalled = size;
    if (options_.reserve_bandwidth && !syntax.bypass_can_reserve) {
      caveats_.add(fmt::format("{} cannot reserve bandwidth for a bypass, on", syntax.title), tunnel.router);
    }
    if (tunnel.shape.vendor == Vendor::junos) adapt_to_junos(bypass, size, tunnel);
    note_rivals(bypass, syntax);
    return tunnel;
  }

  ConfiguredTunnel translate(const LspPlan& lsp) {
    const LspRequest& request = *lsp.request;
    ConfiguredTunnel tunnel = begin_tunnel(request.name, lsp.path);
    TunnelShape& shape = tunnel.shape;
    const Syntax& syntax = syntax_of(shape.vendor);
    tunnel.signalled = whole_units(request.bandwidth, syntax.unit);
    shape.setup_priority = request.setup_priority;
    shape.hold_priority = request.hold_priority;
    shape.method = lsp.method;
    if (lsp.method == Method::none) return tunnel;

    if (lsp.method == Method::detour && syntax.has_detours) {
      caveats_.add(
          "no router takes a planned detour, so each PLR will compute its own (--method bypass can be "
          "enforced) for",
          request.name);
    } else if (lsp.method == Method::detour) {
      caveats_.add(fmt::format("{} has no detours, so facility backup is requested, with no bypass planned "
                               "(use --method bypass), for",
                               syntax.title),
                   request.name);
      shape.method = Method::bypass;
    }
    if (request.protection.affinities != Affinities{} && lsp.method == Method::detour) {
      caveats_.add("backup affinities need the routers' names for admin groups, and are left out for",
                   request.name);
    }
    shape.node_protection = request.protection.node;
    shape.hop_limit = request.protection.hop_limit;
    const bool takes_amount = shape.vendor == Vendor::junos && shape.method == Method::detour;
    shape.protected_bandwidth =
        takes_amount ? request.backup_bandwidth() : std::min<Bandwidth>(request.backup_bandwidth(), 1);
    return tunnel;
  }

  void check_ranges(const ConfiguredTunnel& tunnel) {
    const Syntax& syntax = syntax_of(tunnel.shape.vendor);
    if (std::max(tunnel.signalled, tunnel.admitted) > syntax.most_units) {
      missing_.add(fmt::format("more bandwidth than {} can be told", syntax.title), tunnel.planned_name);
    }
    if (tunnel.shape.hops.size() > syntax.most_hops) {
      missing_.add(fmt::format("more than the {} hops that {} takes", syntax.most_hops, syntax.title),
                   tunnel.planned_name);
    }
  }

  const Plan& plan_;
  const Ted& ted_;
  const ExportOptions& options_;
  std::map<BypassId, Riders> riders_;
  /// By all that a router goes by: PLR, merge point and protected interface.
  std::map<std::tuple<NodeId, NodeId, std::optional<ArcId>>, const Bypass*> by_choice_;
  Findings missing_;
  Findings caveats_;
};

}  // namespace

std::vector<ConfiguredTunnel> tunnels_of(const Plan& plan, const ExportOptions& options, Warnings& warnings) {
  Translator translator(plan, options);
  std::vector<ConfiguredTunnel> tunnels = translator.run();
  translator.tell_findings(warnings);
  const auto is_of_given_vendor = [&](const ConfiguredTunnel& tunnel) {
    return tunnel.shape.vendor == options.vendor;
  };
  if (options.vendor && !tunnels.empty() && std::ranges::none_of(tunnels, is_of_given_vendor)) {
    warnings.push_back(
        fmt::format("every router names a vendor of its own, so none gets {}", name_of(*options.vendor)));
  }
  return tunnels;
}

std::vector<ConfiguredTunnel> assumed_tunnels(const Plan& previous, const ExportOptions& options,
                                              Warnings& warnings) {
  Translator translator(previous, options);
  std::vector<ConfiguredTunnel> tunnels = translator.run();
  name_tunnels(tunnels, {}, options);
  Findings left;
  std::erase_if(tunnels, [&](const ConfiguredTunnel& tunnel) {
    if (translator.can_be_removed(tunnel)) return false;
    left.add("their vendor or interface is no longer known, so remove these by hand",
             tunnel.name + " on " + tunnel.router);
    return true;
  });
  for (std::string& sentence : left.sentences()) warnings.push_back(std::move(sentence));
  return tunnels;
}

}  // namespace byway
