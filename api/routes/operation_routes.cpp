// Following the server: its health, the history and the event stream.

#include "api/routes/routes.hpp"
#include "api/views/insights.hpp"
#include "server/narration.hpp"

namespace byway::api {
namespace {

constexpr std::size_t kLargestHistoryPage = 1000;

Response get_history(const Insights& insights, const Request& request) {
  HistoryQuery query{request.text("kind"), request.text("subject"), request.number("version", INT64_MAX),
                     request.number("before", INT64_MAX), request.number("after", INT64_MAX)};
  const std::size_t limit =
      std::max<std::size_t>(1, request.number("limit", kLargestHistoryPage).value_or(query.limit));
  query.limit = limit + 1;
  const std::vector<HistoryEntry> found = insights.server.controller().history(query);
  return json_response(
      {{"entries", JsonArray(std::span(found).first(std::min(limit, found.size())), history_json)},
       {"next_before", found.size() > limit ? std::optional(found[limit - 1].id) : std::nullopt}});
}

Response get_events(const Insights& insights, const Request& /*request*/) {
  return {.status = 101, .events = &insights.server.events(), .greeting = [&insights] {
            return json_text(JsonObject{{"type", "hello"}, {"version", insights.snapshot()->version}});
          }};
}

}  // namespace

void add_operation_routes(Router& router, Insights& insights) {
  // HTTP is served only once every other listener is bound.
  router.add("GET", "/healthz", Role::anyone, [](const Request&) {
    return json_response({{"status", "ok"}});
  });
  router.add("GET", "/api/v1/session", Role::anyone, [](const Request& request) {
    return json_response({{"role", request.role}});
  });
  router.add("GET", "/api/v1/history", Role::reader, with(insights, get_history));
  router.add("GET", "/api/v1/events", Role::reader, with(insights, get_events));
}

}  // namespace byway::api
