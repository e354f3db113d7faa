#include "solver/primary/primaries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "solver/per_worker.hpp"
#include "solver/primary/cspf.hpp"

namespace byway {
namespace {

/// So that handing out jobs costs little beside doing them.
constexpr std::size_t kLspsPerJob = 64;

class PrimaryRouter {
 public:
  PrimaryRouter(const Ted& ted, const PlanOptions& options, Workers& workers, Ledger& ledger)
      : ted_(ted),
        options_(options),
        workers_(workers),
        cspf_(ted, workers),
        admitted_(ledger),
        claimed_(ted) {}

  void run(std::span<LspDraft> drafts) {
    std::vector<Standing> standings(drafts.size());
    workers_.for_each(
        (drafts.size() + kLspsPerJob - 1) / kLspsPerJob, [&](std::size_t job, std::size_t /*worker*/) {
          for (std::size_t i = job * kLspsPerJob; i < std::min(drafts.size(), (job + 1) * kLspsPerJob); ++i)
            standings[i] = examine(drafts[i]);
        });
    for (std::size_t i = 0; i < drafts.size(); ++i) {
      LspDraft& draft = drafts[i];
      if (!draft.request().path.pinned()) {
        turns_.push_back({&draft, standings[i] == Standing::keeps});
        continue;
      }
      if (standings[i] == Standing::needs_path) resolve(draft);
      admitted_.hold(draft->path, draft.request().bandwidth);
    }
    if (turns_.empty()) return;
    // RFC 3209 section 4.7.3: an LSP that is up defends its bandwidth with its holding priority.
    std::ranges::stable_sort(turns_, {}, [](const Turn& turn) {
      const LspRequest& request = turn.draft->request();
      return std::pair(turn.keeps ? request.hold_priority : request.setup_priority, !turn.keeps);
    });
    find_ideal_routes();
    claimed_ = admitted_;
    for (const Turn& turn : turns_) {
      if (turn.keeps) claimed_.hold((*turn.draft)->path, turn.draft->request().bandwidth);
    }
    Stage stage(options_, "primary paths", turns_.size());
    for (Turn& turn : turns_) {
      admit(turn);
      stage.advance();
    }
  }

 private:
  struct Turn {
    LspDraft* draft;
    bool keeps;
    /// Its path if bandwidth were no concern, where that is known.
    Route ideal;
  };

  enum class Standing : std::uint8_t { keeps, needs_path, resolved };

  /// Does all that does not depend on the other LSPs.
  Standing examine(LspDraft& draft) const {
    const PathRequest& given = draft.request().path;
    const bool suits = !draft->path.empty() && still_suits(ted_, draft.request(), draft->path);
    if (suits && !(given.pinned() && crosses_draining(ted_, draft->path))) return Standing::keeps;
    // Between parallel links, a path of nodes takes one that has room.
    if (!given.pinned() || (given.links.empty() && ted_.has_bandwidth_limits())) return Standing::needs_path;
    resolve(draft);
    return Standing::resolved;
  }

  void resolve(LspDraft& draft) const {
    Routing routing = resolve_pinned(ted_, draft.request(), admitted_);
    draft.set_path(std::move(routing.path), std::move(routing.reason));
  }

  bool may_move(const Turn& turn) const {
    return !turn.keeps || options_.reoptimise || crosses_draining(ted_, (*turn.draft)->path);
  }

  /// Most LSPs fit on their shortest path, so one search for each head-end serves nearly all.
  void find_ideal_routes() {
    std::map<std::pair<std::string_view, Affinities>, std::size_t> group_of;
    std::vector<std::vector<Turn*>> groups;
    for (Turn& turn : turns_) {
      const LspRequest& request = turn.draft->request();
      if (!may_move(turn) || !Cspf::is_simple(request)) continue;
      const auto [entry, added] = group_of.try_emplace({request.from, request.affinities}, groups.size());
      if (added) groups.emplace_back();
      groups[entry->second].push_back(&turn);
    }
    workers_.for_each(groups.size(), [&](std::size_t group, std::size_t worker) {
      std::vector<const LspRequest*> requests;
      for (const Turn* turn : groups[group]) requests.push_back(&turn->draft->request());
      std::vector<Route> routes = cspf_[worker].ideal_routes(requests);
      for (std::size_t i = 0; i < routes.size(); ++i) groups[group][i]->ideal = std::move(routes[i]);
    });
  }

