#include "signaling/pcep/exclusions.hpp"

#include <algorithm>
#include <map>

namespace byway::pcep {
namespace {

IpAddress first_in_prefix(const IpAddress& address, unsigned length) {
  Bytes bytes(address.bytes().begin(), address.bytes().end());
  for (std::uint8_t& byte : bytes) {
    const unsigned kept = std::min(length, 8U);
    byte &= static_cast<std::uint8_t>(0xff00 >> kept);
    length -= kept;
  }
  return IpAddress::from_bytes(bytes);
}

/// The addresses and unnumbered interfaces that the subobjects of one scope name.
class NamedInterfaces {
 public:
  NamedInterfaces(std::span<const Exclusion> xro, Exclusion::Scope scope) {
    std::set<std::pair<IpAddress, unsigned>> in_order;
    for (const Exclusion& exclusion : xro) {
      if (exclusion.scope != scope) continue;
      if (exclusion.kind == Exclusion::Kind::prefix)
        in_order.emplace(first_in_prefix(exclusion.address, exclusion.prefix_length),
                         exclusion.prefix_length);
      if (exclusion.kind == Exclusion::Kind::unnumbered)
        unnumbered_.emplace(exclusion.address, exclusion.number);
    }
    // A prefix comes before those inside it, which are left out, so that no two overlap.
    for (const auto& [first, length] : in_order) {
      if (!covers(first)) prefixes_.emplace(first, length);
    }
  }

  bool empty() const { return prefixes_.empty() && unnumbered_.empty(); }

  bool covers(const IpAddress& address) const {
    const auto after = prefixes_.upper_bound(address);
    if (after == prefixes_.begin()) return false;
    const auto& [first, length] = *std::prev(after);
    return address.in_prefix(first, length);
  }

  bool has(const LinkEnd& end, const IpAddress& router_id) const {
    return (end.address && covers(*end.address)) || (end.id && unnumbered_.contains({router_id, *end.id}));
  }

 private:
  std::map<IpAddress, unsigned> prefixes_;
  std::set<std::pair<IpAddress, std::uint32_t>> unnumbered_;
};

}  // namespace

Avoided avoided_by(const Ted& ted, std::span<const Exclusion> xro, bool with_best_effort) {
  Avoided avoided;
  std::vector<Exclusion> binding;
  for (const Exclusion& exclusion : xro) {
    if (exclusion.best_effort && !with_best_effort) continue;
    binding.push_back(exclusion);
    if (exclusion.kind == Exclusion::Kind::srlg) avoided.srlgs.insert(exclusion.number);
  }
  const NamedInterfaces for_links(binding, Exclusion::Scope::interface);
  const NamedInterfaces for_nodes(binding, Exclusion::Scope::node);
  const NamedInterfaces for_srlgs(binding, Exclusion::Scope::srlgs);
  if (for_links.empty() && for_nodes.empty() && for_srlgs.empty()) return avoided;

  for (const Node& node : ted.network().nodes) {
    if (for_nodes.covers(node.router_id)) avoided.nodes.insert(node.name);
  }
  for (const ArcId arc : ted.arcs()) {
    const Link& link = ted.link(arc);
    const LinkEnd& end = ted.near_end(arc);
    const Node& node = ted.node(end.node);
    const bool with_its_srlgs = for_srlgs.has(end, node.router_id);
    if (with_its_srlgs || for_srlgs.covers(node.router_id))
      avoided.srlgs.insert(link.srlgs.begin(), link.srlgs.end());
    if (with_its_srlgs || for_links.has(end, node.router_id)) avoided.links.insert(link.name);
    if (for_nodes.has(end, node.router_id)) avoided.nodes.insert(node.name);
  }
  return avoided;
}

}  // namespace byway::pcep
