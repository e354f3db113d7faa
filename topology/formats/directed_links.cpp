#include "topology/formats/directed_links.hpp"

#include "topology/formats/limits.hpp"

namespace byway {
namespace {

void complete_end(LinkEnd& end, const LinkEnd& more) {
  if (!end.address) end.address = more.address;
  if (!end.id) end.id = more.id;
  if (end.interface.empty()) end.interface = more.interface;
}

}  // namespace

void DirectedLinks::add_direction(Link link, std::string place, const std::string& circuit) {
  const std::tuple way_back(link.to.node, link.from.node, circuit);
  const auto twin = unpaired_.lower_bound(way_back);
  if (twin == unpaired_.end() || twin->first != way_back) {
    unpaired_.emplace(std::tuple(link.from.node, link.to.node, circuit), links_.size());
    link.reverse = link.forward;
    link.one_way = true;
    return add_both_ways(std::move(link), std::move(place));
  }
  Link& first = links_[twin->second].first;
  unpaired_.erase(twin);
  first.one_way = false;
  first.reverse = link.forward;
  first.up = first.up && link.up;
  first.draining = first.draining || link.draining;
  first.srlgs.insert(first.srlgs.end(), link.srlgs.begin(), link.srlgs.end());
  complete_end(first.from, link.to);
  complete_end(first.to, link.from);
}

void DirectedLinks::add_both_ways(Link link, std::string place) {
  if (links_.size() == kMaxLinks)
    throw InputError(place, "more than " + std::to_string(kMaxLinks) + " links");
  links_.emplace_back(std::move(link), std::move(place));
}

void DirectedLinks::move_into(NetworkBuilder& builder) {
  for (auto& [link, place] : links_) builder.add_link(std::move(link), place);
  links_.clear();
}

}  // namespace byway
