// The BGP-LS feed, and the overlay on what it learns.

#include "api/routes/routes.hpp"
#include "api/views/resources.hpp"
#include "server/feed/feed.hpp"
#include "server/feed/overlay_keeper.hpp"
#include "server/server.hpp"

namespace byway::api {
namespace {

JsonObject bgp_peer_json(const BgpPeerStatus& peer, const bgp::Rib::PeerCounts& counts) {
  JsonObject value{{"address", peer.address}, {"asn", peer.asn},
                   {"state", peer.state},     {"sync", counts.phase},
                   {"routes", counts.live},   {"stale_routes", counts.stale},
                   {"updates", peer.updates}, {"discarded", peer.discarded}};
  if (peer.identifier) value.add({{"identifier", peer.identifier}, {"hold_time", peer.hold_seconds}});
  return value.unless("since_unix_ms", peer.since_unix_ms).unless("last_error", peer.last_error);
}

Response show_feed(const Feed& feed, const Snapshot& snapshot) {
  const FeedStatus status = feed.status();
  const auto learned = snapshot.parts.get<LearnedNetwork>();
  JsonArray peers;
  for (const auto& [peer, counts] : status.peers) peers.add(bgp_peer_json(peer, counts));
  const std::size_t unlearned_links = feed.enabled() ? snapshot.base->links.size() : 0;
  JsonObject value{{"enabled", feed.enabled()}, {"stale", status.stale}, {"peers", peers}};
  value.unless("listen", status.listen)
      .add({{"damped_links", learned ? learned->damped_links : std::vector<std::string>()},
            {"unconfirmed_links", learned ? learned->inherited_links : unlearned_links},
            {"warnings", first_warnings(status.warnings)}});
  return json_response(value);
}

enum class OverlayLayer : std::uint8_t { stored, file };
constexpr auto enum_names(OverlayLayer /*tag*/) {
  return names("stored", "file");
}

Response show_overlay(const OverlayKeeper& keeper, const Snapshot& snapshot, const Request& request) {
  const bool of_file = request.choice<OverlayLayer>("layer") == OverlayLayer::file;
  const std::string text = overlay_json(of_file ? keeper.from_file() : OverlayKeeper::stored(snapshot.parts));
  return versioned({200, "application/json", {}, text + "\n"}, snapshot);
}

SnapshotRef replace_overlay(Server& server, const Request& request, const Overlay& overlay,
                            const std::string& action) {
  return server.controller().apply([&](Draft& draft) {
    check_precondition(request, draft, draft.input_version());
    OverlayKeeper::store(draft, overlay);
    note_request(draft, request, action);
  });
}

Response put_overlay(Server& server, const OverlayKeeper& keeper, const Request& request) {
  Warnings warnings;
  const Overlay overlay = read_overlay(request.body, upload_name(request), warnings);
  const SnapshotRef snapshot = replace_overlay(server, request, overlay, "Put an overlay");
  std::ranges::copy(keeper.misfits(*snapshot), std::back_inserter(warnings));
  return versioned_json({{"version", snapshot->version},
                         {"nodes", overlay.nodes.size()},
                         {"links", overlay.links.size()},
                         {"warnings", first_warnings(std::move(warnings))}},
                        *snapshot);
}

}  // namespace

void add_feed_routes(Router& router, Server& server, Feed& feed, const OverlayKeeper& keeper) {
  router.add("GET", "/api/v1/feed", Role::reader,
             [&](const Request& /*request*/) { return show_feed(feed, *server.controller().snapshot()); });
  router.add("POST", "/api/v1/feed/sweep", Role::admin, [&](const Request& /*request*/) {
    if (!feed.enabled()) throw HttpError(409, "this server has no BGP-LS feed");
    return show_feed(feed, *feed.sweep());
  });
  router.add("GET", "/api/v1/overlay", Role::reader, [&](const Request& request) {
    return show_overlay(keeper, *server.controller().snapshot(), request);
  });
  router
      .add("PUT", "/api/v1/overlay", Role::admin,
           [&](const Request& request) { return put_overlay(server, keeper, request); })
      .takes_uploads = true;
  router.add("DELETE", "/api/v1/overlay", Role::admin, [&](const Request& request) {
    replace_overlay(server, request, {}, "Remove the overlay");
    return no_content();
  });
}

}  // namespace byway::api
