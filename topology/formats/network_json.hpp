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
#include "base/json_writer.hpp"
#include "topology/lsp.hpp"

namespace byway {

/// Without the values that are defaults.
JsonObject node_json(const Node& node);
JsonObject link_json(const Link& link, const Network& network);
JsonObject lsp_json(const LspRequest& lsp);

/// The network file, one node, link or LSP to a line.
void write_network_file(std::ostream& out, const Network& network, std::span<const LspRef> lsps);
std::string network_file(const Network& network, std::span<const LspRef> lsps = {});

class JsonFields;
/// The members `lat` and `lon`; `held` gives one that is not there.
std::optional<Position> read_position(JsonFields& fields, const std::optional<Position>& held = {});

// With `patched`, the value is a merge patch (RFC 7396) to the file's form of that node or link.

/// A node without `router_id` comes back with a zero one, marked as made up.
Node node_from_json(const nlohmann::json& value, const std::string& place, Warnings& warnings,
                    const Node* patched = nullptr);

using NodeFinder = std::function<std::optional<NodeId>(std::string_view name)>;
/// `find_node` looks up the ends among the nodes of `network`. The name is empty if none is given.
Link link_from_json(const nlohmann::json& value, const Network& network, const NodeFinder& find_node,
                    const std::string& place, Warnings& warnings, const Link* patched = nullptr);

/// Checks the values alone; LspChecker checks them against a network. The name is empty if none is given.
LspRequest lsp_from_json(const nlohmann::json& value, const std::string& place, Warnings& warnings);

}  // namespace byway
