// Reading LSPs.

#include <algorithm>

#include "api/routes/routes.hpp"
#include "api/views/lsp_view.hpp"
#include "api/views/resources.hpp"
#include "base/text.hpp"
#include "report/json/plan_json.hpp"
#include "signaling/rsvp/describe.hpp"
#include "solver/analysis/comparison.hpp"

namespace byway::api {
namespace {

enum class LspOrder : std::uint8_t { created, name, bandwidth, attention };
constexpr auto enum_names(LspOrder /*tag*/) {
  return names("created", "name", "bandwidth", "attention");
}

enum class BeroFormat : std::uint8_t { json, hex, binary };
constexpr auto enum_names(BeroFormat /*tag*/) {
  return names("json", "hex", "binary");
}

class LspFilter {
 public:
  LspFilter(const Request& request, const Snapshot& snapshot)
      : snapshot_(snapshot),
        search_(request),
        from_(request.text("from")),
        to_(request.text("to")),
        owner_(request.text("owner")),
        method_(request.choice<Method>("method")),
        state_(request.choice<LspState>("state")),
        attention_(request.choice<Attention>("attention")),
        needs_attention_(request.flag("needs_attention")),
        srlg_(request.number("srlg", UINT32_MAX)) {
    if (const auto name = request.text("node")) node_ = node_named(snapshot.ted(), *name);
    if (const auto name = request.text("link")) link_ = link_named(snapshot.ted(), *name);
    if (const auto name = request.text("backup_link")) backup_link_ = link_named(snapshot.ted(), *name);
    if (owner_ == "operator") owner_ = "";
  }

  static bool is_asked_for(const Request& request) {
    return std::ranges::any_of(request.query, [](const auto& parameter) {
      return !is_one_of(parameter.first, {"offset", "limit", "sort", "brief"});
    });
  }

  bool admits(const LspPlan& lsp) const {
    const LspRequest& request = *lsp.request;
    const Ted& ted = snapshot_.ted();
    const auto at_node = [&](ArcId arc) { return ted.arc(arc).tail == node_ || ted.arc(arc).head == node_; };
    const auto in_srlg = [&](ArcId arc) {
      return std::ranges::binary_search(ted.link(arc).srlgs, static_cast<Srlg>(*srlg_));
    };
    const auto on_backup_link = [&](const Backup& backup) { return crosses(backup.route, *backup_link_); };
    return (!from_ || request.from == from_) && (!to_ || request.to == to_) &&
           (!method_ || lsp.method == method_) && (!link_ || crosses(lsp.path, *link_)) &&
           (!node_ || std::ranges::any_of(lsp.path, at_node)) &&
           (!srlg_ || std::ranges::any_of(lsp.path, in_srlg)) &&
           (!backup_link_ || std::ranges::any_of(lsp.backups, on_backup_link)) &&
           (!state_ || state_of(snapshot_, lsp) == state_) &&
           (!attention_ || attention_of(snapshot_, lsp) == attention_) &&
           (!needs_attention_ || (attention_of(snapshot_, lsp) != Attention::none) == needs_attention_) &&
           (!owner_ || snapshot_.lsps.find(request.name)->owner == owner_) &&
           search_.finds({request.name, request.from, request.to});
  }

