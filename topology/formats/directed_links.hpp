#pragma once

#include <map>
#include <tuple>

#include "topology/formats/builders.hpp"

namespace byway {

/// For formats that list each direction of a link by itself: opposite ones pair up in their order.
class DirectedLinks {
 public:
  /// Only directions with the same `circuit` pair.
  void add_direction(Link link, std::string place, const std::string& circuit = {});
  void add_both_ways(Link link, std::string place);
  /// The directions that found no partner, which become one-way links.
  std::size_t unpaired() const { return unpaired_.size(); }
  void move_into(NetworkBuilder& builder);

 private:
  std::vector<std::pair<Link, std::string>> links_;
  std::multimap<std::tuple<NodeId, NodeId, std::string>, std::size_t> unpaired_;
};

}  // namespace byway
