#include "topology/linkstate/routers.hpp"

#include <fmt/core.h>

#include <boost/container_hash/hash.hpp>
#include <map>
#include <set>

#include "base/text.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"

namespace byway {
namespace {

struct KnownRouter : RouterAdvert {
  bool advertised = false;
};

std::map<Vertex, KnownRouter> collect_routers(const LinkState& state) {
  std::unordered_map<Vertex, KnownRouter, VertexHash> known;
  const auto learn = [&](const Vertex& vertex, const std::optional<IpAddress>& router_id) -> KnownRouter& {
    KnownRouter& router = known[vertex];
    if (router_id) offer_router_id(router.router_id, *router_id);
    return router;
  };
  for (const RouterAdvert& advert : state.routers) {
    if (advert.vertex.pseudonode) continue;
    KnownRouter& router = learn(advert.vertex, advert.router_id);
    router.name = std::max(router.name, advert.name);  // the same in any order
    router.overloaded = router.overloaded || advert.overloaded;
    router.advertised = true;
  }
  for (const HalfLink& link : state.links) {
    if (!link.local.pseudonode) learn(link.local, link.local_router_id).advertised = true;
    if (!link.remote.pseudonode) learn(link.remote, link.remote_router_id);
  }
  for (auto& [vertex, router] : known) {
    if (!router.router_id) learn(vertex, IpAddress::parse(vertex.id));
  }
  return {known.begin(), known.end()};
}

void name_routers(IdVector<NodeId, Node>& nodes, const IdVector<NodeId, std::string>& labels,
                  Warnings& warnings) {
  std::map<std::string, std::size_t> uses;
  for (const Node& node : nodes) ++uses[node.name];
  UniqueNames unique;
  for (const NodeId id : nodes.ids()) {
    std::string& name = nodes[id].name;
    const bool shared = !name.empty() && uses[name] > 1;
    if (shared)
      warn_once(warnings, "hostname " + in_quotes(name),
                "several routers have it, so each is named HOSTNAME_ID");
    if (shared) name.append("_").append(labels[id]);
    name = unique.make(name.empty() ? labels[id] : name);
  }
}

}  // namespace

std::size_t VertexHash::operator()(const Vertex& vertex) const {
  std::size_t hash = std::hash<std::string>()(vertex.id);
  boost::hash_combine(hash, vertex.asn);
  boost::hash_combine(hash, vertex.instance);
  return hash;
}

Routers identify_routers(const LinkState& state, Warnings& warnings) {
  Routers routers;
  IdVector<NodeId, std::string> labels;
  std::map<IpAddress, NodeId> by_router_id;
  std::set<std::tuple<IpAddress, Vertex::Igp, std::uint32_t, std::uint64_t>> ids_in_domains;
  for (auto& [vertex, known] : collect_routers(state)) {
    if (known.router_id &&
        !ids_in_domains.emplace(*known.router_id, vertex.igp, vertex.asn, vertex.instance).second) {
      warn_once(warnings, "router " + in_quotes(vertex.id),
                "another router has its router ID, so it gets a made-up one");
      known.router_id.reset();
    }
    auto id = id_at<NodeId>(routers.nodes.size());
    if (known.router_id) id = by_router_id.emplace(*known.router_id, id).first->second;
    if (index_of(id) == routers.nodes.size()) {
      if (routers.nodes.size() == kMaxNodes) throw InputError(fmt::format("more than {} routers", kMaxNodes));
      routers.nodes.add({"", known.router_id.value_or(IpAddress())});
      routers.advertised.add(false);
      routers.vertices.add(vertex);
      labels.add(known.router_id ? known.router_id->to_string() : vertex.id);
    }
    Node& node = routers.nodes[id];
    if (node.name.empty()) node.name = known.name;
    node.draining = node.draining || known.overloaded;
    if (known.advertised) routers.advertised[id] = true;
    routers.by_vertex.emplace(vertex, id);
  }
  name_routers(routers.nodes, labels, warnings);
  return routers;
}

}  // namespace byway
