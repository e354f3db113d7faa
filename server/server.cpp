#include "server/server.hpp"

#include <fmt/core.h>

#include <utility>

#include "server/log.hpp"
#include "server/narration.hpp"
#include "solver/option_table.hpp"
#include "topology/formats/traffic_file.hpp"

namespace byway {
namespace {

std::optional<double> setting_value(const SettingsTable& table, const OptionRow& row) {
  using enum OptionRow::Kind;
  if (row.kind == choice) return table.one_of(row.key, row.member.choices);
  if (row.kind == on_off) return table.flag(row.key);
  if (row.kind == whole)
    return table.integer(row.key, static_cast<std::int64_t>(row.least), static_cast<std::int64_t>(row.most));
  if (row.kind == number) return table.number(row.key, row.least, row.most);
  const auto text = table.number_or_text(row.key);
  try {
    return text ? std::optional(row.share_in(*text)) : std::nullopt;
  } catch (const InputError& error) {
    table.fail(row.key, error.what());
  }
}

PlanOptions planning_from(const SettingsTable& table) {
  PlanOptions options;
  Warnings warnings;
  for (const OptionRow& row : option_table()) {
    if (row.kind == OptionRow::Kind::files) {
      options.traffic = load_traffic(table.paths(row.key), nullptr, warnings);
    } else if (const auto value = setting_value(table, row)) {
      row.member.set(options, *value);
    }
  }
  for (const std::string& warning : warnings) logging::warning("{}", warning);
  return options;
}

/// Rates for no LSP do not stop the server, as those LSPs may be yet to come.
void warn_of_unmatched_traffic(const Plan& plan) {
  if (!plan.traffic || plan.lsps.empty()) return;
  std::vector<LspRef> requests;
  requests.reserve(plan.lsps.size());
  for (const LspPlanRef& lsp : plan.lsps) requests.push_back(lsp->request);
  Warnings warnings;
  match_traffic(*plan.traffic, requests, "traffic", warnings);
  for (const std::string& warning : warnings) logging::warning("{}", warning);
}

ControllerOptions controller_options_from(const Settings& settings) {
  ControllerOptions options;
  const SettingsTable store = settings.table("store");
  if (store.text("path") != ":memory:") options.database = store.path("path").value_or("");
  HistoryRetention& retention = options.retention;
  retention.entries = store.integer("history_entries", 1, 100'000'000).value_or(retention.entries);
  retention.age = store.duration("history_age").value_or(retention.age);

  const SettingsTable planning = settings.table("planning");
  options.planning = planning_from(planning);
  options.hold_time = planning.duration("hold_time").value_or(options.hold_time);
  options.reoptimise_on_timer = planning.flag("reoptimise").value_or(options.reoptimise_on_timer);
  return options;
}

void announce(const Commit& commit, Events& events) {
  for (const HistoryEntry& entry : commit.history) {
    events.publish("history", history_json(entry));
    logging::write(entry.kind == "lsp" ? logging::Level::debug : logging::Level::info, entry.summary);
  }
  if (commit.after->version == commit.before->version) return;
  std::vector<std::string> names;
  for (const LspChange& change : commit.lsps) {
    if (names.size() < kMostNamed) names.push_back(change.name());
  }
  events.publish("plan", {{"version", commit.after->version},
                          {"network_changed", commit.network_changed},
                          {"changed_lsps", commit.lsps.size()},
                          {"changed_bypasses", commit.bypasses.size()},
                          {"lsps", names}});
}

void plant(Draft& draft, Scenario scenario) {
  draft.note({"start", "",
              fmt::format("Began with {} nodes, {} links and {} LSPs", scenario.network.nodes.size(),
                          scenario.network.links.size(), scenario.lsps.size())});
  draft.set_network(std::move(scenario.network));
  for (const LspRef& lsp : scenario.lsps) draft.put_lsp(lsp);
}

}  // namespace

Server::Server(Settings settings)
    : settings_(std::move(settings)), controller_(controller_options_from(settings_), metrics_) {
  controller_.subscribe([this](const Commit& commit) { announce(commit, events_); });
}

Server::~Server() {
  stop();
}

void Server::start(const std::function<Scenario()>& seed) {
  controller_.start();
  const Version stored = controller_.snapshot()->version;
  if (stored > 0) logging::info("restored version {} from {}", stored, controller_.options().database);
  const SnapshotRef first = controller_.apply([&](Draft& draft) {
    if (seed && stored == 0) plant(draft, seed());
    for (const auto& extension : extensions_) extension->restore(draft);
  });
  warn_of_unmatched_traffic(*first->plan);
  for (const auto& extension : extensions_) extension->start();
}

void Server::stop() {
  if (std::exchange(stopped_, true)) return;
  for (const auto& extension : extensions_) extension->stop();
  controller_.stop();
}

}  // namespace byway
