#include "server/narration.hpp"

#include <fmt/chrono.h>

#include <algorithm>

#include "base/text.hpp"
#include "server/lsp_status.hpp"

namespace byway {
namespace {

constexpr std::size_t kMostCauses = 10;

/// Takes entries up to kMostNamed, and counts them all.
class Tally {
 public:
  explicit Tally(std::vector<HistoryEntry>& history) : history_(history) {}

  template <typename Tell>
  void add(const char* kind, const char* noun, const std::string& name, const Tell& tell) {
    if (++count_ > kMostNamed) return;
    history_.push_back({kind, name, fmt::format("{} {} {}", noun, name, tell())});
    shorten_summary(history_.back());
  }
  std::size_t count() const { return count_; }

 private:
  std::vector<HistoryEntry>& history_;
  std::size_t count_ = 0;
};

const char* draining_words(bool draining) {
  return draining ? "is draining" : "is no longer draining";
}

template <typename Element>
const char* element_change(const Element& before, const Element& after) {
  if (before.up != after.up) return after.up ? "came up" : "went down";
  return before.draining != after.draining ? draining_words(after.draining) : "has new attributes";
}

std::size_t narrate_network(Commit& commit, const NetworkMatch& match) {
  const Ted& before = commit.before->ted();
  const Ted& after = commit.after->ted();
  // The first network is one event, not one for each of its parts.
  if (!commit.network_changed || before.node_count() == 0) return 0;
  Tally tally(commit.history);
  const auto added = [] { return "was added"; };
  const auto removed = [] { return "was removed"; };
  for (const NodeId id : match.removed_nodes()) tally.add("node", "Node", before.node(id).name, removed);
  for (const NodeId id : after.nodes()) {
    const Node& node = after.node(id);
    const auto former = match.former(id);
    if (former && before.node(*former) == node) continue;
    tally.add("node", "Node", node.name,
              [&] { return former ? element_change(before.node(*former), node) : added(); });
  }
  for (const LinkId id : match.removed_links()) tally.add("link", "Link", before.link(id).name, removed);
  for (const LinkId id : after.links()) {
    const Link& link = after.link(id);
    const auto former = match.former(id);
    if (former && NetworkMatch::same(before.link(*former), link)) continue;
    tally.add("link", "Link", link.name,
              [&] { return former ? element_change(before.link(*former), link) : added(); });
  }
  const std::vector<Srlg>& draining = after.network().draining_srlgs;
  std::vector<Srlg> flipped;
  std::ranges::set_symmetric_difference(before.network().draining_srlgs, draining,
                                        std::back_inserter(flipped));
  for (const Srlg srlg : flipped) {
    tally.add("srlg", "SRLG", std::to_string(srlg),
              [&] { return draining_words(std::ranges::binary_search(draining, srlg)); });
  }
  return tally.count();
}

/// Gravest first.
enum class Fate : std::uint8_t {
  down,
  locally_repaired,
  restored,
  rerouted,
  backups_moved,
  removed,
  added,
  updated
};
constexpr auto enum_names(Fate /*tag*/) {
  return names("down", "locally_repaired", "restored", "rerouted", "backups_moved", "removed", "added",
               "updated");
}
constexpr auto kFateWords = names("down", "locally repaired", "restored", "rerouted", "with backups moved",
                                  "removed", "added", "updated");

Fate fate_of(const LspChange& change, const Commit& commit, const NetworkMatch& match) {
  if (!change.after) return Fate::removed;
  if (!change.before) return Fate::added;
  if (const LspState state = state_of(*commit.after, *change.after);
      state != state_of(*commit.before, *change.before)) {
    if (state == LspState::up) return Fate::restored;
    return state == LspState::down ? Fate::down : Fate::locally_repaired;
  }
  if (!change.moved) return Fate::updated;
  return match.same(change.before->path, change.after->path) ? Fate::backups_moved : Fate::rerouted;
}

std::string moved_backups(const LspChange& change, const Ted& ted, const NetworkMatch& match) {
  const auto& before = change.before->backups;
  const auto& after = change.after->backups;
  std::string plrs;
  for (std::size_t hop = 0; hop < after.size(); ++hop) {
    if (hop < before.size() && match.same(before[hop].route, after[hop].route)) continue;
    plrs += (plrs.empty() ? "" : ", ") + ted.node(ted.arc(change.after->path[hop]).tail).name;
  }
  return plrs.empty() ? "has no backups now" : "has other backups at " + plrs;
}

std::string tell_fate(Fate fate, const LspChange& change, const Ted& ted, const NetworkMatch& match) {
  switch (fate) {
    case Fate::down: return "is down: " + change.after->reason;
    case Fate::locally_repaired: return "is locally repaired: " + change.after->reason;
    case Fate::restored: return "has a route again";
    case Fate::rerouted: return "was rerouted";
    case Fate::backups_moved: return moved_backups(change, ted, match);
    case Fate::removed: return "was removed";
    case Fate::added:
      return change.after->path.empty() ? "was added, with no route: " + change.after->reason : "was added";
    case Fate::updated: break;
  }
  return "was updated, and keeps its routes";
}

std::string count_of(std::size_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

/// As in RFC 3339: "2026-01-31T12:00:00.000Z".
std::string timestamp(std::int64_t unix_ms) {
  return fmt::format("{:%FT%T}.{:03}Z", fmt::gmtime(std::time_t{unix_ms / 1000}), unix_ms % 1000);
}

}  // namespace

void shorten_summary(HistoryEntry& entry) {
  constexpr std::string_view kEllipsis = "...";
  std::string& text = entry.summary;
  if (text.size() > kLongestSummary)
    text = std::string(cut_to(text, kLongestSummary - kEllipsis.size())).append(kEllipsis);
}

void narrate(Commit& commit, const NetworkMatch& match, PlanCauses why) {
  const Snapshot& after = *commit.after;
  const std::size_t elements = narrate_network(commit, match);

  std::vector<std::string> causes;
  if (why.new_settings) causes.emplace_back("The planning settings changed");
  if (why.reoptimised) causes.emplace_back("Reoptimisation");
  for (const HistoryEntry& entry : commit.history) {
    if (causes.size() < kMostCauses) causes.push_back(entry.summary);
  }

  std::array<std::vector<const LspChange*>, kFateWords.size()> by_fate;
  for (const LspChange& change : commit.lsps) {
    by_fate.at(static_cast<std::size_t>(fate_of(change, commit, match))).push_back(&change);
  }
  Tally tally(commit.history);
  JsonObject counts;
  std::string summary;
  const auto mention = [&](const std::string& part) { summary += (summary.empty() ? "" : ", ") + part; };
  if (commit.network_changed)
    mention(elements ? count_of(elements, "network change", "network changes") : "a new network");
  for (std::size_t i = 0; i < by_fate.size(); ++i) {
    const auto fate = static_cast<Fate>(i);
    counts.add(name_of(fate), by_fate[i].size());
    if (!by_fate[i].empty())
      mention(fmt::format("{} {}", count_of(by_fate[i].size(), "LSP", "LSPs"), kFateWords[i]));
    for (const LspChange* change : by_fate[i]) {
      tally.add("lsp", "LSP", change->name(), [&] { return tell_fate(fate, *change, after.ted(), match); });
    }
  }
  if (!commit.bypasses.empty())
    mention(count_of(commit.bypasses.size(), "bypass changed", "bypasses changed"));

  const JsonObject details{{"causes", causes},
                           {"network_changed", commit.network_changed},
                           {"lsps", counts},
                           {"bypasses", commit.bypasses.size()},
                           {"solve_seconds", after.plan->solve_seconds}};
  commit.history.push_back(
      {"plan", "", fmt::format("Version {}: {}", after.version, summary.empty() ? "no route moved" : summary),
       details.text()});
}

JsonObject history_json(const HistoryEntry& entry) {
  return {{"id", entry.id},
          {"version", entry.version},
          {"time", timestamp(entry.unix_ms)},
          {"kind", entry.kind},
          {"subject", entry.subject},
          {"summary", entry.summary},
          {"details", RawJson{entry.details.empty() ? std::string_view("{}") : entry.details}}};
}

}  // namespace byway
