#include "report/json/plan_json.hpp"

#include <fmt/format.h>

#include <ostream>

#include "base/digest.hpp"
#include "solver/analysis/failure_names.hpp"
#include "solver/analysis/summary.hpp"

namespace byway {
namespace {

void write_backup(JsonWriter& out, const Plan& plan, ArcId protected_arc, const Backup& backup) {
  const Ted& ted = *plan.ted;
  out.open('{').member("plr", ted.node(ted.arc(protected_arc).tail).name);
  out.member("protects", name_of(backup.protects)).member("srlg_disjoint", backup.srlg_disjoint);
  out.member("bandwidth_guaranteed", backup.bandwidth_guaranteed);
  if (backup.bypass) {
    out.member("bypass", plan.bypass(*backup.bypass).name);
  } else if (!backup.route.empty()) {
    write_route(out.key("detour"), ted, backup.route);
  }
  if (backup.reason_code != ReasonCode::none) {
    out.member("reason_code", name_of(backup.reason_code)).member("reason", backup.reason);
  }
  out.close('}');
}

}  // namespace

void write_route(JsonWriter& out, const Ted& ted, const Route& route) {
  if (route.empty()) {
    out.raw("null");
    return;
  }
  out.open('{').key("nodes").open('[').value(ted.node(ted.arc(route.front()).tail).name);
  for (const ArcId arc : route) out.value(ted.node(ted.arc(arc).head).name);
  out.close(']').key("links").open('[');
  for (const ArcId arc : route) out.value(ted.link(arc).name);
  out.close(']').close('}');
}

void write_failure(JsonWriter& out, const Ted& ted, Failure failure) {
  out.member("kind", name_of(failure.kind)).member("name", subject_name(ted, failure));
}

void write_arc(JsonWriter& out, const Ted& ted, ArcId arc) {
  out.member("link", ted.link(arc).name);
  out.member("from", ted.node(ted.arc(arc).tail).name).member("to", ted.node(ted.arc(arc).head).name);
}

std::string request_digest(const LspRequest& request) {
  const Protection& wish = request.protection;
  const PathLimits& limits = request.limits;
  Digest digest;
  for (const auto* list : {&request.path.links, &request.path.nodes, &request.path.loose, &limits.avoid_nodes,
                           &limits.avoid_links}) {
    digest.add(list->size());
    for (const std::string& name : *list) digest.add(name);
  }
  for (const Affinities& masks : {request.affinities, wish.affinities}) {
    digest.add(masks.exclude_any).add(masks.include_any).add(masks.include_all);
  }
  digest.add(request.from).add(request.to).add(request.bandwidth).add(request.backup_bandwidth());
  digest.add(request.setup_priority)
      .add(request.hold_priority)
      .add(wish.node)
      .add(wish.srlg)
      .add(wish.hop_limit);
  digest.add(limits.max_hops.value_or(0)).add(limits.max_metric.value_or(-1)).add(limits.igp_metric);
  for (const Srlg srlg : limits.avoid_srlgs) digest.add(srlg);
  return fmt::format("{:016x}", digest.value());
}

std::string lsp_to_json(const Plan& plan, const LspPlan& lsp, const rsvp::BeroOptions& bero,
                        Warnings* warnings) {
  const LspRequest& request = *lsp.request;
  JsonWriter out;
  out.open('{').member("name", request.name).member("from", request.from).member("to", request.to);
  out.member("bandwidth", request.bandwidth).member("method", name_of(lsp.method));
  write_route(out.key("path"), *plan.ted, lsp.path);
  if (!lsp.reason.empty()) out.member("reason", lsp.reason);
  out.key("backups").open('[');
  for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop)
    write_backup(out, plan, lsp.path[hop], lsp.backups[hop]);
  out.close(']');
  if (lsp.method == Method::detour && !lsp.path.empty()) {
    out.member("detour_links", lsp.detour_links).member("optimal", lsp.optimal);
    if (lsp.lower_bound) out.member("lower_bound", *lsp.lower_bound);
  }
  if (const Bytes object = rsvp::encode_bero(*plan.ted, lsp, bero, warnings); !object.empty()) {
    out.member("bero", to_hex(object));
  }
  return out.member("request_digest", request_digest(request)).close('}').take();
}