  bool fits(const Route& path, const Ledger& ledger, Bandwidth bandwidth) const {
    return !ted_.has_bandwidth_limits() ||
           std::ranges::all_of(path, [&](ArcId arc) { return ledger.has_room(arc, bandwidth); });
  }

  Route best_route(Turn& turn, const Ledger& ledger) {
    const LspRequest& request = turn.draft->request();
    if (!turn.ideal.empty() && fits(turn.ideal, ledger, request.bandwidth)) return std::move(turn.ideal);
    return cspf_[0].route(request, ledger);
  }

  bool is_worth_moving(const Route& from, const Route& to) const {
    if (to.empty()) return false;
    if (crosses_draining(ted_, from) != crosses_draining(ted_, to)) return crosses_draining(ted_, from);
    return options_.reoptimise && static_cast<double>(ted_.metric_of(to)) <
                                      (1 - options_.min_gain) * static_cast<double>(ted_.metric_of(from));
  }

  void admit(Turn& turn) {
    LspDraft& draft = *turn.draft;
    const LspRequest& request = draft.request();
    if (turn.keeps) claimed_.release(draft->path, request.bandwidth);
    if (turn.keeps && fits(draft->path, admitted_, request.bandwidth)) {
      if (may_move(turn)) {
        Route other = best_route(turn, claimed_);
        const bool worth_it = is_worth_moving(draft->path, other);
        // It may have been put on the longer path for the sake of headroom.
        draft.roundabout = worth_it && options_.move_primaries && draft->method == Method::bypass &&
                           !crosses_draining(ted_, draft->path);
        if (worth_it && !draft.roundabout) draft.set_path(std::move(other));
      }
    } else {
      Route path = best_route(turn, claimed_);
      if (path.empty() && claimed_.held() != admitted_.held()) path = best_route(turn, admitted_);
      std::string reason = path.empty() ? cspf_[0].explain(request, admitted_) : std::string();
      draft.set_path(std::move(path), std::move(reason));
    }
    admitted_.hold(draft->path, request.bandwidth);
    claimed_.hold(draft->path, request.bandwidth);
  }

  const Ted& ted_;
  const PlanOptions& options_;
  Workers& workers_;
  PerWorker<Cspf> cspf_;
  /// Held by the LSPs that have had their turn.
  Ledger& admitted_;
  /// The same, and what those that are still to come held before.
  Ledger claimed_;
  std::vector<Turn> turns_;
};

}  // namespace

void route_primaries(const Ted& ted, std::span<LspDraft> drafts, const PlanOptions& options, Workers& workers,
                     Ledger& ledger) {
  PrimaryRouter(ted, options, workers, ledger).run(drafts);
}

void warn_of_overbooking(const Ted& ted, const Ledger& ledger, Warnings& warnings) {
  if (!ted.has_bandwidth_limits()) return;
  Route overbooked;
  for (const ArcId arc : ted.arcs()) {
    if (ledger.held()[arc] > 0 && ledger.free(arc) < 0) overbooked.push_back(arc);
  }
  if (overbooked.empty()) return;
  const ArcId worst = std::ranges::min(overbooked, {}, [&](ArcId arc) { return ledger.free(arc); });
  std::string text = fmt::format("given paths overbook link {} from {} by {}", ted.link(worst).name,
                                 ted.node(ted.arc(worst).tail).name, format_bandwidth(-ledger.free(worst)));
  if (overbooked.size() > 1) text += fmt::format(", and {} more by less", overbooked.size() - 1);
  warnings.push_back(std::move(text));
}

}  // namespace byway
