#pragma once

// What the routes share: versions as ETags, finding things by name, and the forms of replies.

#include "api/http/http.hpp"
#include "server/draft.hpp"

namespace byway::api {

/// Adds the version as the ETag.
Response versioned(Response response, const Snapshot& snapshot);
Response versioned_json(const JsonObject& value, const Snapshot& snapshot, int status = 200);
Response streamed_json(const Snapshot& snapshot, std::function<void(std::ostream&)> write);

/// {"total", "offset", "limit", name: [...]} and `more`. `view` makes each item's JSON only when it is sent.
template <typename Item, typename View>
Response streamed_list(const Page& page, const std::string& name, std::vector<Item> items, const View& view,
                       const JsonObject& more = {}) {
  return {.content_type = "application/json",
          .stream = [page, name, items = std::move(items), view, more](std::ostream& out) {
            JsonStream(out, JsonStream::Layout::items)
                .add({{"total", page.total}, {"offset", page.offset}, {"limit", page.limit}})
                .list(name, items, view)
                .add(more)
                .close();
          }};
}

/// The same for items of one version, which it keeps until they are sent, and shows to `view`.
template <typename Item, typename View>
Response streamed_page(const SnapshotRef& snapshot, const Page& page, const std::string& name,
                       std::vector<Item> items, const View& view) {
  const auto view_in_version = [snapshot, view](const Item& item) { return view(*snapshot, item); };
  return versioned(streamed_list(page, name, std::move(items), view_in_version), *snapshot);
}

/// Throws 412 unless If-Match is absent, or names a version since which the resource has not changed.
/// `changed_in` is absent if the resource does not exist.
void check_precondition(const Request& request, const Draft& draft, std::optional<Version> changed_in);

/// Says in the history who asked for a change.
void note_request(Draft& draft, const Request& request, const std::string& action, std::string subject = {});

/// What messages call an uploaded file: the query's `filename`, if it has one.
std::string upload_name(const Request& request);

// These throw 404, with a near match.
[[noreturn]] void not_found(std::string_view kind, std::string_view name, const std::string& advice);
NodeId node_named(const Ted& ted, std::string_view name);
LinkId link_named(const Ted& ted, std::string_view name);
const LspEntry& lsp_named(const SharedMap<LspEntry>& lsps, std::string_view name);

/// The query's `q`: text that any of some names must contain, in any letter case.
class Search {
 public:
  explicit Search(const Request& request);
  bool finds(std::initializer_list<std::string_view> names) const;

 private:
  std::string wanted_;
};

/// Of a long list, the first hundred and a count of the rest.
Warnings first_warnings(Warnings warnings);
bool crosses(const Route& route, LinkId link);

}  // namespace byway::api
