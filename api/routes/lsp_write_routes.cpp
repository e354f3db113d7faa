// Adding, changing and removing LSPs.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "api/routes/edits.hpp"
#include "api/routes/routes.hpp"
#include "api/views/lsp_view.hpp"
#include "api/views/resources.hpp"
#include "base/text.hpp"
#include "topology/formats/load.hpp"
#include "topology/formats/names.hpp"

namespace byway::api {
namespace {

enum class UploadMode : std::uint8_t { add, update, replace };
constexpr auto enum_names(UploadMode /*tag*/) {
  return names("add", "update", "replace");
}

void refuse_foreign(const LspEntry* entry) {
  if (!entry || entry->owner.empty()) return;
  throw HttpError(409, fmt::format("LSP {} belongs to its router (through {}), and is changed there",
                                   in_quotes(entry->request->name), entry->owner));
}

void refuse_existing(const LspEntry* entry, std::string_view remedy) {
  if (entry)
    throw HttpError(409, fmt::format("LSP {} exists already; {}", in_quotes(entry->request->name), remedy));
}

Response written_lsp(const Insights& insights, const Snapshot& snapshot, const std::string& name,
                     bool created, Warnings warnings) {
  const LspEntry* entry = snapshot.lsps.find(name);
  if (!entry)
    throw HttpError(409, "LSP " + in_quotes(name) + " was removed by another request at the same moment");
  JsonObject lsp = lsp_view(insights, snapshot, *entry);
  lsp.unless("warnings", first_warnings(std::move(warnings)));
  Response response = versioned_json(lsp, snapshot, created ? 201 : 200);
  if (created) response.headers.emplace_back("Location", "/api/v1/lsps/" + percent_encoded(name));
  return response;
}

Response post_lsp(Insights& insights, const Request& request) {
  Warnings warnings;
  LspRequest lsp = checked_lsp(request.document(), *insights.checker(*insights.snapshot()), "", warnings);
  const SnapshotRef snapshot = insights.server.controller().apply([&](Draft& draft) {
    check_precondition(request, draft, draft.input_version());
    name_if_nameless(lsp, [&](const std::string& name) { return draft.find_lsp(name) != nullptr; });
    refuse_existing(draft.find_lsp(lsp.name), "PUT changes it");
    draft.put_lsp(std::make_shared<const LspRequest>(lsp));
    note_request(draft, request, "Add LSP " + lsp.name, lsp.name);
  });
  return written_lsp(insights, *snapshot, lsp.name, true, std::move(warnings));
}

Response put_lsp(Insights& insights, const Request& request) {
  const std::string& name = request.parameter("name");
  if (const auto fault = name_fault(name))
    throw InputError("the URL", "the name " + in_quotes(name) + " " + *fault);
  const nlohmann::json body = request.document();
  // What GET gave can be put back with its "request" edited.
  const bool is_view = body.contains("request") && body.contains("state");
  Warnings warnings;
  const auto lsp = std::make_shared<const LspRequest>(
      checked_lsp(is_view ? body["request"] : body, *insights.checker(*insights.snapshot()), name, warnings));
  if (lsp->name != name)
    throw InputError(kBodyName, "the name " + in_quotes(lsp->name) + " is not the URL's");
  bool created = false;
  const SnapshotRef snapshot = insights.server.controller().apply([&](Draft& draft) {
    const LspEntry* held = draft.find_lsp(name);
    check_precondition(request, draft, held ? std::optional(held->revision) : std::nullopt);
    refuse_foreign(held);
    created = held == nullptr;
    draft.put_lsp(lsp);
    note_request(draft, request, (created ? "Add LSP " : "Change LSP ") + name, name);
  });
  return written_lsp(insights, *snapshot, name, created, std::move(warnings));
}

Response delete_lsp(Insights& insights, const Request& request) {
  const std::string& name = request.parameter("name");
  const SnapshotRef snapshot = insights.server.controller().apply([&](Draft& draft) {
    const LspEntry& held = lsp_named(draft.lsps(), name);
    check_precondition(request, draft, held.revision);
    refuse_foreign(&held);
    draft.remove_lsp(name);
    note_request(draft, request, "Remove LSP " + name, name);
  });
  return versioned(no_content(), *snapshot);
}

Response upload_lsps(Insights& insights, const Request& request) {
  const UploadMode mode = request.choice<UploadMode>("mode").value_or(UploadMode::add);
  Warnings warnings;
  const auto lsps =
      read_lsps({upload_name(request), request.body}, insights.snapshot()->ted().network(), warnings);
  std::size_t added = 0;
  std::size_t removed = 0;
  const SnapshotRef snapshot = insights.server.controller().apply([&](Draft& draft) {
    check_precondition(request, draft, draft.input_version());
    if (mode == UploadMode::replace) removed = remove_other_lsps(draft, lsps);
    for (const LspRef& lsp : lsps) {
      const LspEntry* held = draft.find_lsp(lsp->name);
      refuse_foreign(held);
      if (mode == UploadMode::add) refuse_existing(held, "?mode=update changes it");
      added += held ? 0 : 1;
      draft.put_lsp(lsp);
    }
    note_request(draft, request, fmt::format("Upload {} LSPs to {}", lsps.size(), name_of(mode)));
  });
  const auto unrouted = std::ranges::count_if(lsps, [&](const LspRef& lsp) {
    const LspEntry* entry = snapshot->lsps.find(lsp->name);
    return entry && entry->plan->path.empty();
  });
  return versioned_json({{"version", snapshot->version},
                         {"added", added},
                         {"existing", lsps.size() - added},
                         {"removed", removed},
                         {"unrouted", unrouted},
                         {"warnings", first_warnings(std::move(warnings))}},
                        *snapshot);
}

}  // namespace

void add_lsp_write_routes(Router& router, Insights& insights) {
  router.add("POST", "/api/v1/lsps", Role::admin, with(insights, post_lsp));
  router.add("PUT", "/api/v1/lsps/{name}", Role::admin, with(insights, put_lsp));
  router.add("DELETE", "/api/v1/lsps/{name}", Role::admin, with(insights, delete_lsp));
  router.add("POST", "/api/v1/bulk/lsps", Role::admin, with(insights, upload_lsps)).takes_uploads = true;
}

}  // namespace byway::api
