#pragma once

// A Plan from the parts of its JSON, in any order.

#include <unordered_map>

#include "base/memory_budget.hpp"
#include "report/json/former_network.hpp"
#include "signaling/export/record.hpp"
#include "solver/plan.hpp"
#include "topology/formats/json_input.hpp"

namespace byway {

/// Everything throws InputError.
class PlanBuilder {
 public:
  PlanBuilder(TedRef ted, std::span<const LspRef> requests, std::string source,
              RecordReader* record = nullptr, MemoryBudget budget = MemoryBudget());

  /// Takes the elements of the document's lists while it is parsed.
  JsonElementSink sink();
  /// With what is left of it.
  Plan finish(JsonFields document);

 private:
  struct NamedRoute {
    Route arcs;
    std::vector<std::string> nodes;
  };

  void add_lsp(JsonFields fields);
  void add_bypass(JsonFields fields);
  ArcId read_arc(const JsonFields& fields, const std::string& link, const std::string& from,
                 const std::string& to);
  NamedRoute read_route(JsonFields& owner, std::string_view key);
  LspRef request_for(JsonFields& fields, const std::string& name, const std::vector<std::string>& nodes);
  void read_backups(JsonFields& fields, const std::vector<std::string>& nodes, LspPlan& lsp);
  Backup read_backup(JsonFields& fields, const std::string& plr, Route detour);
  void add_spare(JsonFields fields);
  void attach_bypasses();

  TedRef ted_;
  FormerNetwork network_;
  std::string source_;
  RecordReader* record_;
  MemoryBudget budget_;
  std::unordered_map<std::string_view, LspRef> requests_;
  std::unordered_set<std::string> lsp_names_;
  std::unordered_map<std::string, BypassId> bypass_mentions_;
  std::vector<std::shared_ptr<LspPlan>> lsps_;
  Plan plan_;
};

}  // namespace byway
