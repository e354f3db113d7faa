#pragma once

#include <map>
#include <unordered_set>

#include "topology/ted.hpp"

namespace byway {

/// Turns the names in an old plan into identifiers of a Ted, and makes up those that it no longer has.
class FormerNetwork {
 public:
  explicit FormerNetwork(TedRef ted) : ted_(std::move(ted)) {}

  NodeId node(const std::string& name);
  ArcId arc(const std::string& name, NodeId tail, NodeId head);
  /// Removing a bypass from a router takes the name of the interface that it protected.
  void name_interface(ArcId arc, const std::string& name);
  bool is_too_large() const;
  /// With what was made up, all of it down.
  TedRef finish() const;

 private:
  TedRef ted_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::map<std::string, NodeId> node_ids_;
  std::map<std::tuple<std::string, NodeId, NodeId>, LinkId> link_ids_;
  std::unordered_set<std::string> link_names_;
};

}  // namespace byway