 private:
  const Snapshot& snapshot_;
  Search search_;
  std::optional<std::string> from_;
  std::optional<std::string> to_;
  std::optional<std::string> owner_;
  std::optional<Method> method_;
  std::optional<LspState> state_;
  std::optional<Attention> attention_;
  std::optional<bool> needs_attention_;
  std::optional<std::uint64_t> srlg_;
  std::optional<NodeId> node_;
  std::optional<LinkId> link_;
  std::optional<LinkId> backup_link_;
};

/// Lowest first. The position in the plan breaks ties.
struct LspRank {
  Attention attention = Attention::none;
  Bandwidth negated_bandwidth = 0;
  std::string_view name;
  std::size_t position = 0;
  auto operator<=>(const LspRank&) const = default;
};

LspRank rank_of(const Snapshot& snapshot, std::size_t position, LspOrder order) {
  const LspPlan& lsp = *snapshot.plan->lsps[position];
  LspRank rank{.position = position};
  if (order == LspOrder::attention) rank.attention = attention_of(snapshot, lsp);
  if (order == LspOrder::attention || order == LspOrder::bandwidth)
    rank.negated_bandwidth = -lsp.request->bandwidth;
  if (order == LspOrder::name) rank.name = lsp.request->name;
  return rank;
}

/// The positions in the plan of the LSPs on a page, whose total it sets.
std::vector<std::size_t> positions_on(Page& page, const Snapshot& snapshot, const Request& request) {
  const LspFilter filter(request, snapshot);
  const LspOrder order = request.choice<LspOrder>("sort").value_or(LspOrder::created);
  const auto& lsps = snapshot.plan->lsps;
  const std::size_t page_end = page.offset + page.limit;
  std::vector<std::size_t> positions;
  if (order == LspOrder::created && !LspFilter::is_asked_for(request)) {
    page.total = lsps.size();
    for (std::size_t i = page.offset; i < std::min(page_end, page.total); ++i) positions.push_back(i);
    return positions;
  }
  std::vector<LspRank> matches;
  for (std::size_t i = 0; i < lsps.size(); ++i) {
    if (filter.admits(*lsps[i])) matches.push_back(rank_of(snapshot, i, order));
  }
  const auto sorted = static_cast<std::ptrdiff_t>(std::min(page_end, matches.size()));
  std::ranges::partial_sort(matches, matches.begin() + sorted);
  for (const LspRank& match : matches) {
    if (page.takes_next()) positions.push_back(match.position);
  }
  return positions;
}

Response list_lsps(const Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const bool brief = request.flag("brief").value_or(false);
  Page page(request);
  std::vector<const LspEntry*> shown;
  for (const std::size_t position : positions_on(page, *snapshot, request))
    shown.push_back(snapshot->lsps.find(snapshot->plan->lsps[position]->request->name));
  return streamed_page(snapshot, page, "lsps", std::move(shown),
                       [&insights, brief](const Snapshot& state, const LspEntry* entry) {
                         return lsp_view(insights, state, *entry, brief);
                       });
}

JsonObject field_json(const rsvp::Field& field) {
  return {{"name", field.name},
          {"value", field.value},
          {"hex", field.hex},
          {"parts", JsonArray(field.parts, field_json)}};
}

Response get_bero(const Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const LspPlan& lsp = *lsp_named(snapshot->lsps, request.parameter("name")).plan;
  if (lsp.backups.empty()) {
    throw HttpError(404, "LSP " + in_quotes(lsp.request->name) + " has no BERO, as it " +
                             (lsp.path.empty() ? "has no route" : "asks for no protection"));
  }
  rsvp::BeroOptions options = insights.bero;
  rsvp::CodePoints& codes = options.code_points;
  codes.dialect = request.choice<rsvp::Dialect>("dialect").value_or(codes.dialect);
  options.max_size = request.number("max_size", rsvp::kMaxObjectSize).value_or(options.max_size);
  Warnings warnings;
  const rsvp::Bero bero = rsvp::make_bero(snapshot->ted(), lsp, options, &warnings);
  const Bytes bytes = rsvp::encode_bero(bero, codes.bero);

  const char* binary = "application/octet-stream";
  switch (request.choice<BeroFormat>("format").value_or(
      request.header("accept") == binary ? BeroFormat::binary : BeroFormat::json)) {
    case BeroFormat::binary: return versioned({200, binary, {}, std::string(text_of(bytes))}, *snapshot);
    case BeroFormat::hex: return versioned({200, "text/plain", {}, to_hex(bytes) + "\n"}, *snapshot);
    case BeroFormat::json: break;
  }
  return versioned_json({{"hex", to_hex(bytes)},
                         {"size", bytes.size()},
                         {"dialect", codes.dialect},
                         {"decoded", field_json(rsvp::describe_bero(bero, codes, &snapshot->ted()))},
                         {"warnings", first_warnings(std::move(warnings))}},
                        *snapshot);
}

/// Its planned form, and the bypasses that it names.
JsonObject strategy_json(const Insights& insights, const Plan& plan, const LspPlan& lsp) {
  JsonArray bypasses;
  for (const Backup& backup : lsp.backups) {
    if (backup.bypass) bypasses.add(bypass_to_json(plan, plan.bypass(*backup.bypass)));
  }
  return {{"lsp", lsp_to_json(plan, lsp, insights.bero)}, {"bypasses", bypasses}};
}

Response get_strategies(Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const Plan& plan = *snapshot->plan;
  const LspPlanRef& lsp = lsp_named(snapshot->lsps, request.parameter("name")).plan;
  if (lsp->path.empty())
    throw HttpError(409, "LSP " + in_quotes(lsp->request->name) + " has no route: " + lsp->reason);
  const std::array position{static_cast<std::size_t>(std::ranges::find(plan.lsps, lsp) - plan.lsps.begin())};
  PlanOptions options = insights.options();
  options.protect_all.reset();
  options.threads = 1;
  JsonObject reply{{"planned", strategy_json(insights, plan, *lsp)}};
  insights.run_heavy([&] {
    for (const Strategy strategy : {Strategy::local, Strategy::brro}) {
      const Plan other = replan(plan, position, strategy, options);
      reply.add(name_of(strategy), strategy_json(insights, other, *other.lsps.front()));
    }
  });
  return versioned_json(reply, *snapshot);
}

Response get_lsp(const Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  return versioned_json(lsp_view(insights, *snapshot, lsp_named(snapshot->lsps, request.parameter("name"))),
                        *snapshot);
}

}  // namespace

void add_lsp_routes(Router& router, Insights& insights) {
  router.add("GET", "/api/v1/lsps", Role::reader, with(insights, list_lsps));
  router.add("GET", "/api/v1/lsps/{name}", Role::reader, with(insights, get_lsp));
  router.add("GET", "/api/v1/lsps/{name}/bero", Role::reader, with(insights, get_bero));
  router.add("GET", "/api/v1/lsps/{name}/strategies", Role::reader, with(insights, get_strategies));
}

}  // namespace byway::api
