#include "solver/bypass/names.hpp"

#include <algorithm>
#include <bitset>
#include <unordered_map>
#include <unordered_set>

namespace byway::bypass {
namespace {

/// For both routers' names together. It leaves six digits for the number.
constexpr std::size_t kRouterCharacters = 20;

char to_lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

std::string folded(std::string text) {
  std::ranges::transform(text, text.begin(), to_lower);
  return text;
}

/// Letters and digits, with one '_' for whatever stands between them.
std::string plain_name(const std::string& name) {
  std::string plain;
  bool gap = false;
  for (const char c : name) {
    const bool keep = (c >= '0' && c <= '9') || (to_lower(c) >= 'a' && to_lower(c) <= 'z');
    if (keep && gap && !plain.empty()) plain += '_';
    if (keep) plain += c;
    gap = !keep;
  }
  return plain.empty() ? "node" : plain;
}

/// The name up to its number.
std::string stem_of(const Ted& ted, const Bypass& bypass) {
  std::string plr = plain_name(ted.node(ted.arc(bypass.protected_arc).tail).name);
  std::string merge_point = plain_name(ted.node(ted.arc(bypass.route.back()).head).name);
  plr = plr.substr(0, kRouterCharacters - std::min(merge_point.size(), kRouterCharacters / 2));
  return "BP-" + plr + "-" + merge_point.substr(0, kRouterCharacters - plr.size()) + "-";
}

/// A few new tunnels can clash with few of the many existing names; this passes over the others unread.
class StemFilter {
 public:
  void add(std::string_view stem) { seen_.set(slot(stem)); }
  bool may_hold_stem_of(std::string_view name) const {
    return seen_[slot(name.substr(0, name.rfind('-') + 1))];
  }

 private:
  static constexpr std::size_t kSlots = 8191;

  static std::size_t slot(std::string_view stem) {
    std::size_t hash = 0;
    for (const char c : stem) hash = hash * 33 + static_cast<unsigned char>(to_lower(c));
    return hash % kSlots;
  }

  std::bitset<kSlots> seen_;
};

}  // namespace

void name_tunnels(const Ted& ted, std::span<Bypass* const> unnamed, std::span<const Bypass> existing) {
  if (unnamed.empty()) return;
  StemFilter filter;
  for (Bypass* bypass : unnamed) {
    bypass->name = stem_of(ted, *bypass);
    filter.add(bypass->name);
  }
  std::unordered_set<std::string> taken;
  for (const Bypass& bypass : existing) {
    if (filter.may_hold_stem_of(bypass.name)) taken.insert(folded(bypass.name));
  }
  std::unordered_map<std::string, std::uint32_t> last_numbers;
  std::uint32_t last_id = existing.empty() ? 0 : index_of(existing.back().id);
  for (Bypass* bypass : unnamed) {
    const std::string stem = folded(bypass->name);
    std::uint32_t& number = last_numbers[stem];
    do {
      ++number;
    } while (taken.contains(stem + std::to_string(number)));
    bypass->name += std::to_string(number);
    bypass->id = BypassId{++last_id};
  }
}

}  // namespace byway::bypass
