#include "signaling/rsvp/bero.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace byway::rsvp {
namespace {

BeroEntry read_bero_entry(ByteReader& in, Dialect dialect) {
  FramedSubobject framed = read_subobject(in, "BERO subobject");
  if (!is_address_subobject(framed.type)) return {.unknown = UnknownSubobject::read(framed)};
  const bool v6 = framed.type == kIpv6Subobject;
  ByteReader& body = framed.body;
  BeroEntry entry;
  if (dialect == Dialect::draft00) {
    const IpAddress plr = entry.plrs.emplace_back(body.address(v6));
    if (const auto length = read_prefix_length(body, plr); length != plr.bits()) entry.prefix_length = length;
    body.skip(1);
  } else {
    const std::size_t length = body.u8();
    body.skip(1);
    if (length == 0 || length % (v6 ? 16 : 4) != 0) {
      body.fail(fmt::format("{} bytes are no list of PLR addresses (is it of draft -00?)", length));
    }
    ByteReader list = body.part(length, "BERO PLR list");
    while (!list.empty()) entry.plrs.push_back(list.address(v6));
  }
  entry.hops = read_hops(body, RouteKind::ero);
  return entry;
}

std::size_t plr_list_size(const BeroEntry& entry) {
  return entry.plrs.size() * entry.plrs.at(0).bytes().size();
}

void write_bero_entry(ByteWriter& out, const BeroEntry& entry, Dialect dialect) {
  const IpAddress& first = entry.plrs.at(0);
  write_subobject(out, subobject_type(first), [&] {
    if (dialect == Dialect::draft00) {
      out.address(first);
      out.u8(entry.prefix_length.value_or(first.bits()));
      out.u8(0);
    } else {
      out.u8(static_cast<std::uint8_t>(plr_list_size(entry)));
      out.u8(0);
      for (const IpAddress& plr : entry.plrs) out.address(plr);
    }
    write_hops(out, entry.hops);
  });
}

bool lists(const BeroEntry& entry, const PlrMatcher& is_plr) {
  return std::ranges::any_of(entry.plrs, [&](const IpAddress& plr) {
    return is_plr(plr, entry.prefix_length.value_or(plr.bits()));
  });
}

/// In -00 a PLR takes its first subobject that has hops, else its first.
std::optional<std::size_t> selected_entry(const std::vector<BeroEntry>& entries, const PlrMatcher& is_plr) {
  std::optional<std::size_t> first;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (!lists(entries[i], is_plr)) continue;
    if (!entries[i].hops.empty()) return i;
    if (!first) first = i;
  }
  return first;
}

}  // namespace

std::optional<Hops> Bero::route_for(const PlrMatcher& is_plr) const {
  if (dialect == Dialect::draft00) {
    const auto selected = selected_entry(entries, is_plr);
    return selected ? std::optional(entries[*selected].hops) : std::nullopt;
  }
  std::optional<Hops> route;
  for (const BeroEntry& entry : entries) {
    if (!lists(entry, is_plr)) continue;
    if (!route) route.emplace();
    route->insert(route->end(), entry.hops.begin(), entry.hops.end());
  }
  return route;
}

std::optional<Hops> Bero::route_for(const IpAddress& plr) const {
  return route_for([&](const IpAddress& prefix, unsigned length) { return plr.in_prefix(prefix, length); });
}

void Bero::trim(const PlrMatcher& is_plr) {
  if (dialect == Dialect::draft02) {
    for (BeroEntry& entry : entries) {
      std::erase_if(entry.plrs, [&](const IpAddress& plr) { return is_plr(plr, plr.bits()); });
    }
  } else if (const auto selected = selected_entry(entries, is_plr)) {
    for (BeroEntry& entry : std::span(entries).first(*selected + 1)) entry.plrs.clear();
  }
  std::erase_if(entries, [](const BeroEntry& entry) { return entry.plrs.empty() && !entry.unknown; });
}

std::size_t Bero::size() const {
  std::size_t total = kObjectHeaderSize;
  for (const BeroEntry& entry : entries) {
    total += entry.unknown ? entry.unknown->size() : 4 + plr_list_size(entry) + wire_size(entry.hops);
  }
  return total;
}

void write_bero_body(ByteWriter& out, const Bero& bero) {
  for (const BeroEntry& entry : bero.entries) {
    if (entry.unknown) {
      entry.unknown->write(out);
    } else {
      write_bero_entry(out, entry, bero.dialect);
    }
  }
}

Bero read_bero_body(ByteReader& in, Dialect dialect) {
  Bero bero{dialect};
  while (!in.empty()) bero.entries.push_back(read_bero_entry(in, dialect));
  return bero;
}

Bytes encode_bero(const Bero& bero, std::uint8_t class_num) {
  ByteWriter out;
  write_object(out, class_num, 1, [&] { write_bero_body(out, bero); });
  return out.finish();
}

Bero decode_bero(ByteView object, Dialect dialect) {
  ByteReader body = read_sole_object(object, "BERO");
  return read_bero_body(body, dialect);
}

std::vector<PlrRoute> plr_routes(const Bero& bero) {
  std::vector<PlrRoute> routes;
  std::map<IpAddress, std::size_t> positions;
  for (const BeroEntry& entry : bero.entries) {
    for (const IpAddress& plr : entry.plrs) {
      const auto [position, fresh] = positions.try_emplace(plr, routes.size());
      if (fresh) routes.push_back({plr});
      Hops& hops = routes[position->second].hops;
      if (bero.dialect == Dialect::draft02 || hops.empty()) {
        hops.insert(hops.end(), entry.hops.begin(), entry.hops.end());
      }
    }
  }
  return routes;
}

}  // namespace byway::rsvp
