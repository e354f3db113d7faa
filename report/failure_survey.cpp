// A survey for programs and spreadsheets.

#include <fmt/format.h>

#include <ostream>
#include <set>

#include "base/json_writer.hpp"
#include "report/failure_survey.hpp"
#include "report/json/failure_json.hpp"
#include "solver/analysis/summary.hpp"

namespace byway {
namespace {

JsonObject survey_totals_json(const SurveyTotals& totals) {
  JsonObject json{
      {"losing_lsps", totals.losing}, {"overloading", totals.overloading}, {"congesting", totals.congesting}};
  if (totals.fullest && totals.fullest->rate() != kUnlimited)
    json.add("max_utilisation", Rounded{totals.fullest->utilisation()});
  if (totals.worst_stretch) json.add("worst_stretch", Rounded{*totals.worst_stretch});
  return json.merge(worst_delay_json(totals.worst_added_delay));
}

/// RFC 4180. An apostrophe goes before whatever a spreadsheet could take for a formula, also after a
/// semicolon or a tab, at which some split a line in spite of the quotes.
std::string csv_text(std::string_view text) {
  std::string cell = "\"";
  bool at_start = true;
  for (const char letter : text) {
    if (at_start && std::string_view("=+-@").find(letter) != std::string_view::npos) cell += '\'';
    const bool is_control = static_cast<unsigned char>(letter) < ' ';
    cell += letter == '"' ? "\"\"" : std::string(1, is_control ? ' ' : letter);
    at_start = letter == ';' || (at_start && (letter == ' ' || letter == '"' || is_control));
  }
  return cell + '"';
}

template <typename Texts>
std::string csv_list(const Texts& texts) {
  return csv_text(fmt::format("{}", fmt::join(texts, " | ")));
}

std::string csv_totals(const Ted& ted, const FailureTotals& totals) {
  const auto& fullest = totals.fullest;
  return fmt::format(
      "{},{},{},{:.0f},{},{},{},{}", totals.repaired, totals.lost, totals.overloaded_links, totals.overload,
      fullest ? csv_text(ted.link(fullest->arc).name) : "", fullest ? std::to_string(fullest->load) : "",
      fullest && fullest->rate() != kUnlimited ? fmt::format("{:.4f}", fullest->utilisation()) : "",
      totals.worst_stretch ? fmt::format("{:.3f}", totals.worst_stretch->ratio) : "");
}

std::string csv_delay(const FailureTotals& totals) {
  const auto& delay = totals.worst_added_delay;
  return delay ? fmt::format("{:.3f},{}", delay->milliseconds, delay->estimated) : ",";
}

}  // namespace

void write_survey_json(std::ostream& out, const FailureSurvey& survey, std::size_t rows) {
  const auto [ours, local] = totals_of(survey);
  JsonObject summary{{"lsps", survey.plan.lsps.size()},
                     {"unrouted", summarise(survey.plan).unrouted},
                     {"failures", survey.outcomes.size()}};
  summary.merge(survey_totals_json(ours)).add("local", survey_totals_json(local));
  const auto row_json = [&](const FailureOutcome& outcome) {
    return outcome_to_json(survey.plan, outcome, &survey.local[&outcome - survey.outcomes.data()]);
  };
  JsonStream(out)
      .add({{"summary", summary}})
      .list("failures", std::span(survey.outcomes).first(rows), row_json)
      .close();
}

void write_survey_csv(std::ostream& out, const FailureSurvey& survey, std::size_t rows) {
  const Plan& plan = survey.plan;
  out << "kind,name";
  for (const char* prefix : {"", "local_"}) {
    for (const char* column : {"repaired", "lost", "overloaded_links", "overload", "fullest_link",
                               "fullest_load", "utilisation", "worst_stretch"}) {
      out << ',' << prefix << column;
    }
  }
  out << ",endpoint_lost,lost_lsps,reasons,repaired_lsps"
         ",worst_added_delay_ms,delay_estimated,local_worst_added_delay_ms,local_delay_estimated\r\n";
  for (std::size_t i = 0; i < rows && out; ++i) {
    const FailureOutcome& outcome = survey.outcomes[i];
    std::vector<std::string_view> lost_names;
    std::vector<std::string_view> repaired_names;
    std::set<std::string> reasons;
    for (const LostLsp& lost : outcome.lost) {
      if (lost.loss == Loss::endpoint) continue;
      lost_names.emplace_back(plan.lsps[lost.lsp]->request->name);
      reasons.insert(explain_loss(plan, lost));
    }
    repaired_names.reserve(outcome.repaired.size());
    for (const std::uint32_t lsp : outcome.repaired)
      repaired_names.emplace_back(plan.lsps[lsp]->request->name);
    out << fmt::format("{},{},{},{},{},{},{},{},{},{}\r\n", name_of(outcome.failure.kind),
                       csv_text(subject_name(*plan.ted, outcome.failure)),
                       csv_totals(*plan.ted, outcome.totals), csv_totals(*plan.ted, survey.local[i]),
                       outcome.totals.endpoint_lost, csv_list(lost_names), csv_list(reasons),
                       csv_list(repaired_names), csv_delay(outcome.totals), csv_delay(survey.local[i]));
  }
}

}  // namespace byway
