#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "base/random.hpp"
#include "tests/support/networks.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::test {
namespace {

/// Some of the members of `choices`, each with one of its values or null.
nlohmann::json random_patch(Random& random, const nlohmann::json& choices) {
  auto patch = nlohmann::json::object();
  for (const auto& [key, values] : choices.items()) {
    if (random.below(4) != 0) continue;
    if (random.below(3) == 0) {
      patch[key] = nullptr;
    } else {
      patch[key] = values.is_object() ? random_patch(random, values) : values[random.below(values.size())];
    }
  }
  return patch;
}

/// Patches `element` again and again, beside the library's RFC 7396 on its text.
template <typename Element>
void check_patches(Element element, const char* choices, const auto& write, const auto& read) {
  const auto outcome = [&](const nlohmann::json& value, const Element* patched, Element& result) {
    Warnings warnings;
    try {
      result = read(value, warnings, patched);
    } catch (const InputError& error) {
      warnings.emplace_back(error.what());
    }
    return warnings;
  };
  const auto members = nlohmann::json::parse(choices);
  Random random(1);
  for (int round = 0; round < 2000; ++round) {
    const nlohmann::json patch = random_patch(random, members);
    auto merged = nlohmann::json::parse(write(element).text());
    CAPTURE(merged.dump(), patch.dump());
    merged.merge_patch(patch);
    Element expected = element;
    REQUIRE(outcome(patch, &element, element) == outcome(merged, nullptr, expected));
    REQUIRE(element == expected);
  }
}

}  // namespace

TEST_CASE("a patch to a link does what it would do to the link's text") {
  const Network network = sketch("A-B");
  const NodeFinder find = [](std::string_view name) { return id_at<NodeId>(name == "B" ? 1 : 0); };
  Link link = network.links.front();
  link.forward.igp_metric = 9;
  check_patches(
      link,
      R"({"metric": [1, 2], "igp_metric": [1, 2], "bandwidth": [5, "unlimited"], "reserved": [0, 1],
          "admin_groups": [0, 1], "srlgs": [[], [1, 2]], "from_address": ["10.0.0.1", ""], "to_id": [3],
          "to_interface": ["x"], "area": ["1"], "lan": ["l"], "one_way": [true, false], "up": [true, false, "no"],
          "draining": [true, false], "metrik": [1],
          "reverse": {"metric": [1, 2], "igp_metric": [1, 2], "bandwidth": [5, "unlimited"], "reserved": [0, 1],
                      "admin_groups": [0, 1], "srlgs": [[3]], "up": [true]}})",
      [&](const Link& held) { return link_json(held, network); },
      [&](const nlohmann::json& value, Warnings& warnings, const Link* patched) {
        return link_from_json(value, network, find, "f", warnings, patched);
      });
}

TEST_CASE("a patch to a node does what it would do to the node's text") {
  check_patches(Node{"A", IpAddress::v4(1)},
                R"({"router_id": ["10.0.0.1", "::1"], "router_id_made_up": [true, false], "lat": [1.5, 91],
                    "lon": [0, -3], "vendor": ["junos", ""], "up": [true, false], "draining": [true], "to": [1]})",
                node_json, [](const nlohmann::json& value, Warnings& warnings, const Node* patched) {
                  return node_from_json(value, "f", warnings, patched);
                });
}

}  // namespace byway::test
