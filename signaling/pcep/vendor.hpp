#pragma once

// RSVP inside PCEP: routes, errors, and the objects that ride in a VENDOR-INFORMATION object (RFC 7470).

#include "signaling/pcep/message.hpp"
#include "signaling/rsvp/objects.hpp"

namespace byway::pcep {

/// Set aside for documentation (RFC 5612).
inline constexpr std::uint32_t kExampleEnterprise = 32473;

struct VendorFormat {
  std::uint32_t enterprise = kExampleEnterprise;
  rsvp::CodePoints code_points;
};

struct RsvpObjects {
  std::optional<rsvp::SessionAttribute> attribute;
  std::optional<rsvp::FastReroute> fast_reroute;
  /// Marks a bypass tunnel.
  std::optional<rsvp::Detour> detour;
  /// The whole object, or nothing.
  Bytes bero;
  std::vector<rsvp::Brro> brros;
  bool operator==(const RsvpObjects&) const = default;
};

/// From the entry's objects of our enterprise; other RSVP objects are passed over. Throws DecodeError.
RsvpObjects read_rsvp_objects(const Entry& entry, const VendorFormat& format);
VendorInformation wrap_rsvp_objects(const RsvpObjects& objects, const VendorFormat& format);

/// Throws DecodeError.
rsvp::Hops decode_route(ByteView subobjects, rsvp::RouteKind kind);
Bytes encode_route(std::span<const rsvp::Subobject> hops);

Bytes encode_rsvp_error(const rsvp::ErrorSpec& error);
/// Of an ERROR_SPEC object, with the node that raised it.
std::string meaning_of_rsvp_error(ByteView object);

}  // namespace byway::pcep
