#include "api/routes/edits.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <unordered_set>

#include "base/text.hpp"
#include "solver/analysis/failure_names.hpp"
#include "topology/formats/builders.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::api {
namespace {

void refuse_other_name(const nlohmann::json& patch, const char* key, const std::string& name) {
  if (!patch.is_object()) throw InputError(kBodyName, R"(expected an object, such as {"up": false})");
  if (patch.contains(key) && patch[key] != name)
    throw InputError(kBodyName, in_quotes(key) + " cannot be patched; put a new network");
}

/// The rules that hold for a link of any file, such as how many SRLGs it may be in.
void check_as_in_a_file(const Network& network, Link link) {
  NetworkBuilder builder;
  for (LinkEnd* end : {&link.from, &link.to})
    end->node = builder.add_node({network.nodes[end->node].name}, kBodyName);
  builder.add_link(std::move(link), kBodyName);
}

}  // namespace

/// In a file a misspelt key is only a warning, but here it would acknowledge a change that was not made.
void refuse_warnings(const Warnings& warnings) {
  if (!warnings.empty()) throw InputError(warnings.front());
}

Link patched_link(const Network& network, LinkId id, const nlohmann::json& patch) {
  const Link& link = network.links[id];
  refuse_other_name(patch, "name", link.name);
  refuse_other_name(patch, "from", network.nodes[link.from.node].name);
  refuse_other_name(patch, "to", network.nodes[link.to.node].name);
  const NodeFinder find_end = [&](std::string_view name) {
    return std::optional(name == network.nodes[link.from.node].name ? link.from.node : link.to.node);
  };
  Warnings warnings;
  Link patched = link_from_json(patch, network, find_end, kBodyName, warnings, &link);
  refuse_warnings(warnings);
  check_as_in_a_file(network, patched);
  return patched;
}

Node patched_node(const Network& network, NodeId id, const nlohmann::json& patch) {
  const Node& node = network.nodes[id];
  refuse_other_name(patch, "name", node.name);
  Warnings warnings;
  Node patched = node_from_json(patch, kBodyName, warnings, &node);
  refuse_warnings(warnings);
  if (patched.router_id == node.router_id) return patched;
  if (patched.router_id.is_zero()) throw InputError(kBodyName, "a node must keep a router ID");
  if (const auto other = std::ranges::find(network.nodes, patched.router_id, &Node::router_id);
      other != network.nodes.end()) {
    throw InputError(kBodyName,
                     "node " + in_quotes(other->name) + " has the router ID " + other->router_id.to_string());
  }
  patched.router_id_made_up &= patch.contains("router_id_made_up");
  return patched;
}

std::vector<Failure> failures_in(JsonFields& fields, const Ted& ted) {
  std::vector<Failure> failures;
  for (const nlohmann::json* element : fields.array("fail")) {
    if (!element->is_string()) fields.fail(R"("fail" must list texts such as "link:A-B")");
    try {
      failures.push_back(parse_failure(ted, element->get_ref<const std::string&>()));
    } catch (const InputError& error) {
      fields.fail(error.what());
    }
  }
  sort_unique(failures);
  return failures;
}

void set_draining(Network& network, Srlg srlg, bool draining) {
  std::erase(network.draining_srlgs, srlg);
  if (draining) network.draining_srlgs.push_back(srlg);
  sort_unique(network.draining_srlgs);
}

LspRequest checked_lsp(const nlohmann::json& value, const LspChecker& checker, const std::string& name,
                       Warnings& warnings) {
  LspRequest lsp = lsp_from_json(value, kBodyName, warnings);
  if (lsp.name.empty()) lsp.name = name;
  checker.respell(lsp);
  try {
    checker.check(lsp);
  } catch (const InputError& error) {
    throw InputError("LSP " + in_quotes(lsp.name.empty() ? default_lsp_name(lsp) : lsp.name), error.what());
  }
  return lsp;
}

void name_if_nameless(LspRequest& lsp, const std::function<bool(const std::string&)>& is_taken) {
  UniqueNames tried;
  name_if_nameless(lsp, is_taken, tried);
}

void name_if_nameless(LspRequest& lsp, const std::function<bool(const std::string&)>& is_taken,
                      UniqueNames& tried) {
  while (lsp.name.empty()) {
    std::string name = tried.make(default_lsp_name(lsp));
    if (!is_taken(name)) lsp.name = std::move(name);
  }
}

std::size_t remove_other_lsps(Draft& draft, std::span<const LspRef> kept) {
  std::unordered_set<std::string_view> names;
  for (const LspRef& lsp : kept) names.insert(lsp->name);
  const SharedMap<LspEntry> before = draft.lsps();
  before.for_each([&](const std::string& name, const LspEntry& entry) {
    if (entry.owner.empty() && !names.contains(name)) draft.remove_lsp(name);
  });
  return before.size() - draft.lsps().size();
}

}  // namespace byway::api
