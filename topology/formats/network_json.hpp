#pragma once

// The network file and its parts, to and from JSON (docs/formats.md). Every field survives the round trip.
// Readers throw InputError, starting with `place`; whole files are read through load.hpp.

#include <functional>
#include <iosfwd>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "topology/lsp.hpp"

namespace byway {

/// One line of JSON each, without the values that are defaults.
std::string node_json(const Node& node);
std::string link_json(const Link& link, const Network& network);
std::string lsp_json(const LspRequest& lsp);

/// The network file, one node, link or LSP to a line.
void write_network_file(std::ostream& out, const Network& network, std::span<const LspRef> lsps);
std::string network_file(const Network& network, std::span<const LspRef> lsps = {});

class JsonFields;
/// The members `lat` and `lon`.
std::optional<Position> read_position(JsonFields& fields);

/// A node without `router_id` comes back with a zero one, marked as made up.
Node node_from_json(const nlohmann::json& value, const std::string& place, Warnings& warnings);

using NodeFinder = std::function<std::optional<NodeId>(std::string_view name)>;
/// `find_node` looks up the ends among the nodes of `network`. The name is empty if none is given.
Link link_from_json(const nlohmann::json& value, const Network& network, const NodeFinder& find_node,
                    const std::string& place, Warnings& warnings);

/// Checks the values alone; LspChecker checks them against a network. The name is empty if none is given.
LspRequest lsp_from_json(const nlohmann::json& value, const std::string& place, Warnings& warnings);

}  // namespace byway
