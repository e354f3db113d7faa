#pragma once

// What an operator may demand of a plan. LSPs that ask for no protection are not held to it.

#include "solver/analysis/failures.hpp"

namespace byway {

enum class Requirement : std::uint8_t {
  /// Every LSP has a route, and no link's failure loses one.
  link,
  /// Nor does a node's, but for those that begin or end there.
  node,
  /// As `link`, and no SRLG's failure loses one.
  srlg,
  /// Every backup is guaranteed, and no failure overloads a link.
  bandwidth,
};
constexpr auto enum_names(Requirement /*tag*/) {
  return names("link", "node", "srlg", "bandwidth");
}

/// Each way in which it is not met, with an example. With `all_links`, as for a plan that protects them all,
/// every link must have its bypasses whether or not an LSP uses it.
std::vector<std::string> breaches_of(Requirement requirement, const Plan& plan,
                                     std::span<const FailureOutcome> outcomes, bool all_links);

}  // namespace byway
