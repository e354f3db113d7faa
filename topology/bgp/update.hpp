#pragma once

// The BGP-LS content of an UPDATE (RFC 9552). Faults are graded as its section 8.2.2 says: a bad attribute or
// NLRI is discarded, and only what hides where the NLRIs are ends the session.

#include <variant>

#include "topology/bgp/message.hpp"
#include "topology/linkstate/adverts.hpp"

namespace byway::bgp {

using Advert = std::variant<RouterAdvert, HalfLink>;

struct Announcement {
  /// The NLRI's bytes, which identify the route.
  std::string nlri;
  Advert advert;
  /// False if the BGP-LS attribute was missing or bad, so that only the NLRI's own values are known.
  bool described = false;
};

/// Only nodes and links: prefixes, other NLRI types and other families are passed over.
struct Update {
  std::vector<Announcement> announced;
  std::vector<std::string> withdrawn;
  bool end_of_rib = false;
  /// What was discarded, and why.
  std::vector<std::string> faults;
};

/// Throws SessionError.
Update decode_update(ByteView body);

/// Adds the NLRIs in `nlris` to `update`, each with the TLVs of `attribute`. Throws DecodeError if their
/// lengths do not add up.
void decode_announcements(ByteView nlris, std::optional<ByteView> attribute, Update& update);

/// What a route holds beyond its fixed size. One attribute may serve a thousand NLRIs, so the size of the
/// UPDATEs is no bound on this.
std::size_t variable_bytes(const std::string& nlri, const Advert& advert);
/// What the limits on the number of routes allow each of them on average. Routers' have about 100.
inline constexpr std::size_t kMeanRouteBytes = 512;

void add_advert(LinkState& state, Advert advert);

}  // namespace byway::bgp
