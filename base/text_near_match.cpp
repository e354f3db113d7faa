// "Did you mean": the name that a word is a slip for.

#include <algorithm>
#include <numeric>

#include "base/text.hpp"

namespace byway {
namespace {

/// Insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view first, std::string_view second) {
  std::vector<std::size_t> older(second.size() + 1);
  std::vector<std::size_t> old = older;
  std::vector<std::size_t> row = older;
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= first.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= second.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (first[i - 1] == second[j - 1] ? 0 : 1)});
      const bool swapped = i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1];
      if (swapped) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

/// The least distance that is too far: a slip changes about one letter in three at most.
std::size_t too_far_from(std::string_view word) {
  return (word.size() + 4) / 3;
}

}  // namespace

NearMatch::NearMatch(std::string_view word) : word_(lower_case(word)), bound_(too_far_from(word)) {}

void NearMatch::consider(std::string_view candidate) {
  constexpr std::size_t kLongest = 64;
  const std::size_t longer = std::max(candidate.size(), word_.size());
  if (longer > kLongest || longer - std::min(candidate.size(), word_.size()) >= bound_) return;
  const std::size_t distance = edit_distance(word_, lower_case(candidate));
  if (distance >= bound_) return;
  bound_ = distance;
  best_ = candidate;
}

std::string NearMatch::advice() const {
  return best_ ? "; did you mean " + in_quotes(*best_) + "?" : "";
}

}  // namespace byway
