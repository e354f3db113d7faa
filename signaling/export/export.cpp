#include "signaling/export/export.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "signaling/export/syntax.hpp"

namespace byway {
namespace {

constexpr std::string_view kSignature = " Written by Byway for ";

/// Hands out names that differ whatever the case of their letters.
class NameSupply {
 public:
  explicit NameSupply(std::size_t longest) : longest_(longest) {}

  bool take(const std::string& name) { return taken_.insert(lower_case(name)).second; }

  std::string take_like(const std::string& wish) {
    std::string name = wish.substr(0, longest_);
    std::size_t& count = counts_[lower_case(name)];
    while (!take(name)) {
      const std::string suffix = "_" + std::to_string(++count + 1);
      name = wish.substr(0, longest_ - suffix.size()) + suffix;
    }
    return name;
  }

 private:
  std::size_t longest_;
  std::set<std::string> taken_;
  std::map<std::string, std::size_t> counts_;
};

/// Routers change a bandwidth without harm. Whether a tunnel has one at all is part of its shape.
bool can_become(const ConfiguredTunnel& old, const ConfiguredTunnel& now) {
  return old.shape == now.shape && (old.signalled > 0) == (now.signalled > 0) &&
         (old.admitted > 0) == (now.admitted > 0);
}

struct RouterTunnels {
  std::vector<const ConfiguredTunnel*> before;
  std::vector<const ConfiguredTunnel*> after;
};

/// A router that has changed its vendor is two.
using Routers = std::map<std::pair<std::string_view, Vendor>, RouterTunnels>;

Routers by_router(std::span<const ConfiguredTunnel> before, std::span<const ConfiguredTunnel> after) {
  Routers routers;
  for (const ConfiguredTunnel& tunnel : before)
    routers[{tunnel.router, tunnel.shape.vendor}].before.push_back(&tunnel);
  for (const ConfiguredTunnel& tunnel : after)
    routers[{tunnel.router, tunnel.shape.vendor}].after.push_back(&tunnel);
  return routers;
}

/// Dots stay only before digits, as in an address, so that no name ends like one of our files.
std::string file_stem(std::string_view router) {
  std::string stem;
  for (std::size_t i = 0; i < router.size(); ++i) {
    const auto is_in = [&](std::size_t at, char first, char last) {
      return at < router.size() && router[at] >= first && router[at] <= last;
    };
    const bool is_plain =
        is_in(i, 'a', 'z') || is_in(i, 'A', 'Z') || is_in(i, '0', '9') ||
        (!stem.empty() && (router[i] == '-' || (router[i] == '.' && is_in(i + 1, '0', '9'))));
    if (is_plain || stem.empty() || stem.back() != '_') stem += is_plain ? router[i] : '_';
  }
  return stem.empty() ? "_" : stem;
}

std::set<std::string> interfaces_of(std::span<const ConfiguredTunnel* const> tunnels) {
  std::set<std::string> interfaces;
  for (const ConfiguredTunnel* tunnel : tunnels) {
    if (tunnel->shape.is_bypass) interfaces.insert(tunnel->shape.protected_interface);
  }
  return interfaces;
}

/// The commands that take one router from one set of tunnels to another.
class Transition {
 public:
  Transition(const Syntax& syntax, const ExportOptions& options, const RouterTunnels& tunnels)
      : syntax_(syntax),
        make_(options.loopback.value_or(std::string(syntax.loopback))),
        break_(make_.loopback()) {
    std::map<std::string_view, const ConfiguredTunnel*> leaving;
    for (const ConfiguredTunnel* old : tunnels.before) leaving.emplace(old->name, old);
    for (const ConfiguredTunnel* now : tunnels.after) {
      const auto old = leaving.extract(now->name);
      if (old) {
        resize(*old.mapped(), *now);
      } else {
        syntax_.add(make_, *now);
      }
    }
    // LSPs go before the bypasses that protect them.
    for (const bool bypasses : {false, true}) {
      for (const ConfiguredTunnel* old : tunnels.before) {
        if (old->shape.is_bypass == bypasses && leaving.contains(old->name)) syntax_.remove(break_, *old);
      }
    }
    if (syntax_.claim_interface != nullptr)
      hand_over(interfaces_of(tunnels.before), interfaces_of(tunnels.after));
  }

  const std::string& making() const { return make_.text(); }
  const std::string& breaking() const { return break_.text(); }

 private:
  /// A bypass grows before LSPs come to it, and shrinks after they have left.
  void resize(const ConfiguredTunnel& old, const ConfiguredTunnel& now) {
    if (old.signalled == now.signalled && old.admitted == now.admitted) return;
    const bool grows = now.signalled > old.signalled || now.admitted > old.admitted;
    syntax_.resize(grows || !now.shape.is_bypass ? make_ : break_, now);
  }

  void hand_over(const std::set<std::string>& before, const std::set<std::string>& after) {
    for (const std::string& interface : after) {
      if (!before.contains(interface)) syntax_.claim_interface(make_, interface);
    }
    for (const std::string& interface : before) {
      if (!after.contains(interface)) syntax_.release_interface(break_, interface);
    }
  }

