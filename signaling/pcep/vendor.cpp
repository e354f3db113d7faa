#include "signaling/pcep/vendor.hpp"

namespace byway::pcep {

RsvpObjects read_rsvp_objects(const Entry& entry, const VendorFormat& format) {
  RsvpObjects objects;
  for (const VendorInformation& vendor : entry.vendor) {
    if (vendor.enterprise != format.enterprise) continue;
    ByteReader reader(vendor.data, "VENDOR-INFORMATION");
    while (!reader.empty()) {
      const std::size_t start = reader.offset();
      const rsvp::Object object = rsvp::decode_object(reader, format.code_points);
      if (const auto* raw = object.as<rsvp::RawBody>(); raw != nullptr && !raw->fault.empty())
        reader.fail(raw->fault);
      if (const auto* attribute = object.as<rsvp::SessionAttribute>()) objects.attribute = *attribute;
      if (const auto* fast_reroute = object.as<rsvp::FastReroute>()) objects.fast_reroute = *fast_reroute;
      if (const auto* detour = object.as<rsvp::Detour>()) objects.detour = *detour;
      if (const auto* brro = object.as<rsvp::Brro>()) objects.brros.push_back(*brro);
      if (object.as<rsvp::Bero>() != nullptr) {
        const ByteView bytes = ByteView(vendor.data).subspan(start, reader.offset() - start);
        objects.bero.assign(bytes.begin(), bytes.end());
      }
    }
  }
  return objects;
}

VendorInformation wrap_rsvp_objects(const RsvpObjects& objects, const VendorFormat& format) {
  using namespace rsvp::object_class;
  ByteWriter out;
  if (objects.attribute) rsvp::encode_object(out, {kSessionAttribute, *objects.attribute});
  if (objects.fast_reroute) rsvp::encode_object(out, {kFastReroute, *objects.fast_reroute});
  if (objects.detour) rsvp::encode_object(out, {kDetour, *objects.detour});
  out.append(objects.bero);
  for (const rsvp::Brro& brro : objects.brros) out.append(rsvp::encode_brro(brro, format.code_points.brro));
  return {format.enterprise, out.finish()};
}

rsvp::Hops decode_route(ByteView subobjects, rsvp::RouteKind kind) {
  ByteReader reader(subobjects, kind == rsvp::RouteKind::ero ? "ERO" : "RRO");
  return rsvp::read_hops(reader, kind);
}

Bytes encode_route(std::span<const rsvp::Subobject> hops) {
  ByteWriter out;
  rsvp::write_hops(out, hops);
  return out.finish();
}

Bytes encode_rsvp_error(const rsvp::ErrorSpec& error) {
  ByteWriter out;
  rsvp::encode_object(out, {rsvp::object_class::kErrorSpec, error});
  return out.finish();
}

std::string meaning_of_rsvp_error(ByteView object) {
  constexpr std::size_t kShown = 32;
  const auto unread = [&] { return "RSVP error " + to_hex(object.first(std::min(object.size(), kShown))); };
  try {
    ByteReader reader(object, "RSVP-ERROR-SPEC");
    const rsvp::Object decoded = rsvp::decode_object(reader);
    const auto* error = decoded.as<rsvp::ErrorSpec>();
    return error == nullptr ? unread() : rsvp::error_meaning(*error) + " at " + error->node.to_string();
  } catch (const DecodeError&) {
    return unread();
  }
}

}  // namespace byway::pcep
