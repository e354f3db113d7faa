#include "api/views/resources.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "api/http/access.hpp"
#include "base/text.hpp"
#include "topology/formats/limits.hpp"

namespace byway::api {
namespace {

constexpr std::size_t kMostWarnings = 100;

/// A proxy that compresses replies weakens their tags, and people leave out the quotes.
std::optional<Version> version_in(std::string_view tag) {
  if (tag.starts_with("W/")) tag.remove_prefix(2);
  if (tag.size() >= 2 && tag.starts_with('"') && tag.ends_with('"')) tag = tag.substr(1, tag.size() - 2);
  return parse_unsigned(tag);
}

}  // namespace

Response versioned(Response response, const Snapshot& snapshot) {
  response.headers.emplace_back("ETag", fmt::format("\"{}\"", snapshot.version));
  return response;
}

Response versioned_json(const JsonObject& value, const Snapshot& snapshot, int status) {
  return versioned(json_response(value, status), snapshot);
}

Response streamed_json(const Snapshot& snapshot, std::function<void(std::ostream&)> write) {
  return versioned({.content_type = "application/json", .stream = std::move(write)}, snapshot);
}

void check_precondition(const Request& request, const Draft& draft, std::optional<Version> changed_in) {
  if (changed_in && request.header("if-none-match") == "*") throw HttpError(412, "it exists already");
  if (!request.header("if-match")) return;
  if (!changed_in) throw HttpError(412, "If-Match was given, but it does not exist");
  for (const std::string& tag : header_list(request, "if-match")) {
    const auto seen = version_in(tag);
    if (tag == "*" || (seen && *seen >= *changed_in && *seen <= draft.committed().version)) return;
  }
  throw HttpError(412,
                  fmt::format("If-Match does not name a version since it last changed, in {}; read it again",
                              *changed_in));
}

void note_request(Draft& draft, const Request& request, const std::string& action, std::string subject) {
  draft.note(
      {"request", std::move(subject),
       fmt::format("{}, on request{}", action, request.client.empty() ? "" : " from " + request.client)});
}

std::string upload_name(const Request& request) {
  return clean_name(request.text("filename").value_or(kBodyName).substr(0, kMaxNameBytes));
}

void not_found(std::string_view kind, std::string_view name, const std::string& advice) {
  throw HttpError(404, fmt::format("there is no {} {}{}", kind, in_quotes(name), advice));
}

NodeId node_named(const Ted& ted, std::string_view name) {
  if (const auto found = ted.find_node(name)) return *found;
  not_found("node", name, did_you_mean(name, ted.network().nodes));
}

LinkId link_named(const Ted& ted, std::string_view name) {
  if (const auto found = ted.find_link(name)) return *found;
  not_found("link", name, did_you_mean(name, ted.network().links));
}

const LspEntry& lsp_named(const SharedMap<LspEntry>& lsps, std::string_view name) {
  constexpr std::size_t kMostCandidates = 10'000;
  if (const LspEntry* found = lsps.find(name)) return *found;
  NearMatch match(name);
  if (lsps.size() <= kMostCandidates)
    lsps.for_each([&](const std::string& other, const LspEntry&) { match.consider(other); });
  not_found("LSP", name, match.advice());
}

Search::Search(const Request& request) : wanted_(lower_case(request.text("q").value_or(""))) {}

bool Search::finds(std::initializer_list<std::string_view> names) const {
  return wanted_.empty() || std::ranges::any_of(names, [&](std::string_view name) {
           return lower_case(name).find(wanted_) != std::string::npos;
         });
}

Warnings first_warnings(Warnings warnings) {
  if (const std::size_t count = warnings.size(); count > kMostWarnings) {
    warnings.resize(kMostWarnings);
    warnings.push_back(fmt::format("and {} more", count - kMostWarnings));
  }
  return warnings;
}

bool crosses(const Route& route, LinkId link) {
  return std::ranges::find(route, link, link_of) != route.end();
}

}  // namespace byway::api
