// The difference between the tunnels that routers have and those that they should have.

#include <algorithm>
#include <catch2/catch.hpp>
#include <map>
#include <set>

#include "base/random.hpp"
#include "base/text.hpp"
#include "signaling/export/export.hpp"

namespace byway::test {
namespace {

using Catch::Contains;
using Configured = std::vector<ConfiguredTunnel>;
/// By file name, without the two lines of comment.
using Commands = std::map<std::string, std::string>;

/// Of router A, over the one hop 10.0.0.`hop`.
ConfiguredTunnel lsp_tunnel(const std::string& name, std::uint32_t hop, Vendor vendor = Vendor::junos) {
  return {.router = "A",
          .planned_name = name,
          .shape = {vendor, IpAddress::v4(0x0aff0009), {IpAddress::v4(0x0a000000 + hop)}},
          .signalled = 100};
}

ConfiguredTunnel bypass_tunnel(const std::string& name, std::uint32_t hop, Vendor vendor = Vendor::junos) {
  ConfiguredTunnel tunnel = lsp_tunnel(name, hop, vendor);
  tunnel.shape.is_bypass = true;
  tunnel.shape.protected_interface = "ge-1";
  return tunnel;
}

struct Exporting {
  /// The commands of the two steps. The routers then have these tunnels.
  Commands change_to(Configured wanted) {
    name_tunnels(wanted, deployed, options);
    warnings.clear();
    Commands commands;
    for (const ConfigFile& file : config_change(deployed, wanted, options, warnings)) {
      const std::size_t start = file.text.find('\n', file.text.find('\n') + 1) + 1;
      if (!file.name.ends_with(".remove.conf")) commands[file.name] = file.text.substr(start);
    }
    deployed = std::move(wanted);
    return commands;
  }

