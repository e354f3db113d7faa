// Running the server: health, metrics, the history, the event stream and backups.

#include <fmt/core.h>

#include <filesystem>
#include <fstream>

#include "api/lsp_view.hpp"
#include "api/resources.hpp"
#include "api/router.hpp"
#include "server/descriptor.hpp"
#include "server/json_text.hpp"
#include "server/narration.hpp"
#include "server/store/store_error.hpp"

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
  Json entries = Json::array();
  for (std::size_t i = 0; i < std::min(limit, found.size()); ++i) entries.push_back(history_json(found[i]));
  return json_response({{"entries", std::move(entries)},
                        {"next_before", found.size() > limit ? Json(found[limit - 1].id) : Json()}});
}

Response get_events(const Insights& insights, const Request& /*request*/) {
  return {.status = 101, .events = &insights.server.events(), .greeting = [&insights] {
            return json_text({{"type", "hello"}, {"version", insights.snapshot()->version}});
          }};
}

/// A copy of the database, in a file that has no name any more.
std::shared_ptr<std::ifstream> unnamed_backup(const Controller& controller) {
  namespace fs = std::filesystem;
  // Beside the database, since the folder for temporary files may be in memory.
  const std::string& database = controller.options().database;
  std::string folder =
      (database.empty() ? (fs::temp_directory_path() / "byway").string() : database) + "-backup-XXXXXX";
  if (!mkdtemp(folder.data())) {
    const bool full = errno == ENOSPC;
    throw StoreError(folder, last_system_error(), full);
  }
  const std::shared_ptr<void> clean_up(nullptr, [&](void*) {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  });
  const std::string path = folder + "/copy.db";
  controller.back_up(path);
  auto file = std::make_shared<std::ifstream>(path, std::ios::binary);
  if (!*file) throw StoreError(path, "the copy cannot be read");
  return file;
}

Response get_backup(Insights& insights, const Request& /*request*/) {
  std::shared_ptr<std::ifstream> file;
  insights.run_heavy([&] { file = unnamed_backup(insights.server.controller()); });
  return {.content_type = "application/vnd.sqlite3",
          .headers = {{"Content-Disposition", R"(attachment; filename="byway.db")"}},
          .stream = [file](std::ostream& out) {
            // Inserting the file's buffer would hide a failed read, and pass a cut copy off as whole.
            file->exceptions(std::ios::badbit);
            std::string piece(std::size_t{1} << 16, '\0');
            while (file->read(piece.data(), std::ssize(piece)).gcount() > 0)
              out.write(piece.data(), file->gcount());
          }};
}

void refresh_plan_metrics(Insights& insights) {
  const SnapshotRef snapshot = insights.snapshot();
  const auto sum = insights.summary(*snapshot);
  const Network& network = snapshot->ted().network();
  const auto set = [&](const char* name, const char* help, auto value, const Metrics::Labels& labels = {}) {
    insights.server.metrics().gauge(name, help, labels).Set(static_cast<double>(value));
  };
  set("byway_build_info", "Always 1", 1, {{"version", BYWAY_VERSION}});
  set("byway_plan_version", "The plan's version", snapshot->version);
  for (const bool up : {true, false}) {
    const Metrics::Labels labels{{"state", up ? "up" : "down"}};
    set("byway_nodes", "Routers", std::ranges::count(network.nodes, up, &Node::up), labels);
    set("byway_links", "Links", std::ranges::count(network.links, up, &Link::up), labels);
  }
  for (const LspState state : {LspState::up, LspState::locally_repaired, LspState::down}) {
    const auto is_in_state = [&](const LspPlanRef& lsp) { return state_of(*snapshot, *lsp) == state; };
    set("byway_lsps", "LSPs", std::ranges::count_if(snapshot->plan->lsps, is_in_state),
        {{"state", std::string(name_of(state))}});
  }
  for (const auto& [level, count] :
       {std::pair("node", sum->node_protected), {"link", sum->link_protected}, {"none", sum->unprotected}}) {
    set("byway_hops", "Hops that ask for protection, by what they get", count, {{"protects", level}});
  }
  set("byway_hops_short_of_wish", "Hops that get less than they ask for", sum->short_of_wish);
  set("byway_detour_links", "Links that detours use, counted once for each LSP", sum->detour_links);
  set("byway_bypasses", "Bypass tunnels", snapshot->plan->bypasses.size());
  set("byway_spare_bits_per_second", "What bypasses need, summed over the links", sum->spare_bandwidth);
  set("byway_overloaded_links", "Directed links that some failure would overload", sum->overloaded_links);
  if (std::size_t pages = 0; std::ifstream("/proc/self/statm") >> pages >> pages) {
    set("process_resident_memory_bytes", "Resident memory", pages * static_cast<std::size_t>(getpagesize()));
  }
}

const Module operation_module([](Server& server, Router& router) {
  Insights& insights = Insights::of(server);
  server.metrics().on_scrape([&insights] { refresh_plan_metrics(insights); });
  // HTTP is served only once every other listener is bound.
  router.add("GET", "/healthz", Role::anyone, [](const Request&) {
    return json_response({{"status", "ok"}});
  });
  router.add("GET", "/metrics", Role::reader, [&server](const Request&) {
    return Response{200, "text/plain; version=0.0.4; charset=utf-8", {}, server.metrics().scrape()};
  });
  router.add("GET", "/api/v1/session", Role::anyone, [](const Request& request) {
    return json_response({{"role", name_of(request.role)}});
  });
  router.add("GET", "/api/v1/history", Role::reader, with(insights, get_history));
  router.add("GET", "/api/v1/events", Role::reader, with(insights, get_events));
  router.add("GET", "/api/v1/backup", Role::admin, with(insights, get_backup));
});

}  // namespace
}  // namespace byway::api