  const Syntax& syntax_;
  Script make_;
  Script break_;
};

std::vector<ConfigFile> files_for(const Routers& routers, const ExportOptions& options, bool is_change) {
  if (options.loopback && !is_interface_name(*options.loopback)) {
    throw InputError("the loopback", in_quotes(*options.loopback) + " is not an interface's name");
  }
  constexpr std::size_t kLongestStem = 100;
  NameSupply stems(kLongestStem);
  std::vector<ConfigFile> files;
  for (const auto& entry : routers) {
    const std::string router(entry.first.first);
    const Syntax& syntax = syntax_of(entry.first.second);
    const std::string stem = stems.take_like(file_stem(router));
    const auto add = [&](std::string_view ending, std::string_view purpose, const std::string& commands) {
      if (commands.empty()) return;
      files.push_back({router, fmt::format("{}{}", stem, ending),
                       fmt::format("{0}{1}{2} ({3}): {4}.\n{0} Try it in a lab first: this syntax follows "
                                   "the vendor's documents and has not run on a router.\n{5}{6}{7}",
                                   syntax.comment, kSignature, stem, syntax.title, purpose, commands,
                                   syntax.commit, syntax.commit.empty() ? "" : "\n")});
    };
    const Transition change(syntax, options, entry.second);
    add(is_change ? ".1-make.conf" : ".conf",
        is_change ? "step 1 of 2, for all routers first" : "its tunnels", change.making());
    add(".2-break.conf", "step 2 of 2, once the new tunnels are up on all routers", change.breaking());
    add(".remove.conf", "removes all its tunnels",
        Transition(syntax, options, {entry.second.after, {}}).breaking());
  }
  return files;
}

}  // namespace

void name_tunnels(std::span<ConfiguredTunnel> tunnels, std::span<const ConfiguredTunnel> deployed,
                  const ExportOptions& options) {
  struct Supply {
    NameSupply names{kMaxTunnelName};
    std::set<std::uint32_t> numbers;
    std::uint32_t issued = 0;
  };
  std::map<std::string_view, Supply> supplies;
  std::map<std::tuple<std::string_view, std::string_view, bool>, const ConfiguredTunnel*> running;
  for (const ConfiguredTunnel& old : deployed) {
    supplies[old.router].names.take(old.name);
    supplies[old.router].numbers.insert(old.number);
    running.emplace(std::tuple<std::string_view, std::string_view, bool>{old.router, old.planned_name,
                                                                         old.shape.is_bypass},
                    &old);
  }
  for (ConfiguredTunnel& tunnel : tunnels) {
    const auto old = running.find({tunnel.router, tunnel.planned_name, tunnel.shape.is_bypass});
    if (old != running.end() && can_become(*old->second, tunnel)) {
      tunnel.name = old->second->name;
      tunnel.number = old->second->number;
      continue;
    }
    Supply& supply = supplies[tunnel.router];
    tunnel.name =
        supply.names.take_like(plain_name(tunnel.planned_name, tunnel.shape.is_bypass ? "BP-" : "LSP-"));
    const Syntax& syntax = syntax_of(tunnel.shape.vendor);
    if (syntax.last_number == 0) continue;
    do {
      tunnel.number = options.first_tunnel + supply.issued++;
    } while (supply.numbers.contains(tunnel.number));
    if (tunnel.number > syntax.last_number) {
      throw InputError(
          "cannot export",
          fmt::format("{} needs tunnel numbers above {}, the last on {}; give a lower --first-tunnel",
                      tunnel.router, syntax.last_number, syntax.title));
    }
  }
}

std::vector<ConfigFile> whole_config(std::span<const ConfiguredTunnel> tunnels,
                                     const ExportOptions& options) {
  return files_for(by_router({}, tunnels), options, false);
}

std::vector<ConfigFile> config_change(std::span<const ConfiguredTunnel> deployed,
                                      std::span<const ConfiguredTunnel> tunnels, const ExportOptions& options,
                                      Warnings& warnings) {
  std::map<std::string_view, const ConfiguredTunnel*> lsps;
  for (const ConfiguredTunnel& old : deployed) {
    if (!old.shape.is_bypass) lsps.emplace(old.planned_name, &old);
  }
  const auto replaced = std::ranges::count_if(tunnels, [&](const ConfiguredTunnel& now) {
    const auto old = lsps.find(now.planned_name);
    return !now.shape.is_bypass && old != lsps.end() && old->second->name != now.name;
  });
  if (replaced > 0) {
    warnings.push_back(
        fmt::format("new tunnels replace {}: steer the traffic onto them between the two steps",
                    counted(replaced, "LSP")));
  }
  return files_for(by_router(deployed, tunnels), options, true);
}

bool is_exported_config(std::string_view text) {
  return !text.empty() && text.substr(1).starts_with(kSignature);
}

}  // namespace byway
