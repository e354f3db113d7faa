#include "signaling/rsvp/brro.hpp"

#include <algorithm>
#include <functional>

namespace byway::rsvp {
namespace {

BrroEntry read_brro_entry(ByteReader& in) {
  FramedSubobject framed = read_subobject(in, "BRRO subobject");
  if (!is_address_subobject(framed.type)) return {.unknown = UnknownSubobject::read(framed)};
  BrroEntry entry{framed.body.address(framed.type == kIpv6Subobject)};
  read_prefix_length(framed.body, entry.plr);
  entry.flags = framed.body.u8();
  entry.route = read_hops(framed.body, RouteKind::rro);
  return entry;
}

}  // namespace

std::size_t BrroEntry::size() const {
  return unknown ? unknown->size() : 4 + plr.bytes().size() + wire_size(route);
}

std::size_t Brro::size() const {
  std::size_t total = kObjectHeaderSize;
  for (const BrroEntry& entry : entries) total += entry.size();
  return total;
}

void fit_brro_entry(BrroEntry& entry, std::size_t up_to_merge_point, std::size_t max_size) {
  const auto fits = [&] { return entry.size() <= std::min(max_size, kMaxSubobjectSize); };
  if (fits()) return;
  const auto backup = std::span(entry.route).first(std::min(up_to_merge_point, entry.route.size()));
  const std::size_t kept = backup.size() - std::ranges::count_if(backup, &Subobject::is_label);
  std::erase_if(entry.route, std::mem_fn(&Subobject::is_label));
  if (!fits()) entry.route.resize(kept);
  if (!fits()) entry.route.clear();
}

void write_brro_body(ByteWriter& out, const Brro& brro) {
  for (const BrroEntry& entry : brro.entries) {
    if (entry.unknown) {
      entry.unknown->write(out);
      continue;
    }
    write_subobject(out, subobject_type(entry.plr), [&] {
      out.address(entry.plr);
      out.u8(entry.plr.bits());
      out.u8(entry.flags);
      write_hops(out, entry.route);
    });
  }
}

Brro read_brro_body(ByteReader& in) {
  Brro brro;
  while (!in.empty()) brro.entries.push_back(read_brro_entry(in));
  return brro;
}

Bytes encode_brro(const Brro& brro, std::uint8_t class_num) {
  ByteWriter out;
  write_object(out, class_num, 1, [&] { write_brro_body(out, brro); });
  return out.finish();
}

Brro decode_brro(ByteView object) {
  ByteReader body = read_sole_object(object, "BRRO");
  return read_brro_body(body);
}

}  // namespace byway::rsvp
