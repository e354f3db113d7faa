#pragma once

// Takes what a previous plan holds into a new version of the network.

#include "solver/lsp_draft.hpp"

namespace byway {

/// Finds the arcs of one Ted in another: the link of the same name, between nodes of the same names.
class ArcTranslator {
 public:
  ArcTranslator(const Ted& from, const Ted& to);

  /// Every old arc has the same identifier in the new Ted.
  bool is_identity() const { return is_identity_; }
  /// The arc may be down.
  std::optional<ArcId> operator()(ArcId arc) const { return is_identity_ ? arc : arcs_[arc]; }
  /// Nothing if any arc is gone.
  std::optional<Route> operator()(const Route& route) const;

 private:
  IdVector<ArcId, std::optional<ArcId>> arcs_;
  bool is_identity_ = true;
};

/// How a network differs from the one before, as far as backups care.
struct NetworkChange {
  NetworkChange(const Ted& before, const Ted& after, const ArcTranslator& translate);

  /// Arcs that are new or down, or whose metric, admin groups, SRLGs, LAN or draining differ.
  /// Empty if the Ted is the same.
  IdVector<ArcId, bool> altered;
  /// Something other than a loss happened, so a better level may be within reach.
  bool opens_routes = false;
  bool alters_delays = false;
};

/// A draft for each request: what the previous plan had for it where that can be carried over, else blank.
std::vector<LspDraft> carry_over(std::span<const LspRef> requests, const PlanOptions& options,
                                 const Plan& previous, const ArcTranslator& translate);

}  // namespace byway
