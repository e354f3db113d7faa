// The network's nodes, links and SRLGs, one by one.

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "api/routes/edits.hpp"
#include "api/routes/routes.hpp"
#include "api/views/element_views.hpp"
#include "api/views/resources.hpp"
#include "base/text.hpp"

namespace byway::api {
namespace {

enum class LinkOrder : std::uint8_t { network, utilisation };
constexpr auto enum_names(LinkOrder /*tag*/) {
  return names("network", "utilisation");
}

/// One that is draining can be named though its last link has gone.
Srlg known_srlg(const Ted& ted, const std::string& text) {
  const auto number = parse_unsigned(text);
  const auto srlg = static_cast<Srlg>(number.value_or(0));
  if (number != srlg ||
      (ted.links_in(srlg).empty() && !std::ranges::binary_search(ted.network().draining_srlgs, srlg))) {
    throw HttpError(404, "no link is in an SRLG " + in_quotes(text));
  }
  return srlg;
}

/// One page of `ids`, each shown by `view`.
template <typename Id, typename View>
Response element_page(Insights& insights, const Request& request, const SnapshotRef& snapshot,
                      const std::string& name, const std::vector<Id>& ids, View view) {
  Page page(request);
  std::vector<Id> shown;
  for (const Id id : ids) {
    if (page.takes_next()) shown.push_back(id);
  }
  return streamed_page(snapshot, page, name, std::move(shown),
                       [view, usage = insights.usage(*snapshot)](const Snapshot& state, Id id) {
                         return view(*state.plan, *usage, id);
                       });
}

template <typename Element>
std::function<bool(const Element&)> condition_filter(const Request& request) {
  return [search = Search(request), up = request.flag("up"),
          draining = request.flag("draining")](const Element& element) {
    return (!up || element.up == up) && (!draining || element.draining == draining) &&
           search.finds({element.name});
  };
}

Response list_nodes(Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const auto admits = condition_filter<Node>(request);
  std::vector<NodeId> ids;
  for (const NodeId id : snapshot->ted().nodes()) {
    if (admits(snapshot->ted().node(id))) ids.push_back(id);
  }
  return element_page(insights, request, snapshot, "nodes", ids, node_view);
}

Response list_links(Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const Plan& plan = *snapshot->plan;
  const auto admits = condition_filter<Link>(request);
  const auto overloaded = request.flag("overloaded");
  std::optional<NodeId> node;
  if (const auto name = request.text("node")) node = node_named(*plan.ted, *name);

  std::vector<LinkId> ids;
  IdVector<LinkId, double> fullness(plan.ted->link_count());
  for (const LinkId id : plan.ted->links()) {
    const Link& link = plan.ted->link(id);
    if (!admits(link) || (node && link.from.node != node && link.to.node != node)) continue;
    const LinkLoad there = booked_on(plan, forward_arc(id));
    const LinkLoad back = link.one_way ? there : booked_on(plan, opposite(forward_arc(id)));
    fullness[id] = std::max(there.utilisation(), back.utilisation());
    if (!overloaded || (there.overload() + back.overload() > 0) == overloaded) ids.push_back(id);
  }
  if (request.choice<LinkOrder>("sort") == LinkOrder::utilisation) {
    std::ranges::stable_sort(ids, std::greater(), [&](LinkId id) { return fullness[id]; });
  }
  return element_page(insights, request, snapshot, "links", ids, link_view);
}

Response list_srlgs(Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const Ted& ted = snapshot->ted();
  const auto& drained = ted.network().draining_srlgs;
  std::vector<Srlg> ids;
  std::ranges::set_union(ted.srlgs(), drained, std::back_inserter(ids));
  if (const auto draining = request.flag("draining")) {
    std::erase_if(ids, [&](Srlg srlg) { return std::ranges::binary_search(drained, srlg) != *draining; });
  }
  return element_page(insights, request, snapshot, "srlgs", ids, srlg_view);
}

Response show_node(Insights& insights, const Request& request, const SnapshotRef& snapshot) {
  const NodeId id = node_named(snapshot->ted(), request.parameter("name"));
  return versioned_json(node_view(*snapshot->plan, *insights.usage(*snapshot), id), *snapshot);
}

Response show_link(Insights& insights, const Request& request, const SnapshotRef& snapshot) {
  const LinkId id = link_named(snapshot->ted(), request.parameter("name"));
  return versioned_json(link_view(*snapshot->plan, *insights.usage(*snapshot), id), *snapshot);
}

Response show_srlg(Insights& insights, const Request& request, const SnapshotRef& snapshot) {
  const Srlg srlg = known_srlg(snapshot->ted(), request.parameter("srlg"));
  return versioned_json(srlg_view(*snapshot->plan, *insights.usage(*snapshot), srlg), *snapshot);
}

/// Patches a node or a link in the base network, and shows the extensions the edit as the operator sees it:
/// on top of what they lay over it.
template <typename Id, typename Element>
SnapshotRef patch_element(Server& server, const Request& request, std::string_view kind,
                          IdVector<Id, Element> Network::*list,
                          Element (*patched)(const Network&, Id, const nlohmann::json&),
                          void (Extension::*edited)(Draft&, const Element&, const Element&)) {
  const nlohmann::json patch = request.document();
  const std::string& name = request.parameter("name");
  return server.controller().apply([&](Draft& draft) {
    Network network = draft.network();
    const auto found = std::ranges::find(network.*list, name, &Element::name);
    if (found == (network.*list).end()) not_found(kind, name, did_you_mean(name, network.*list));
    check_precondition(request, draft, draft.input_version());
    const Id id = id_at<Id>(found - (network.*list).begin());
    Network seen = network;
    for (const auto& extension : server.extensions()) extension->shape_network(draft, seen);
    const Element wanted = patched(seen, id, patch);
    Element before = (seen.*list)[id];
    // Taking down what the routers already report as down is an edit too, and must outlast their report.
    if (patch.contains("up")) before.up = !wanted.up;
    *found = patched(network, id, patch);
    draft.set_network(std::move(network));
    note_request(draft, request, fmt::format("Patch {} {} with {}", kind, name, patch.dump()), name);
    for (const auto& extension : server.extensions()) ((*extension).*edited)(draft, before, wanted);
  });
}

Response patch_node(Insights& insights, const Request& request) {
  return show_node(insights, request,
                   patch_element(insights.server, request, "node", &Network::nodes, patched_node,
                                 &Extension::node_edited));
}

Response patch_link(Insights& insights, const Request& request) {
  return show_link(insights, request,
                   patch_element(insights.server, request, "link", &Network::links, patched_link,
                                 &Extension::link_edited));
}

Response patch_srlg(Insights& insights, const Request& request) {
  const Srlg srlg = known_srlg(insights.snapshot()->ted(), request.parameter("srlg"));
  const nlohmann::json body = request.document();
  const auto draining = JsonFields(body, kBodyName).flag("draining");
  if (!draining || body.size() != 1)
    throw InputError(kBodyName, R"(expected {"draining": true} or {"draining": false})");
  const SnapshotRef snapshot = insights.server.controller().apply([&](Draft& draft) {
    check_precondition(request, draft, draft.input_version());
    Network network = draft.network();
    set_draining(network, srlg, *draining);
    draft.set_network(std::move(network));
    note_request(draft, request, fmt::format("Patch SRLG {} with {}", srlg, body.dump()),
                 std::to_string(srlg));
    for (const auto& extension : insights.server.extensions()) extension->srlg_edited(draft, srlg, *draining);
  });
  return versioned_json(srlg_view(*snapshot->plan, *insights.usage(*snapshot), srlg), *snapshot);
}

}  // namespace

void add_element_routes(Router& router, Insights& insights) {
  const auto latest = [&](auto show) {
    return [&insights, show](const Request& request) { return show(insights, request, insights.snapshot()); };
  };
  router.add("GET", "/api/v1/nodes", Role::reader, with(insights, list_nodes));
  router.add("GET", "/api/v1/nodes/{name}", Role::reader, latest(show_node));
  router.add("PATCH", "/api/v1/nodes/{name}", Role::admin, with(insights, patch_node));
  router.add("GET", "/api/v1/links", Role::reader, with(insights, list_links));
  router.add("GET", "/api/v1/links/{name}", Role::reader, latest(show_link));
  router.add("PATCH", "/api/v1/links/{name}", Role::admin, with(insights, patch_link));
  router.add("GET", "/api/v1/srlgs", Role::reader, with(insights, list_srlgs));
  router.add("GET", "/api/v1/srlgs/{srlg}", Role::reader, latest(show_srlg));
  router.add("PATCH", "/api/v1/srlgs/{srlg}", Role::admin, with(insights, patch_srlg));
}

}  // namespace byway::api
