#pragma once

// Tells what a commit changed, for the history and the event stream.

#include "base/json_writer.hpp"
#include "server/network_match.hpp"
#include "server/snapshot.hpp"

namespace byway {

/// Why there is a new plan, beside the changes in its history.
struct PlanCauses {
  bool new_settings = false;
  bool reoptimised = false;
};

/// The most links, nodes or LSPs that one version names one by one.
inline constexpr std::size_t kMostNamed = 50;

inline constexpr std::size_t kLongestSummary = 2000;
/// Summaries quote what clients and routers send. This cuts one to kLongestSummary bytes, between letters.
void shorten_summary(HistoryEntry& entry);

/// Adds to a new version's history: entries for the nodes, links and LSPs that changed, then one of kind
/// "plan" with the totals and the causes.
void narrate(Commit& commit, const NetworkMatch& match, PlanCauses why);

JsonObject history_json(const HistoryEntry& entry);

}  // namespace byway
