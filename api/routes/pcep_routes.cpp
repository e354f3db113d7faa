// Sessions, what routers report, the pause switch, and feedback from head-ends without PCEP.

#include <fmt/core.h>

#include <algorithm>

#include "api/routes/routes.hpp"
#include "api/views/resources.hpp"
#include "base/text.hpp"
#include "server/pce/posted_report.hpp"
#include "server/pce/service.hpp"
#include "server/pce/status_json.hpp"
#include "server/server.hpp"

namespace byway::api {
namespace {

using pce::TunnelStatus;

/// One page of the values that `matches`, in the order of `sort_key`.
template <typename Value>
Response list_board(const Request& request, const std::string& name, const SharedMap<Value>& values,
                    auto matches, auto sort_key, const auto& to_json) {
  Page page(request);
  std::vector<const Value*> found;
  values.for_each([&](const std::string& /*key*/, const Value& value) {
    if (matches(value)) found.push_back(&value);
  });
  const auto sorted = static_cast<std::ptrdiff_t>(std::min(found.size(), page.offset + page.limit));
  std::ranges::partial_sort(found, found.begin() + sorted, {},
                            [&](const Value* value) { return sort_key(*value); });
  std::vector<const Value*> shown;
  for (const Value* value : found) {
    if (page.takes_next()) shown.push_back(value);
  }
  // A copy of the map shares its values, and so keeps them until they are sent.
  return streamed_list(page, name, std::move(shown),
                       [kept = values, to_json = to_json](const Value* value) { return to_json(*value); });
}

auto by_name(const TunnelStatus& tunnel) {
  return std::tie(tunnel.name, tunnel.head_end, tunnel.peer, tunnel.plsp_id);
}

class PcepRoutes {
 public:
  PcepRoutes(Server& server, pce::Service& service) : server_(server), service_(service) {}

  Response totals(const Request& /*request*/) const {
    return json_response(pce::totals_json(*service_.status(), service_.endpoint()));
  }

  Response pause(const Request& request) const {
    JsonFields fields = request.fields();
    const auto paused = fields.flag("paused");
    if (!paused) fields.fail(R"("paused" must be true or false)");
    service_.set_paused(*paused);
    return totals(request);
  }

  Response sessions(const Request& request) const {
    return list_board(
        request, "sessions", service_.status()->sessions, [](const auto& /*session*/) { return true; },
        [](const pce::SessionStatus& session) { return std::tie(session.peer.name, session.peer.address); },
        pce::session_json);
  }

  Response lsps(const Request& request) const {
    const auto state = request.choice<pce::TunnelState>("state");
    const auto backup = request.choice<feedback::BackupState>("backup");
    const auto head_end = request.text("head_end");
    const auto matches = [&](const TunnelStatus& tunnel) {
      const auto is_wanted = [&](const pce::BackupStatus& each) {
        return !each.absent && each.state == backup;
      };
      return (!state || tunnel.state == state) && (!head_end || tunnel.head_end == head_end) &&
             (!backup || std::ranges::any_of(tunnel.backups, is_wanted));
    };
    return list_board(request, "lsps", service_.status()->tunnels, matches, by_name, pce::tunnel_json);
  }

  Response pending(const Request& request) const {
    return list_board(
        request, "messages", service_.status()->tunnels,
        [](const TunnelStatus& tunnel) { return tunnel.held.has_value(); }, by_name,
        [format = service_.format(), ted = server_.controller().snapshot()->plan->ted](
            const TunnelStatus& tunnel) { return pce::held_json(tunnel, format, *ted); });
  }

  Response report(const Request& request) const {
    const SnapshotRef snapshot = server_.controller().snapshot();
    const LspPlan& lsp = named_lsp(request, *snapshot);
    const std::string& name = lsp.request->name;
    if (lsp.backups.empty())
      throw HttpError(409, fmt::format("LSP {} has no backups to report on", in_quotes(name)));
    const pce::PostedReport posted = pce::read_posted_report(request.body, snapshot->ted(), lsp);
    const bool taken = service_.post_report(name, posted);
    const auto current = service_.status();
    const TunnelStatus* status = current->tunnels.find(name);
    if (taken && status != nullptr) return json_response(pce::tunnel_json(*status));
    const bool by_pcep =
        status != nullptr && status->plsp_id != 0 && status->state != pce::TunnelState::stale;
    throw HttpError(409, fmt::format("LSP {} {}", in_quotes(name),
                                     by_pcep ? "is reported through PCEP" : "has another BERO by now"));
  }

  Response retry(const Request& request) const {
    service_.retry(named_lsp(request, *server_.controller().snapshot()).request->name);
    return no_content();
  }

 private:
  static const LspPlan& named_lsp(const Request& request, const Snapshot& snapshot) {
    return *lsp_named(snapshot.lsps, request.parameter("name")).plan;
  }

  Server& server_;
  pce::Service& service_;
};

}  // namespace

void add_pcep_routes(Router& router, Server& server, pce::Service& service) {
  const PcepRoutes routes(server, service);
  const auto add = [&](std::string method, const std::string& path,
                       Response (PcepRoutes::*handler)(const Request&) const) {
    const Role role = method == "GET" ? Role::reader : Role::admin;
    router.add(std::move(method), "/api/v1" + path, role, std::bind_front(handler, routes));
  };
  add("GET", "/pcep", &PcepRoutes::totals);
  add("PATCH", "/pcep", &PcepRoutes::pause);
  add("GET", "/pcep/sessions", &PcepRoutes::sessions);
  add("GET", "/pcep/lsps", &PcepRoutes::lsps);
  add("GET", "/pcep/pending", &PcepRoutes::pending);
  add("POST", "/lsps/{name}/reports", &PcepRoutes::report);
  add("POST", "/lsps/{name}/retry", &PcepRoutes::retry);
}

}  // namespace byway::api
