#include "server/feed/overlay_keeper.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "server/feed/feed_settings.hpp"
#include "server/log.hpp"
#include "server/server.hpp"

namespace byway {
namespace {

constexpr const char* kOverlayTable = "overlay";

struct StoredOverlay {
  Overlay overlay;
};

template <typename Value>
void keep_change(std::optional<Value>& kept, const Value& before, const Value& after) {
  if (before != after) kept = after;
}

void keep_changes(DirectionOverlay& kept, const LinkDirection& before, const LinkDirection& after) {
  keep_change(kept.metric, before.metric, after.metric);
  if (before.igp_metric != after.igp_metric) kept.igp_metric = after.igp_metric;
  keep_change(kept.bandwidth, before.bandwidth, after.bandwidth);
  keep_change(kept.reserved, before.reserved, after.reserved);
  keep_change(kept.admin_groups, before.admin_groups, after.admin_groups);
  if (before.capacity != after.capacity) kept.capacity = after.capacity;
  keep_change(kept.members, before.members, after.members);
  if (before.delay != after.delay) kept.delay = after.delay;
}

/// Takes the last entry for the same node or link out of the list, or else gives `blank`. An edit goes to the
/// end, where it wins.
template <typename Entry, typename Same>
Entry take_entry(std::vector<Entry>& entries, const Entry& blank, const Same& same) {
  const auto found = std::find_if(entries.rbegin(), entries.rend(), same);
  if (found == entries.rend()) return blank;
  Entry entry = std::move(*found);
  entries.erase(std::prev(found.base()));
  return entry;
}

[[noreturn]] void refuse_edit(const std::string& name, const std::string& what) {
  throw InputError(in_quotes(name),
                   what + " come from the routers through BGP-LS, and cannot be changed here");
}

}  // namespace

OverlayKeeper::OverlayKeeper(Server& server)
    : server_(server), fed_(FeedSettings(server.settings()).enabled()) {
  const auto path = server.settings().table("network").path("overlay");
  if (!path) return;
  Warnings warnings;
  file_ = read_overlay(read_file(*path), *path, warnings);
  for (const std::string& warning : warnings) logging::warning("{}", warning);
}

Overlay OverlayKeeper::stored(const Parts& parts) {
  const auto part = parts.get<StoredOverlay>();
  return part ? part->overlay : Overlay();
}

void OverlayKeeper::store(Draft& draft, Overlay overlay) {
  if (overlay == stored(draft.parts())) return;
  draft.put_record(kOverlayTable, "", overlay_json(overlay));
  draft.parts().set(StoredOverlay{std::move(overlay)});
  draft.reshape_network();
}

void OverlayKeeper::restore(Draft& draft) {
  server_.controller().read_records(kOverlayTable, [&](std::string_view /*key*/, std::string_view text) {
    Warnings from_a_later_release;
    draft.parts().set(
        StoredOverlay{read_overlay(std::string(text), "the stored overlay", from_a_later_release)});
  });
  draft.reshape_network();
  if (draft.network().nodes.empty()) return;
  Network network = draft.network();
  Warnings warnings;
  lay(draft.parts(), network, warnings);
  for (const std::string& warning : warnings) logging::warning("{}", warning);
}

void OverlayKeeper::lay(const Parts& parts, Network& network, Warnings& warnings) const {
  Overlay both = file_;
  const Overlay top = stored(parts);
  both.nodes.insert(both.nodes.end(), top.nodes.begin(), top.nodes.end());
  both.links.insert(both.links.end(), top.links.begin(), top.links.end());
  both.draining_srlgs.insert(both.draining_srlgs.end(), top.draining_srlgs.begin(), top.draining_srlgs.end());
  apply_overlay(both, network, warnings);
}

void OverlayKeeper::shape_network(const Draft& draft, Network& network) const {
  Warnings shown_on_request;
  lay(draft.parts(), network, shown_on_request);
}

Network OverlayKeeper::shaped(const Draft& draft) const {
  Network network = draft.network();
  shape_network(draft, network);
  return network;
}

Warnings OverlayKeeper::misfits(const Snapshot& snapshot) const {
  Network network = *snapshot.base;
  Warnings warnings;
  lay(snapshot.parts, network, warnings);
  return warnings;
}

void OverlayKeeper::link_edited(Draft& draft, const Link& before, const Link& after) {
  const auto identity = [](const Link& link) {
    return std::tie(link.from.address, link.to.address, link.from.id, link.to.id, link.area, link.lan,
                    link.one_way);
  };
  if (fed_ && identity(before) != identity(after))
    refuse_edit(after.name, "a link's addresses, area, LAN and directions");
  // A delay that is edited no longer counts as advertised.
  if (fed_ && (before.forward.delay_advertised != after.forward.delay_advertised ||
               before.reverse.delay_advertised != after.reverse.delay_advertised))
    refuse_edit(after.name, "advertised delays");
  // What the link would be without a new entry.
  const Network network = fed_ ? Network() : shaped(draft);
  const Link& otherwise = fed_ ? before : *std::ranges::find(network.links, after.name, &Link::name);

  // An address outlives the renaming of a router.
  LinkOverlay blank;
  if (fed_ && after.lan.empty() && after.from.address) {
    blank.address = after.from.address;
  } else {
    blank.name = after.name;
  }
  Overlay overlay = stored(draft.parts());
  LinkOverlay entry = take_entry(overlay.links, blank, [&](const LinkOverlay& other) {
    return std::tie(other.name, other.from, other.to, other.address) ==
           std::tie(blank.name, blank.from, blank.to, blank.address);
  });
  if (otherwise.srlgs != after.srlgs) {
    entry.replace_srlgs = entry.replace_srlgs || !std::ranges::includes(after.srlgs, otherwise.srlgs);
    if (entry.replace_srlgs) entry.srlgs.clear();
    std::ranges::set_difference(after.srlgs, entry.replace_srlgs ? std::vector<Srlg>() : otherwise.srlgs,
                                std::back_inserter(entry.srlgs));
  }
  keep_change(entry.from_interface, otherwise.from.interface, after.from.interface);
  keep_change(entry.to_interface, otherwise.to.interface, after.to.interface);
  keep_change(entry.up, otherwise.up, after.up);
  keep_change(entry.draining, otherwise.draining, after.draining);
  keep_changes(entry.forward, otherwise.forward, after.forward);
  keep_changes(entry.reverse, otherwise.reverse, after.reverse);
  if (entry != blank) overlay.links.push_back(std::move(entry));
  store(draft, std::move(overlay));
}

void OverlayKeeper::node_edited(Draft& draft, const Node& before, const Node& after) {
  if (fed_ && before.router_id != after.router_id) refuse_edit(after.name, "router IDs");
  const Network network = fed_ ? Network() : shaped(draft);
  const Node& otherwise = fed_ ? before : *std::ranges::find(network.nodes, after.name, &Node::name);

  const NodeOverlay blank{fed_ && !after.router_id_made_up ? after.router_id.to_string() : after.name};
  Overlay overlay = stored(draft.parts());
  NodeOverlay entry =
      take_entry(overlay.nodes, blank, [&](const NodeOverlay& other) { return other.node == blank.node; });
  if (otherwise.position != after.position) entry.position = after.position;
  keep_change(entry.vendor, otherwise.vendor, after.vendor);
  keep_change(entry.up, otherwise.up, after.up);
  keep_change(entry.draining, otherwise.draining, after.draining);
  if (entry != blank) overlay.nodes.push_back(std::move(entry));
  store(draft, std::move(overlay));
}

/// The feed leaves the base network's draining SRLGs alone, so only a layer can hide this edit.
void OverlayKeeper::srlg_edited(Draft& draft, Srlg srlg, bool draining) {
  if (draining) return;
  if (std::ranges::binary_search(file_.draining_srlgs, srlg)) {
    throw InputError(fmt::format("SRLG {}", srlg),
                     "the overlay's file drains it; change that file and restart");
  }
  Overlay overlay = stored(draft.parts());
  std::erase(overlay.draining_srlgs, srlg);
  store(draft, std::move(overlay));
}

}  // namespace byway
