#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "report/json/plan_json.hpp"
#include "server/controller.hpp"
#include "server/metrics.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::test {

class ScratchFolder {
 public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "byway-test-XXXXXX") {
    if (!mkdtemp(path_.data())) throw std::runtime_error("cannot make a scratch folder");
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  std::string file(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

/// A started controller on one solver thread, which reoptimises only when told to.
struct Running {
  explicit Running(std::string database = {}, const std::function<void(Controller&)>& prepare = {})
      : controller({std::move(database), {.threads = 1, .effort = 0.02}, std::chrono::hours(1), false},
                   metrics) {
    if (prepare) prepare(controller);
    controller.start();
  }
  Controller* operator->() { return &controller; }

  Metrics metrics;
  Controller controller;
};

inline Change put_scenario(const Scenario& scenario) {
  return [scenario](Draft& draft) {
    draft.set_network(scenario.network);
    for (const LspRef& lsp : scenario.lsps) draft.put_lsp(lsp);
  };
}

/// All that a restart must bring back, as text.
inline std::string state_text(const Snapshot& snapshot) {
  std::string text = std::to_string(snapshot.version) + " " + std::to_string(snapshot.input_version) +
                     (snapshot.improvable ? " improvable\n" : "\n") + network_file(*snapshot.base) +
                     network_file(snapshot.ted().network()) + plan_to_json(*snapshot.plan);
  for (const LspPlanRef& lsp : snapshot.plan->lsps) {
    const LspEntry& entry = *snapshot.lsps.find(lsp->request->name);
    text += lsp_json(*entry.request).text() + entry.owner + std::to_string(entry.revision);
    if (entry.plan != lsp) text += " has a stale plan";
    if (!entry.broken) continue;
    for (const auto& backup : entry.broken->backups) {
      for (const std::string& link : backup) text += " " + link;
    }
  }
  return text;
}

}  // namespace byway::test
