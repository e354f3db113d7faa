// Laying an overlay over a network.

#include "topology/formats/overlay.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"
#include "topology/formats/spellings.hpp"

namespace byway {
namespace {

template <typename Value, typename Given>
void lay_over(Value& value, const std::optional<Given>& given) {
  if (given) value = *given;
}

void lay_direction(LinkDirection& direction, const DirectionOverlay& given) {
  lay_over(direction.metric, given.metric);
  if (given.igp_metric) direction.igp_metric = given.igp_metric;
  lay_over(direction.bandwidth, given.bandwidth);
  lay_over(direction.reserved, given.reserved);
  lay_over(direction.admin_groups, given.admin_groups);
  if (given.capacity) direction.capacity = given.capacity == given.bandwidth ? std::nullopt : given.capacity;
  lay_over(direction.members, given.members);
  if (given.delay && !direction.delay_advertised) direction.delay = given.delay;
}

std::string selection_of(const LinkOverlay& entry) {
  std::vector<std::string> parts;
  if (!entry.name.empty()) parts.push_back("named " + in_quotes(entry.name));
  if (!entry.from.empty()) parts.push_back("from " + in_quotes(entry.from));
  if (!entry.to.empty()) parts.push_back("to " + in_quotes(entry.to));
  if (entry.address) parts.push_back("with the address " + entry.address->to_string());
  return fmt::format("{}", fmt::join(parts, " "));
}

class OverlayLayer {
 public:
  OverlayLayer(Network& network, Warnings& warnings)
      : network_(network), warnings_(warnings), spellings_(network) {
    for (const NodeId id : network.nodes.ids()) {
      nodes_[network.nodes[id].name] = id;
      by_router_id_[network.nodes[id].router_id] = id;
      node_was_up_.add(network.nodes[id].up);
      node_was_draining_.add(network.nodes[id].draining);
    }
    links_at_.resize(network.nodes.size());
    for (const LinkId id : network.links.ids()) {
      const Link& link = network.links[id];
      named_[link.name] = {id};
      link_was_up_.add(link.up);
      for (const LinkEnd* end : {&link.from, &link.to}) {
        links_at_[end->node].push_back(id);
        if (end->address) addressed_[*end->address].push_back(id);
      }
    }
  }

  void lay(const NodeOverlay& entry) {
    const auto id = find_node(entry.node);
    if (!id)
      return miss([&] {
        return "no node is called " + in_quotes(entry.node) + did_you_mean(entry.node, network_.nodes);
      });
    Node& node = network_.nodes[*id];
    lay_over(node.position, entry.position);
    lay_over(node.vendor, entry.vendor);
    if (entry.draining) node.draining = *entry.draining || node_was_draining_[*id];
    if (entry.up) node.up = *entry.up && node_was_up_[*id];
  }

  void lay(const LinkOverlay& entry) {
    std::vector<std::pair<LinkId, bool>> fits;
    for (const LinkId id : candidates(entry)) {
      if (const auto turned = orientation(entry, network_.links[id])) fits.emplace_back(id, *turned);
    }
    if (fits.empty())
      return miss([&] { return "there is no link " + selection_of(entry) + advice_for(entry); });
    // One interface can serve several links only on a LAN.
    const bool one_interface = fits.size() == 1 || entry.address;
    if (!one_interface && (entry.from_interface || entry.to_interface)) {
      warn_once(
          warnings_, "overlay",
          "several links run " + selection_of(entry) + ", so none gets its interface names; give an address");
    }
    for (const auto& [id, turned] : fits) {
      Link& link = network_.links[id];
      lay_srlgs(entry, link);
      if (one_interface) lay_over((turned ? link.to : link.from).interface, entry.from_interface);
      if (fits.size() == 1) lay_over((turned ? link.from : link.to).interface, entry.to_interface);
      lay_direction(turned ? link.reverse : link.forward, entry.forward);
      lay_direction(turned ? link.forward : link.reverse, entry.reverse);
      if ((entry.forward.delay && (turned ? link.reverse : link.forward).delay_advertised) ||
          (entry.reverse.delay && (turned ? link.forward : link.reverse).delay_advertised)) {
        warn_once(warnings_, "overlay: link " + in_quotes(link.name),
                  "the delay that routers advertise goes before the overlay's");
      }
      lay_over(link.draining, entry.draining);
      if (entry.up) link.up = *entry.up && link_was_up_[id];
    }
  }

