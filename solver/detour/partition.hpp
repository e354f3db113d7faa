#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "topology/network.hpp"

namespace byway {

/// What part of a plan costs above its share of the lower bound, and how it fares in the tie-break.
struct Score {
  Cost excess = 0;
  /// The sum of tie_break_length over the terminals' arcs.
  std::uint64_t length = 0;

  Score operator+(const Score& other) const { return {excess + other.excess, length + other.length}; }
  bool operator<(const Score& other) const {
    return excess != other.excess ? excess < other.excess : length < other.length;
  }
};

/// Picks, from finished trees, the best that together hold every terminal exactly once.
template <typename Set>
class Partition {
 public:
  void reset(std::size_t terminals) {
    count_ = terminals;
    if (trees_.size() <= count_) {
      trees_.resize(count_ + 1);
      covers_.resize(count_ + 1);
    }
    for (std::size_t t = 0; t <= count_; ++t) trees_[t].clear();
  }

  /// Trees must come best first.
  void add(const Set& group, Score score, std::uint32_t label) {
    auto& trees = trees_[group.first()];
    if (std::ranges::find(trees, group, &Tree::group) == trees.end()) trees.push_back({group, score, label});
  }

  /// The best total with less excess than `limit`; `labels` then names its trees.
  std::optional<Score> solve(const Set& all, Cost limit, std::vector<std::uint32_t>& labels,
                             std::int64_t& work, std::int64_t max_work) {
    // Covers are grouped by their first missing terminal, whose tree is the one to add next.
    for (std::size_t t = 0; t <= count_; ++t) covers_[t].clear();
    covers_[0].push_back({all});
    for (std::size_t t = 0; t < count_; ++t) {
      for (std::size_t c = 0; c < covers_[t].size(); ++c) {
        if (work > max_work) return std::nullopt;
        work += static_cast<std::int64_t>(trees_[t].size());
        for (const Tree& tree : trees_[t]) {
          const Cover& cover = covers_[t][c];
          if (cover.score.excess + tree.score.excess >= limit) break;
          if (!tree.group.within(cover.missing)) continue;
          work += offer({cover.missing - tree.group, cover.score + tree.score, tree.label, t, c});
        }
      }
    }
    if (covers_[count_].empty()) return std::nullopt;
    labels.clear();
    for (const Cover* cover = covers_[count_].data(); cover->missing != all;
         cover = &covers_[cover->from_terminal][cover->from_cover]) {
      labels.push_back(cover->label);
    }
    return covers_[count_].front().score;
  }

 private:
  struct Tree {
    Set group;
    Score score;
    std::uint32_t label;
  };
  struct Cover {
    Set missing;
    Score score;
    std::uint32_t label = 0;
    std::size_t from_terminal = 0;
    std::size_t from_cover = 0;
  };

  /// Returns the work done.
  std::int64_t offer(const Cover& cover) {
    auto& rivals = covers_[std::min(cover.missing.first(), count_)];
    const auto same = std::ranges::find(rivals, cover.missing, &Cover::missing);
    const std::int64_t compared = same - rivals.begin();
    if (same == rivals.end()) {
      rivals.push_back(cover);
    } else if (cover.score < same->score) {
      *same = cover;
    }
    return compared;
  }

  std::size_t count_ = 0;
  /// By their first terminal.
  std::vector<std::vector<Tree>> trees_;
  std::vector<std::vector<Cover>> covers_;
};

}  // namespace byway
