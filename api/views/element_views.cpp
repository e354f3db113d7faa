#include "api/views/element_views.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "solver/analysis/failure_names.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::api {
namespace {

const Spare* spare_on(const Plan& plan, ArcId pool) {
  const auto found = std::ranges::lower_bound(plan.spare, pool, {}, &Spare::arc);
  return found != plan.spare.end() && found->arc == pool ? &*found : nullptr;
}

Json direction_json(const Plan& plan, const Usage& usage, ArcId arc) {
  const Ted& ted = *plan.ted;
  const LinkLoad booked = booked_on(plan, arc);
  const ArcId pool = booked.arc;
  const Spare* spare = spare_on(plan, pool);
  Json direction{{"from", ted.node(ted.arc(arc).tail).name},
                 {"to", ted.node(ted.arc(arc).head).name},
                 {"bandwidth", booked.bandwidth < kUnlimited ? Json(booked.bandwidth) : Json()},
                 {"reserved", ted.direction(pool).reserved},
                 {"primaries", usage.primary_bandwidth(pool)},
                 {"detours", plan.reserved[pool] - usage.primary_bandwidth(pool)},
                 {"spare", spare ? spare->bandwidth : 0},
                 {"overload", booked.overload()},
                 {"utilisation", booked.utilisation()}};
  if (spare)
    direction["spare_for"] = {{"kind", name_of(spare->failure.kind)},
                              {"name", subject_name(ted, spare->failure)}};
  return direction;
}

void describe_condition(Json& element, bool up, bool draining, Occupancy occupancy) {
  element["up"] = up;
  element["draining"] = draining;
  element["lsps"] = occupancy.lsps;
  element["backups"] = occupancy.backups;
}

}  // namespace

LinkLoad booked_on(const Plan& plan, ArcId arc) {
  const ArcId pool = plan.ted->arc(arc).pool;
  const LinkDirection& direction = plan.ted->direction(pool);
  const Spare* spare = spare_on(plan, pool);
  return {pool, direction.reserved + plan.reserved[pool] + (spare ? spare->bandwidth : 0),
          direction.bandwidth};
}

Json link_view(const Plan& plan, const Usage& usage, LinkId id) {
  const Link& link = plan.ted->link(id);
  Json view = Json::parse(link_json(link, plan.ted->network()));
  describe_condition(view, link.up, link.draining, usage.of(id));
  view["directions"].push_back(direction_json(plan, usage, forward_arc(id)));
  if (!link.one_way) view["directions"].push_back(direction_json(plan, usage, opposite(forward_arc(id))));
  return view;
}

Json node_view(const Plan& plan, const Usage& usage, NodeId id) {
  const Node& node = plan.ted->node(id);
  Json view = Json::parse(node_json(node));
  describe_condition(view, node.up, node.draining, usage.of(id));
  return view;
}

Json srlg_view(const Plan& plan, const Usage& usage, Srlg srlg) {
  Json links = Json::array();
  Occupancy sum;
  for (const LinkId id : plan.ted->links_in(srlg)) {
    links.push_back(plan.ted->link(id).name);
    sum.lsps += usage.of(id).lsps;
    sum.backups += usage.of(id).backups;
  }
  return {{"srlg", srlg},
          {"draining", std::ranges::binary_search(plan.ted->network().draining_srlgs, srlg)},
          {"links", std::move(links)},
          {"lsps", sum.lsps},
          {"backups", sum.backups}};
}

}  // namespace byway::api
