#pragma once

// Advice for a mistyped name.

#include <optional>
#include <ranges>
#include <string>
#include <string_view>

namespace byway {

/// Finds the candidate that a word is most likely a slip for.
class NearMatch {
 public:
  explicit NearMatch(std::string_view word);
  void consider(std::string_view candidate);
  /// `; did you mean "x"?`, or nothing if no candidate was near.
  std::string advice() const;
  const std::optional<std::string>& best() const { return best_; }

 private:
  std::string word_;
  std::optional<std::string> best_;
  std::size_t bound_;
};

/// NearMatch's advice over a range of names, or of things that have a `name`.
template <std::ranges::range Candidates>
std::string did_you_mean(std::string_view word, const Candidates& candidates) {
  NearMatch match(word);
  for (const auto& candidate : candidates) {
    if constexpr (requires { candidate.name; }) {
      match.consider(candidate.name);
    } else {
      match.consider(candidate);
    }
  }
  return match.advice();
}

}  // namespace byway
