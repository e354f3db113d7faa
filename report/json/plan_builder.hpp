#pragma once

// What PlanReader and read_plan_file() share: a Plan from the parts of its JSON, in any order.

#include <unordered_map>

#include "base/memory_budget.hpp"
#include "report/json/former_network.hpp"
#include "solver/plan.hpp"
#include "topology/formats/json_input.hpp"

namespace byway {

/// Everything throws InputError.
class PlanBuilder {
 public:
  PlanBuilder(TedRef ted, std::span<const LspRef> requests, std::string source,
              MemoryBudget budget = MemoryBudget());

  /// A document with any of a plan's members.
  void add_document(std::string_view text);
  void add_lsp(JsonFields fields);
  void add_bypass(JsonFields fields);
  /// Refuses a file in which no document so far had the list "lsps".
  void expect_lsps() const;
  Plan finish();

  const std::string& source() const { return source_; }

 private:
  struct NamedRoute {
    Route arcs;
    std::vector<std::string> nodes;
  };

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
  MemoryBudget budget_;
  std::unordered_map<std::string_view, LspRef> requests_;
  std::unordered_set<std::string> lsp_names_;
  std::unordered_map<std::string, BypassId> bypass_mentions_;
  std::vector<std::shared_ptr<LspPlan>> lsps_;
  bool has_lsps_ = false;
  Plan plan_;
};

}  // namespace byway
