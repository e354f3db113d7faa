#include "api/views/element_views.hpp"

#include <algorithm>

#include "report/json/plan_json.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::api {
namespace {

const Spare* spare_on(const Plan& plan, ArcId pool) {
  const auto found = std::ranges::lower_bound(plan.spare, pool, {}, &Spare::arc);
  return found != plan.spare.end() && found->arc == pool ? &*found : nullptr;
}

void add_delay(JsonObject& direction, const Ted& ted, ArcId arc) {
  const Delay delay = ted.delay(arc);
  if (delay.source == DelaySource::unknown) return;
  const std::string_view own = ted.direction(arc).delay_advertised ? "advertised" : "given";
  direction.add("delay", delay.microseconds)
      .add("delay_source", delay.source == DelaySource::given ? own : "estimated");
}

JsonObject direction_json(const Plan& plan, const Usage& usage, ArcId arc) {
  const Ted& ted = *plan.ted;
  const LinkLoad booked = booked_on(plan, arc);
  const ArcId pool = booked.arc;
  const Spare* spare = spare_on(plan, pool);
  // The spare adds to primaries that its failure may take off the link, so their sum proves no overload.
  const Bandwidth held = ted.direction(pool).reserved + plan.reserved[pool];
  const Bandwidth overload = std::max(held - booked.bandwidth, spare ? spare->overload : 0);
  JsonObject direction{
      {"from", ted.node(ted.arc(arc).tail).name},
      {"to", ted.node(ted.arc(arc).head).name},
      {"bandwidth", booked.bandwidth < kUnlimited ? std::optional(booked.bandwidth) : std::nullopt},
      {"reserved", ted.direction(pool).reserved},
      {"primaries", usage.primary_bandwidth(pool)},
      {"detours", plan.reserved[pool] - usage.primary_bandwidth(pool)},
      {"spare", spare ? spare->bandwidth : 0},
      {"overload", overload},
      {"utilisation", booked.utilisation()}};
  if (spare) direction.add("spare_for", failure_json(ted, spare->failure));
  direction.unless("capacity", booked.capacity).unless("members", ted.direction(pool).members, 1);
  add_delay(direction, ted, arc);
  return direction;
}

/// The network file's form says "up" and "draining" only where they are not as usual.
JsonObject with_condition(JsonObject element, bool up, bool draining, Occupancy occupancy) {
  element.unless("up", up, false).unless("draining", draining, true);
  return element.add({{"lsps", occupancy.lsps}, {"backups", occupancy.backups}});
}

}  // namespace

LinkLoad booked_on(const Plan& plan, ArcId arc) {
  const ArcId pool = plan.ted->arc(arc).pool;
  const LinkDirection& direction = plan.ted->direction(pool);
  const Spare* spare = spare_on(plan, pool);
  return {pool, direction.reserved + plan.reserved[pool] + (spare ? spare->bandwidth : 0),
          direction.bandwidth, direction.capacity};
}

JsonObject link_view(const Plan& plan, const Usage& usage, LinkId id) {
  const Link& link = plan.ted->link(id);
  JsonArray directions;
  directions.add(direction_json(plan, usage, forward_arc(id)));
  if (!link.one_way) directions.add(direction_json(plan, usage, opposite(forward_arc(id))));
  return with_condition(link_json(link, plan.ted->network()), link.up, link.draining, usage.of(id))
      .add("directions", directions);
}

JsonObject node_view(const Plan& plan, const Usage& usage, NodeId id) {
  const Node& node = plan.ted->node(id);
  return with_condition(node_json(node), node.up, node.draining, usage.of(id));
}

JsonObject srlg_view(const Plan& plan, const Usage& usage, Srlg srlg) {
  JsonArray links;
  Occupancy sum;
  for (const LinkId id : plan.ted->links_in(srlg)) {
    links.add(plan.ted->link(id).name);
    sum.lsps += usage.of(id).lsps;
    sum.backups += usage.of(id).backups;
  }
  return {{"srlg", srlg},
          {"draining", std::ranges::binary_search(plan.ted->network().draining_srlgs, srlg)},
          {"links", links},
          {"lsps", sum.lsps},
          {"backups", sum.backups}};
}

}  // namespace byway::api
