#pragma once

// The operator's edits, as requests and what-ifs give them.

#include <span>

#include "api/http/http.hpp"
#include "server/draft.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/lsp_check.hpp"
#include "topology/formats/names.hpp"

namespace byway::api {

// Each lays a JSON merge patch (RFC 7396) over the network file's form. A name, an end or an unknown key in
// it throws InputError, and so does what a network file could not hold.
Link patched_link(const Network& network, LinkId id, const nlohmann::json& patch);
Node patched_node(const Network& network, NodeId id, const nlohmann::json& patch);

/// Where an unknown key must not pass: throws the first warning as InputError.
void refuse_warnings(const Warnings& warnings);

/// The member "fail": texts such as "link:A-B", "node:C", "srlg:7" and "member:A-B".
std::vector<Failure> failures_in(JsonFields& fields, const Ted& ted);

void set_draining(Network& network, Srlg srlg, bool draining);

/// One LSP of the network file, checked against the network. If it has no name, it gets `name`.
LspRequest checked_lsp(const nlohmann::json& value, const LspChecker& checker, const std::string& name,
                       Warnings& warnings);

/// Gives it the first of "A-to-B", "A-to-B#2" and so on that is not taken.
void name_if_nameless(LspRequest& lsp, const std::function<bool(const std::string&)>& is_taken);
/// For many LSPs: `tried` remembers the names that need not be tried again.
void name_if_nameless(LspRequest& lsp, const std::function<bool(const std::string&)>& is_taken,
                      UniqueNames& tried);

/// Removes the operator's LSPs that are not among these, and says how many.
std::size_t remove_other_lsps(Draft& draft, std::span<const LspRef> kept);

}  // namespace byway::api