std::string bypass_to_json(const Plan& plan, const Bypass& bypass) {
  const Ted& ted = *plan.ted;
  const Arc& guarded = ted.arc(bypass.protected_arc);
  JsonWriter out;
  out.open('{').member("name", bypass.name).member("id", index_of(bypass.id));
  out.member("plr", ted.node(guarded.tail).name)
      .member("protected_link", ted.link(bypass.protected_arc).name);
  if (const std::string& name = ted.near_end(bypass.protected_arc).interface; !name.empty())
    out.member("protected_interface", name);
  out.member("next_hop", ted.node(guarded.head).name);
  out.member("merge_point", ted.node(ted.arc(bypass.route.back()).head).name);
  out.member("protects", name_of(bypass.protects));
  write_route(out.key("path"), ted, bypass.route);
  out.member("bandwidth", bypass.bandwidth).member("protected_bandwidth", bypass.protected_bandwidth);
  if (bypass.bandwidth > 0) {
    out.member("protected_ratio",
               static_cast<double>(bypass.protected_bandwidth) / static_cast<double>(bypass.bandwidth));
  }
  out.member("lsp_count", bypass.lsp_count).member("srlg_disjoint", bypass.srlg_disjoint);
  return out.member("bandwidth_guaranteed", bypass.bandwidth_guaranteed).close('}').take();
}

std::string spare_to_json(const Plan& plan, const Spare& spare) {
  JsonWriter out;
  write_arc(out.open('{'), *plan.ted, spare.arc);
  out.member("bandwidth", spare.bandwidth).member("overload", spare.overload);
  write_failure(out.key("failure").open('{'), *plan.ted, spare.failure);
  return out.close('}').close('}').take();
}

std::string summary_to_json(const Plan& plan) {
  const PlanSummary sum = summarise(plan);
  JsonWriter out;
  out.open('{').member("lsps", sum.lsps).member("solve_seconds", plan.solve_seconds);
  out.member("detour_links", sum.detour_links).member("spare_bandwidth", sum.spare_bandwidth);
  out.member("strategy", name_of(plan.strategy)).member("objective", name_of(plan.objective));
  out.member("unrouted", sum.unrouted).member("fully_protected", sum.fully_protected);
  out.member("detour_lsps", sum.detour_lsps).member("bypass_lsps", sum.bypass_lsps);
  out.member("optimal", sum.optimal).member("detour_metric", sum.detour_metric);
  out.member("hops", sum.hops).member("node_protected", sum.node_protected);
  out.member("link_protected", sum.link_protected).member("unprotected", sum.unprotected);
  out.member("not_srlg_disjoint", sum.not_srlg_disjoint).member("not_guaranteed", sum.not_guaranteed);
  out.member("short_of_wish", sum.short_of_wish).member("bypasses", plan.bypasses.size());
  return out.member("overload", sum.overload)
      .member("overloaded_links", sum.overloaded_links)
      .close('}')
      .take();
}

void PlanJsonStream::append_next(std::string& text) {
  const auto list = [&](const auto& items, const auto& to_json, std::string_view then) {
    if (position_ < items.size()) {
      text += position_ == 0 ? "\n" : ",\n";
      text += to_json(items[position_++]);
      return;
    }
    text += then;
    position_ = 0;
    part_ = static_cast<Part>(static_cast<int>(part_) + 1);
  };
  switch (part_) {
    case Part::summary:
      text +=
          "{\"summary\":" + summary_to_json(plan_) + (more_.empty() ? "" : ",\n" + more_) + ",\n\"lsps\":[";
      part_ = Part::lsps;
      break;
    case Part::lsps:
      list(
          plan_.lsps, [&](const auto& lsp) { return lsp_to_json(plan_, *lsp, bero_, &warnings_); },
          "],\n\"bypasses\":[");
      break;
    case Part::bypasses:
      list(
          plan_.bypasses, [&](const Bypass& bypass) { return bypass_to_json(plan_, bypass); },
          "],\n\"spare\":[");
      break;
    case Part::spare:
      list(
          plan_.spare, [&](const Spare& spare) { return spare_to_json(plan_, spare); }, "],\n\"warnings\":[");
      break;
    case Part::warnings:
      list(
          plan_.warnings, [](const std::string& warning) { return JsonWriter().value(warning).take(); },
          "]}\n");
      break;
    case Part::done: break;
  }
}

std::string PlanJsonStream::next() {
  constexpr std::size_t kPieceSize = 65536;
  std::string text;
  while (part_ != Part::done && text.size() < kPieceSize) append_next(text);
  return text;
}

Warnings write_plan_json(std::ostream& out, const Plan& plan, const rsvp::BeroOptions& bero,
                         std::string more) {
  PlanJsonStream stream(plan, bero, std::move(more));
  for (std::string piece = stream.next(); !piece.empty() && out; piece = stream.next()) out << piece;
  return stream.warnings();
}

std::string plan_to_json(const Plan& plan, const rsvp::BeroOptions& bero) {
  PlanJsonStream stream(plan, bero);
  std::string text;
  for (std::string piece = stream.next(); !piece.empty(); piece = stream.next()) text += piece;
  return text;
}

}  // namespace byway
