#include "solver/bypass/ruin.hpp"

#include <cmath>

#include "base/ranges.hpp"

namespace byway::bypass {
namespace {

// These and the annealer's constants were fitted together on a range of public topologies.
/// The odds that a move starts from a member grow with this power of its size.
constexpr double kSizeBias = 0.7;
constexpr std::size_t kMostLifted = 20;
constexpr double kShaveChance = 0.9;
/// Of lifting all members above the new level, not only as many as it takes.
constexpr double kClearChance = 0.3;
constexpr double kShunChance = 0.7;
constexpr double kRivalsChance = 0.5;
constexpr double kLargestFirstChance = 0.2;
constexpr double kOverloadChance = 0.5;
constexpr int kOverloadTries = 16;

}  // namespace

Ruin::Ruin(Region& region, std::size_t focus, Random& random)
    : region_(region), focus_(region.members().first(focus)), random_(random) {
  double total = 0;
  for (const Member& member : focus_) odds_.push_back(total += std::pow(member.size, kSizeBias));
  for (Member& member : region.members()) {
    for (const Region::Rows rows : member.rows) activated_[rows.load].push_back(&member);
  }
}

void Ruin::shuffle(std::vector<Member*>& members) {
  // std::shuffle differs between libraries.
  for (std::size_t left = members.size(); left > 1; --left) {
    std::swap(members[left - 1], members[random_.below(left)]);
  }
}

std::pair<Region::Member*, ArcId> Ruin::choose_start() {
  if (region_.score().overload > 0 && random_.chance(kOverloadChance)) {
    for (int tries = 0; tries < kOverloadTries; ++tries) {
      Member& member = any_of(focus_);
      const ArcId arc = any_of(member.route);
      if (region_.pool_of(arc).most.excess > 0) return {&member, arc};
    }
  }
  Member& member = focus_[std::ranges::lower_bound(odds_, random_.fraction() * odds_.back()) - odds_.begin()];
  return {&member, any_of(member.route)};
}

void Ruin::lift(Member& member) {
  if (holds(lifted_, &member)) return;
  lifted_.push_back(&member);
  region_.lift(member);
}

void Ruin::shave(ArcId arc, double depth) {
  const Region::Pool& pool = region_.pool_of(arc);
  const auto too_high = [&](const Member* user) {
    const Burden peak = region_.peak(*user, region_.pool_id(arc));
    return peak.spare > pool.most.spare - depth || peak.excess > std::max(0.0, pool.most.excess - depth);
  };
  candidates_.clear();
  std::ranges::copy_if(pool.users, std::back_inserter(candidates_), too_high);
  shuffle(candidates_);
  const bool clear = random_.chance(kClearChance);
  for (Member* user : candidates_) {
    if (lifted_.size() < kMostLifted && (clear || too_high(user))) lift(*user);
  }
}

void Ruin::lift_rivals(const Member& member, std::size_t count) {
  const std::vector<Member*>& rivals = activated_[any_of(member.rows).load];
  for (; count > 0; --count) lift(*any_of(rivals));
}

std::span<Region::Member* const> Ruin::next() {
  lifted_.clear();
  shunned_.reset();
  const auto [member, arc] = choose_start();
  if (random_.chance(kShaveChance)) {
    shave(arc, member->size * random_.fraction());
    if (random_.chance(kShunChance)) shunned_ = arc;
    if (!lifted_.empty() && random_.chance(kRivalsChance)) {
      const std::size_t count = 1 + random_.below(3);
      lift_rivals(*any_of(lifted_), count);
    }
  }
  if (lifted_.empty()) {
    lift(*member);
    lift_rivals(*member, random_.below(kMostLifted));
  }
  region_.settle();
  shuffle(lifted_);
  if (random_.chance(kLargestFirstChance)) std::ranges::sort(lifted_, std::greater{}, &Member::size);
  return lifted_;
}

}  // namespace byway::bypass
