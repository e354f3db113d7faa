// What failures would do to the traffic.

#include <algorithm>

#include "api/routes/edits.hpp"
#include "api/routes/routes.hpp"
#include "api/views/insights.hpp"
#include "api/views/resources.hpp"
#include "report/json/failure_json.hpp"
#include "solver/analysis/failure_names.hpp"

namespace byway::api {
namespace {

class FailureInsights {
 public:
  explicit FailureInsights(Insights& shared) : insights(shared) {}

  std::shared_ptr<const FailureAnalysis> index(const Snapshot& snapshot) {
    return index_.get(snapshot.plan, [&] { return FailureAnalysis(*snapshot.plan); });
  }

  /// Every single failure, worst first.
  std::shared_ptr<const std::vector<FailureOutcome>> survey(const Snapshot& snapshot) {
    return survey_.get(snapshot.plan, [&] {
      auto outcomes = index(snapshot)->survey(single_failures(snapshot.ted()), insights.options());
      std::ranges::stable_sort(outcomes, is_worse, &FailureOutcome::totals);
      return outcomes;
    });
  }

  Insights& insights;

 private:
  Memo<Plan, FailureAnalysis> index_;
  Memo<Plan, std::vector<FailureOutcome>> survey_;
};

Response list_failures(FailureInsights& analyses, const Request& request) {
  const SnapshotRef snapshot = analyses.insights.snapshot();
  const auto kind = request.choice<Failure::Kind>("kind");
  const Search search(request);
  Page page(request);
  const auto survey = analyses.survey(*snapshot);
  std::vector<std::size_t> shown;
  for (std::size_t i = 0; i < survey->size(); ++i) {
    const Failure failure = (*survey)[i].failure;
    if ((!kind || failure.kind == kind) && search.finds({subject_name(snapshot->ted(), failure)}) &&
        page.takes_next())
      shown.push_back(i);
  }
  return streamed_page(
      snapshot, page, "failures", std::move(shown),
      [survey](const Snapshot& state, std::size_t i) { return outcome_to_json(*state.plan, (*survey)[i]); });
}

Response what_if(FailureInsights& analyses, const Request& request) {
  const SnapshotRef snapshot = analyses.insights.snapshot();
  JsonFields fields = request.fields();
  const std::vector<Failure> failures = failures_in(fields, snapshot->ted());
  if (failures.empty()) fields.fail(R"(expected a list such as {"fail": ["link:A-B", "node:C", "srlg:7"]})");
  Impact impact = analyses.index(*snapshot)->examine(failures);
  return streamed_json(*snapshot, [snapshot, failures, impact = std::move(impact)](std::ostream& out) {
    write_impact_json(out, *snapshot->plan, failures, impact);
  });
}

}  // namespace

void add_failure_routes(Router& router, Insights& insights) {
  const auto analyses = std::make_shared<FailureInsights>(insights);
  router.add("GET", "/api/v1/failures", Role::reader,
             [analyses](const Request& request) { return list_failures(*analyses, request); });
  router.add("POST", "/api/v1/what-if", Role::reader,
             [analyses](const Request& request) { return what_if(*analyses, request); });
}

}  // namespace byway::api
