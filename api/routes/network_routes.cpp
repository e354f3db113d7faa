// The network as a whole.

#include <algorithm>

#include "api/routes/edits.hpp"
#include "api/routes/routes.hpp"
#include "api/views/insights.hpp"
#include "api/views/resources.hpp"
#include "base/text.hpp"
#include "topology/formats/load.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::api {
namespace {

enum class LspHandling : std::uint8_t { keep, replace };
constexpr auto enum_names(LspHandling /*tag*/) {
  return names("keep", "replace");
}

Response get_network(const Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const bool with_lsps = request.flag("lsps").value_or(true);
  return streamed_json(*snapshot, [snapshot, with_lsps](std::ostream& out) {
    std::vector<LspRef> lsps;
    if (with_lsps) std::ranges::transform(snapshot->plan->lsps, std::back_inserter(lsps), &LspPlan::request);
    write_network_file(out, snapshot->ted().network(), lsps);
  });
}

/// Whether it is JSON with a member "lsps", however empty.
bool has_list_of_lsps(const std::string& file) {
  const auto drop_element = [](const std::string&, const nlohmann::json&, std::size_t) { return true; };
  try {
    Warnings told_already;
    return JsonFields::parse(to_utf8(file, kBodyName, told_already), kBodyName, drop_element).has("lsps");
  } catch (const InputError&) {
    return false;
  }
}

Response put_network(Insights& insights, const Request& request) {
  Warnings warnings;
  Scenario scenario = read_scenario(request.body, upload_name(request), warnings);
  // A capture or a router's TED says nothing of LSPs, and must not remove them.
  const bool speaks_of_lsps = !scenario.lsps.empty() || has_list_of_lsps(request.body);
  const LspHandling handling =
      request.choice<LspHandling>("lsps").value_or(speaks_of_lsps ? LspHandling::replace : LspHandling::keep);

  const SnapshotRef snapshot = insights.server.controller().apply([&](Draft& draft) {
    check_precondition(request, draft, draft.input_version());
    draft.set_network(std::move(scenario.network));
    note_request(draft, request,
                 "Put a network" + (request.text("filename") ? " from " + upload_name(request) : ""));
    if (handling == LspHandling::keep) {
      if (draft.lsps().size() > 0 && !request.text("lsps")) {
        warnings.emplace_back(
            "the file has no LSPs, so the server keeps its own; ?lsps=replace removes them");
      }
      return;
    }
    remove_other_lsps(draft, scenario.lsps);
    for (const LspRef& lsp : scenario.lsps) {
      const LspEntry* held = draft.find_lsp(lsp->name);
      if (!held || held->owner.empty()) {
        draft.put_lsp(lsp);
      } else if (*held->request != *lsp) {
        warnings.push_back("LSP " + in_quotes(lsp->name) + " belongs to its router, and stays as it is");
      }
    }
  });
  const Plan& plan = *snapshot->plan;
  warnings.insert(warnings.end(), plan.warnings.begin(), plan.warnings.end());
  return versioned_json({{"version", snapshot->version},
                         {"nodes", plan.ted->node_count()},
                         {"links", plan.ted->link_count()},
                         {"lsps", plan.lsps.size()},
                         {"warnings", first_warnings(std::move(warnings))}},
                        *snapshot);
}

}  // namespace

void add_network_routes(Router& router, Insights& insights) {
  router.add("GET", "/api/v1/network", Role::reader, with(insights, get_network));
  router.add("PUT", "/api/v1/network", Role::admin, with(insights, put_network)).takes_uploads = true;
}

}  // namespace byway::api
