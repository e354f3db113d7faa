#pragma once

// Where readers put what they find. The rules that hold for every format are checked here.

#include <memory>
#include <unordered_map>
#include <unordered_set>

#include "base/error.hpp"
#include "topology/formats/spellings.hpp"

namespace byway {

class NetworkBuilder {
 public:
  /// A zero router ID is made up later.
  NodeId add_node(Node node, const std::string& place);
  /// An empty name is made up later.
  void add_link(Link link, const std::string& place);
  void add_draining_srlgs(const std::vector<Srlg>& srlgs);
  std::optional<NodeId> find_node(std::string_view name) const;
  const Network& so_far() const { return network_; }

  Network finish(Warnings& warnings);

 private:
  void check_addresses(Warnings& warnings) const;

  Network network_;
  std::unordered_map<std::string, NodeId> nodes_;
  Spellings node_spellings_;
  std::unordered_map<IpAddress, NodeId> router_ids_;
  std::unordered_set<std::string> link_names_;
  IdVector<LinkId, std::string> link_places_;
};

/// Gives each node with a zero router ID one from 198.18.0.0/15, which no real network routes (RFC 2544).
/// It follows from the name, so it stays the same when other nodes come and go.
void make_up_router_ids(Network& network);

class LspListBuilder {
 public:
  /// An empty name is made up later.
  void add(LspRequest lsp, std::string place);
  bool empty() const { return lsps_.empty(); }
  /// Checks them against the network, whose spelling of names they take.
  std::vector<LspRef> finish(const Network& network);

 private:
  std::vector<std::shared_ptr<LspRequest>> lsps_;
  std::vector<std::string> places_;
};

}  // namespace byway