  void finish() {
    if (misses_ > kMostMisses)
      warnings_.push_back(fmt::format("overlay: {} more entries fit nothing", misses_ - kMostMisses));
  }

 private:
  static constexpr std::size_t kMostMisses = 20;

  template <typename Cause>
  void miss(const Cause& cause) {
    if (++misses_ <= kMostMisses) warnings_.push_back("overlay: " + cause());
  }

  void lay_srlgs(const LinkOverlay& entry, Link& link) {
    std::vector<Srlg> srlgs = entry.srlgs;
    if (!entry.replace_srlgs) srlgs.insert(srlgs.end(), link.srlgs.begin(), link.srlgs.end());
    sort_unique(srlgs);
    if (srlgs.size() <= kMaxSrlgsPerLink) {
      link.srlgs = std::move(srlgs);
      return;
    }
    warn_once(
        warnings_, "overlay: link " + in_quotes(link.name),
        fmt::format("it would be in more than {} SRLGs, so an entry's are not added", kMaxSrlgsPerLink));
  }

  std::string advice_for(const LinkOverlay& entry) const {
    for (const std::string* end : {&entry.from, &entry.to}) {
      if (!end->empty() && !find_node(*end)) return did_you_mean(*end, network_.nodes);
    }
    return entry.name.empty() || named_.contains(entry.name) ? "" : did_you_mean(entry.name, network_.links);
  }

  std::optional<NodeId> find_node(const std::string& name) const {
    if (const auto found = nodes_.find(spellings_.nodes.of(name)); found != nodes_.end())
      return found->second;
    const auto found = by_router_id_.find(IpAddress::parse(name).value_or(IpAddress()));
    return found == by_router_id_.end() ? std::nullopt : std::optional(found->second);
  }

  std::vector<LinkId> candidates(const LinkOverlay& entry) const {
    const auto listed = [](const auto& index, const auto& key) {
      const auto found = index.find(key);
      return found == index.end() ? std::vector<LinkId>() : found->second;
    };
    if (!entry.name.empty()) return listed(named_, spellings_.links.of(entry.name));
    if (entry.address) return listed(addressed_, *entry.address);
    const auto from = find_node(entry.from);
    if (!from) return {};
    const NodeId to = find_node(entry.to).value_or(*from);
    return links_at_[links_at_[to].size() < links_at_[*from].size() ? to : *from];
  }

  /// Whether the entry's `from` is the link's `to`; nothing if the entry does not fit.
  std::optional<bool> orientation(const LinkOverlay& entry, const Link& link) const {
    if (entry.address && link.from.address != entry.address && link.to.address != entry.address)
      return std::nullopt;
    const auto is = [&](const std::string& name, const LinkEnd& end) {
      return name.empty() || find_node(name) == end.node;
    };
    const bool straight = is(entry.from, link.from) && is(entry.to, link.to);
    const bool turned = is(entry.from, link.to) && is(entry.to, link.from);
    if (straight && turned) return entry.address && link.from.address != entry.address;
    return straight || turned ? std::optional(turned) : std::nullopt;
  }

  Network& network_;
  Warnings& warnings_;
  NetworkSpellings spellings_;
  std::unordered_map<std::string_view, NodeId> nodes_;
  std::unordered_map<IpAddress, NodeId> by_router_id_;
  std::unordered_map<std::string_view, std::vector<LinkId>> named_;
  std::unordered_map<IpAddress, std::vector<LinkId>> addressed_;
  IdVector<NodeId, std::vector<LinkId>> links_at_;
  IdVector<NodeId, bool> node_was_up_;
  /// As when a router has set its overload bit.
  IdVector<NodeId, bool> node_was_draining_;
  IdVector<LinkId, bool> link_was_up_;
  std::size_t misses_ = 0;
};

}  // namespace

void apply_overlay(const Overlay& overlay, Network& network, Warnings& warnings) {
  network.draining_srlgs.insert(network.draining_srlgs.end(), overlay.draining_srlgs.begin(),
                                overlay.draining_srlgs.end());
  sort_unique(network.draining_srlgs);
  if (overlay.nodes.empty() && overlay.links.empty()) return;
  OverlayLayer layer(network, warnings);
  for (const NodeOverlay& entry : overlay.nodes) layer.lay(entry);
  for (const LinkOverlay& entry : overlay.links) layer.lay(entry);
  layer.finish();
}

}  // namespace byway
