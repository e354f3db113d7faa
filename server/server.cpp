#include "server/server.hpp"

#include <fmt/core.h>

#include <utility>

#include "server/log.hpp"
#include "server/narration.hpp"
#include "solver/option_table.hpp"

namespace byway {
namespace {

std::optional<double> setting_value(const SettingsTable& table, const OptionRow& row) {
  if (row.kind == OptionRow::Kind::choice) return table.one_of(row.key, row.member.choices);
  if (row.kind == OptionRow::Kind::whole)
    return table.integer(row.key, static_cast<std::int64_t>(row.least), static_cast<std::int64_t>(row.most));
  return table.number(row.key, row.least, row.most);
}

PlanOptions planning_from(const SettingsTable& table) {
  PlanOptions options;
  for (const OptionRow& row : option_table()) {
    if (const auto value = setting_value(table, row)) row.member.set(options, *value);
  }
  return options;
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
  controller_.apply([&](Draft& draft) {
    if (seed && stored == 0) plant(draft, seed());
    for (const auto& extension : extensions_) extension->restore(draft);
  });
  for (const auto& extension : extensions_) extension->start();
}

void Server::stop() {
  if (std::exchange(stopped_, true)) return;
  for (const auto& extension : extensions_) extension->stop();
  controller_.stop();
}

}  // namespace byway
