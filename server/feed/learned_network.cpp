#include "server/feed/learned_network.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "server/narration.hpp"

namespace byway {
namespace {

bool has_reservations(const Link& link) {
  return link.forward.reserved > 0 || link.reverse.reserved > 0;
}

/// Under each arc's pool, in the committed plan.
IdVector<ArcId, KnownLoad> known_loads(const Snapshot& snapshot) {
  const Ted& ted = snapshot.ted();
  IdVector<ArcId, KnownLoad> loads(ted.arc_count());
  snapshot.lsps.for_each([&](const std::string& /*name*/, const LspEntry& entry) {
    if (entry.owner.empty() && !entry.request->path.pinned()) return;
    for (const ArcId arc : entry.plan->path) loads[ted.arc(arc).pool].certain += entry.request->bandwidth;
  });
  for (std::size_t i = 0; i < snapshot.plan->reserved.size(); ++i) {
    loads[id_at<ArcId>(i)].planned = snapshot.plan->reserved[id_at<ArcId>(i)];
  }
  return loads;
}

/// `before` is sorted.
void note_damping(Draft& draft, const std::vector<std::string>& before, const std::vector<std::string>& now) {
  std::size_t count = 0;
  for (const std::string& name : now) {
    if (std::ranges::binary_search(before, name) || ++count > kMostNamed) continue;
    draft.note({"feed", name, "Link " + name + " flaps, so it is held down for a while"});
  }
  if (count > kMostNamed)
    draft.note({"feed", "", fmt::format("In all, {} links were just held down for flapping", count)});
}

void rename_in_lsps(Draft& draft, const Follower::Result& result) {
  const SharedMap<LspEntry> lsps = draft.lsps();
  lsps.for_each([&](const std::string& /*name*/, const LspEntry& entry) {
    LspRequest renamed = with_new_names(*entry.request, result);
    if (renamed != *entry.request)
      draft.put_lsp(std::make_shared<const LspRequest>(std::move(renamed)), entry.owner);
  });
  const auto& [before, after] = *result.nodes.begin();
  draft.note({"feed", after,
              fmt::format("Routers advertise new names for {}, such as {} for {}",
                          counted(result.nodes.size(), "node"), after, before)});
}

}  // namespace

void follow_routers(Draft& draft, const FeedNews& news, const FollowTimes& times, Follower::Time now) {
  const auto before = draft.parts().get<LearnedNetwork>();
  if (!before && !news.advertised) return;
  LearnedNetwork learned = before ? *before : LearnedNetwork{nullptr, Follower(times)};
  if (news.advertised) {
    learned.advertised = news.advertised;
    learned.advertises_reservations = std::ranges::any_of(news.advertised->network.links, has_reservations);
  }

  const Ted& ted = draft.committed().ted();
  const IdVector<ArcId, KnownLoad> loads = learned.advertises_reservations
                                               ? known_loads(draft.committed())
                                               : IdVector<ArcId, KnownLoad>(ted.arc_count());
  const auto load = [&](const Link& link, bool forward) {
    const auto id = ted.find_link(link.name);
    return id ? loads[ted.arc(forward ? forward_arc(*id) : opposite(forward_arc(*id))).pool] : KnownLoad();
  };
  const bool few = learned.inherited_links <= learned.advertised->network.links.size();
  const bool drop = news.inherited == FeedNews::Inherited::drop ||
                    (news.inherited == FeedNews::Inherited::drop_if_few && before && few);
  Follower::Result result =
      learned.follower.follow({draft.network(), *learned.advertised, now, news.swept, drop, load});

  note_damping(draft, learned.damped_links, result.damped);
  if (!result.nodes.empty()) rename_in_lsps(draft, result);
  learned.damped_links = std::move(result.damped);
  std::ranges::sort(learned.damped_links);
  learned.inherited_links = result.inherited_links;
  learned.next_look = result.next;
  draft.set_network(std::move(result.network));
  draft.parts().set(std::move(learned));
}

}  // namespace byway
