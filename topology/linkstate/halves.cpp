#include "topology/linkstate/halves.hpp"

#include <algorithm>
#include <tuple>

namespace byway {
namespace {

template <typename Value>
void fill_in(std::optional<Value>& value, const std::optional<Value>& other) {
  if (!value) value = other;
}

bool ids_agree(const InterfaceIds& first, const InterfaceIds& second) {
  return (first.ipv4 && first.ipv4 == second.ipv4) || (first.ipv6 && first.ipv6 == second.ipv6) ||
         (first.index && first.index == second.index);
}

bool ids_differ(const InterfaceIds& first, const InterfaceIds& second) {
  const auto differ = [](const auto& one, const auto& other) { return one && other && one != other; };
  return differ(first.ipv4, second.ipv4) || differ(first.ipv6, second.ipv6) ||
         differ(first.index, second.index);
}

bool is_sure_copy(const HalfLink& kept, const HalfLink& other) {
  return ids_agree(kept.local_ids, other.local_ids) && !ids_differ(kept.local_ids, other.local_ids);
}

bool may_be_copy(const HalfLink& kept, const HalfLink& other) {
  const bool other_family = other.local_ids.ipv6 && !other.local_ids.ipv4;
  return !ids_differ(kept.local_ids, other.local_ids) &&
         (other.local_ids.empty() || other_family || kept.topology != other.topology);
}

void absorb(HalfLink& kept, const HalfLink& copy) {
  complete_ids(kept.local_ids, copy.local_ids);
  complete_ids(kept.remote_ids, copy.remote_ids);
  for (const auto field : {&HalfLink::te_metric, &HalfLink::igp_metric, &HalfLink::admin_groups,
                           &HalfLink::average_delay, &HalfLink::min_delay}) {
    fill_in(kept.*field, copy.*field);
  }
  for (const auto field : {&HalfLink::max_bandwidth, &HalfLink::reservable, &HalfLink::unreserved}) {
    fill_in(kept.*field, copy.*field);
  }
  if (kept.name.empty()) kept.name = copy.name;
  kept.srlgs.insert(kept.srlgs.end(), copy.srlgs.begin(), copy.srlgs.end());
}

/// How surely two half-links are each other's way back; 0 if they are not.
unsigned kinship(const HalfLink& there, const HalfLink& back) {
  constexpr unsigned kNamedByTheOther = 100;
  constexpr unsigned kShortestCommonPrefix = 16;
  const auto& near = there.local_ids.ipv4;
  const auto& far = back.local_ids.ipv4;
  // Addresses decide before indexes, which some routers advertise wrongly for the far end.
  if ((near && near == back.remote_ids.ipv4) || (far && far == there.remote_ids.ipv4))
    return kNamedByTheOther + 1;
  if (ids_differ(there.local_ids, back.remote_ids) || ids_differ(there.remote_ids, back.local_ids)) return 0;
  if (ids_agree(there.local_ids, back.remote_ids) || ids_agree(there.remote_ids, back.local_ids))
    return kNamedByTheOther;
  if (!near || !far) return 1;
  const auto common = static_cast<unsigned>(std::countl_zero(near->v4_value() ^ far->v4_value()));
  return common >= kShortestCommonPrefix ? common : 0;
}

}  // namespace

void complete_ids(InterfaceIds& ids, const InterfaceIds& more) {
  fill_in(ids.ipv4, more.ipv4);
  fill_in(ids.ipv6, more.ipv6);
  fill_in(ids.index, more.index);
}

std::vector<HalfLink> fold_copies(std::vector<HalfLink> halves) {
  if (halves.size() < 2) return halves;
  // The first copy gives the values: the default topology's, with IPv4, of level 2 or the lowest area.
  const auto rank = [](const HalfLink& half) {
    return std::tuple(half.topology, !half.local_ids.ipv4, half.local_ids.empty(), half.area == "level-1",
                      std::string_view(half.area), half.local_ids, !half.te_metric, half.te_metric,
                      half.unreserved);
  };
  std::ranges::stable_sort(halves, {}, rank);
  std::vector<HalfLink> kept;
  for (HalfLink& half : halves) {
    auto original =
        std::ranges::find_if(kept, [&](const HalfLink& other) { return is_sure_copy(other, half); });
    if (original == kept.end()) {
      original = std::ranges::find_if(kept, [&](const HalfLink& other) { return may_be_copy(other, half); });
    }
    if (original == kept.end()) {
      kept.push_back(std::move(half));
    } else {
      absorb(*original, half);
    }
  }
  std::ranges::stable_sort(kept, {}, &HalfLink::local_ids);
  return kept;
}

std::vector<HalfPair> pair_directions(const std::vector<HalfLink>& there, const std::vector<HalfLink>& back) {
  struct Candidate {
    unsigned kinship;
    std::size_t there;
    std::size_t back;
  };
  std::vector<Candidate> candidates;
  std::vector<HalfPair> pairs;
  for (std::size_t i = 0; i < there.size(); ++i) {
    pairs.emplace_back(&there[i], nullptr);
    for (std::size_t j = 0; j < back.size(); ++j) {
      if (const unsigned score = kinship(there[i], back[j])) candidates.push_back({score, i, j});
    }
  }
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::kinship);
  std::vector<bool> taken(back.size());
  for (const Candidate& candidate : candidates) {
    if (pairs[candidate.there].second != nullptr || taken[candidate.back]) continue;
    pairs[candidate.there].second = &back[candidate.back];
    taken[candidate.back] = true;
  }
  for (std::size_t j = 0; j < back.size(); ++j) {
    if (!taken[j]) pairs.emplace_back(nullptr, &back[j]);
  }
  return pairs;
}

}  // namespace byway