  ExportOptions options;
  Configured deployed;
  Warnings warnings;
};

const std::string kMakeOnA = "A.1-make.conf";
const std::string kBreakOnA = "A.2-break.conf";

}  // namespace

TEST_CASE_METHOD(Exporting, "tunnels that stay need no command, in whatever order they are planned") {
  const Vendor vendor = GENERATE(Vendor::junos, Vendor::iosxr, Vendor::iosxe, Vendor::sros, Vendor::vrp);
  change_to({bypass_tunnel("round", 1, vendor), lsp_tunnel("x", 2, vendor)});
  const Configured before = deployed;
  CHECK(change_to({lsp_tunnel("x", 2, vendor), bypass_tunnel("round", 1, vendor)}).empty());
  CHECK(deployed == Configured{before[1], before[0]});
  CHECK(warnings.empty());
}

TEST_CASE_METHOD(Exporting, "an LSP that moves is made beside the old one, which is broken afterwards") {
  change_to({lsp_tunnel("x", 1, Vendor::iosxr)});
  const Commands commands = change_to({lsp_tunnel("x", 2, Vendor::iosxr)});
  CHECK_THAT(commands.at(kMakeOnA),
             Contains("name x_2\n index 10 next-address strict ipv4 unicast 10.0.0.2\n") &&
                 Contains("interface tunnel-te10001\n") && !Contains("10000"));
  CHECK(commands.at(kBreakOnA) == "no interface tunnel-te10000\nno explicit-path name x\ncommit\n");
  CHECK_THAT(warnings.at(0), Contains("replace 1 LSP: steer"));

  change_to({lsp_tunnel("x", 3, Vendor::iosxr)});
  CHECK((deployed[0].name == "x" && deployed[0].number == 10000));
}

TEST_CASE_METHOD(Exporting,
                 "a bypass grows in the first step and shrinks in the second, and an LSP in the first") {
  Configured wanted{bypass_tunnel("round", 1), lsp_tunnel("x", 2)};
  change_to(wanted);
  const std::string bypass = "set protocols rsvp interface ge-1 link-protection bypass round bandwidth ";
  const std::string lsp = "set protocols mpls label-switched-path x bandwidth ";
  wanted[0].signalled = wanted[1].signalled = 200;
  CHECK(change_to(wanted) == Commands{{kMakeOnA, bypass + "200\n" + lsp + "200\n"}});
  wanted[0].signalled = wanted[1].signalled = 50;
  CHECK(change_to(wanted) == Commands{{kMakeOnA, lsp + "50\n"}, {kBreakOnA, bypass + "50\n"}});
  CHECK(warnings.empty());
}

TEST_CASE_METHOD(Exporting,
                 "a bypass's admission limit changes in place, but one that loses it is replaced") {
  ConfiguredTunnel bypass = bypass_tunnel("round", 1, Vendor::iosxr);
  bypass.signalled = 0;
  const auto admit = [&](Bandwidth limit) {
    bypass.admitted = limit;
    return change_to({bypass});
  };
  admit(100);
  CHECK(admit(200) == Commands{{kMakeOnA, "interface tunnel-te10000\n backup-bw 200\n!\ncommit\n"}});
  CHECK(admit(50) == Commands{{kBreakOnA, "interface tunnel-te10000\n backup-bw 50\n!\ncommit\n"}});
  const Commands commands = admit(0);
  CHECK_THAT(commands.at(kMakeOnA), Contains("backup-path tunnel-te 10001") && !Contains("backup-bw"));
  CHECK_THAT(commands.at(kBreakOnA), Contains("no backup-path tunnel-te 10000"));
}

TEST_CASE_METHOD(Exporting,
                 "LSPs go before their bypasses, and an interface is given back with its last bypass") {
  CHECK_THAT(change_to({bypass_tunnel("round", 1)}).at(kMakeOnA),
             Contains("ge-1 link-protection max-bypasses 0"));
  const Commands moved = change_to({bypass_tunnel("round", 2), lsp_tunnel("x", 3)});
  CHECK_THAT(moved.at(kMakeOnA) + moved.at(kBreakOnA), !Contains("max-bypasses"));
  CHECK(change_to({}) == Commands{{kBreakOnA,
                                   "delete protocols mpls label-switched-path x\n"
                                   "delete protocols mpls path x\n"
                                   "delete protocols rsvp interface ge-1 link-protection bypass round_2\n"
                                   "delete protocols rsvp interface ge-1 link-protection max-bypasses\n"}});
}

TEST_CASE_METHOD(Exporting, "a router of another vendor is emptied in the old syntax and filled in the new") {
  change_to({lsp_tunnel("x", 1, Vendor::junos)});
  const Commands commands = change_to({lsp_tunnel("x", 1, Vendor::vrp)});
  CHECK(commands.size() == 2);
  CHECK_THAT(commands.at(kBreakOnA), Catch::StartsWith("delete protocols mpls label-switched-path x\n"));
  CHECK_THAT(commands.at("A_2.1-make.conf"), Contains("interface Tunnel10000\n"));
}

TEST_CASE_METHOD(Exporting, "a change is refused if the old and the new tunnels cannot all be numbered") {
  options.first_tunnel = 65535;
  change_to({lsp_tunnel("x", 1, Vendor::iosxe)});
  CHECK_THROWS_WITH(change_to({lsp_tunnel("x", 2, Vendor::iosxe)}),
                    Contains("A needs tunnel numbers above 65535"));
}

TEST_CASE_METHOD(Exporting,
                 "over random changes, just what differs is made and broken, under free names and numbers") {
  Random random(6);
  for (int round = 0; round < 200; ++round) {
    Configured wanted;
    // On a router these names are all alike.
    for (const char* name : {"a b", "a/b", "A_B", "a_b_2"}) {
      if (random.chance(0.7))
        wanted.push_back(lsp_tunnel(name, static_cast<std::uint32_t>(random.below(2)), Vendor::vrp));
    }
    const Configured before = deployed;
    Commands commands = change_to(wanted);
    const auto is_among = [](const Configured& tunnels, const ConfiguredTunnel& one) {
      return std::ranges::any_of(tunnels, [&](const ConfiguredTunnel& other) {
        return other.planned_name == one.planned_name && other.shape == one.shape;
      });
    };
    const auto has_command = [&](const std::string& file, const ConfiguredTunnel& tunnel) {
      return commands[file].find("interface Tunnel" + std::to_string(tunnel.number)) != std::string::npos;
    };
    std::set<std::string> names;
    std::set<std::uint32_t> numbers;
    for (const ConfiguredTunnel& old : before) {
      REQUIRE(has_command(kBreakOnA, old) == !is_among(deployed, old));
      names.insert(lower_case(old.name));
      numbers.insert(old.number);
    }
    for (const ConfiguredTunnel& now : deployed) {
      const bool is_new = !is_among(before, now);
      REQUIRE(has_command(kMakeOnA, now) == is_new);
      REQUIRE(names.insert(lower_case(now.name)).second == is_new);
      REQUIRE(numbers.insert(now.number).second == is_new);
    }
  }
}

}  // namespace byway::test
