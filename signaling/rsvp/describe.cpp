#include "signaling/rsvp/describe.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace byway::rsvp {
namespace {

constexpr std::uint8_t kAsNumberSubobject = 32;

void append_text(std::string& text, const Field& field, std::size_t depth) {
  text.append(2 * depth, ' ');
  text += field.value.empty() ? field.name : field.name + ": " + field.value;
  text += '\n';
  for (const Field& part : field.parts) append_text(text, part, depth + 1);
}

std::string hex_written(auto&& write) {
  ByteWriter out;
  write(out);
  return to_hex(out.view());
}

/// `in_backup`: the flags are those of a backup's RRO, where -00 gives one of them another meaning.
std::string describe_rro_flags(std::uint8_t flags, Dialect dialect, bool in_backup) {
  const bool old = dialect == Dialect::draft00;
  return describe_flags(
      flags, {{rro_flag::kProtectionAvailable, "protection available"},
              {rro_flag::kProtectionInUse, "protection in use"},
              {rro_flag::kBandwidthProtection, old && in_backup ? "merged" : "bandwidth protection"},
              {rro_flag::kNodeProtection, "node protection"},
              {rro_flag::kBrroCapable, old ? "preemption pending" : "BRRO capable"},
              {rro_flag::kNodeId, "node-id"}});
}

std::string hop_text(const Subobject& hop, const Ted* ted) {
  if (hop.kind == Subobject::Kind::unnumbered) {
    return fmt::format("{} interface {}", describe_address(hop.address, ted), hop.value);
  }
  if (hop.prefix_length == hop.address.bits()) return describe_address(hop.address, ted);
  return fmt::format("{}/{}", hop.address.to_string(), hop.prefix_length);
}

Field describe_hop(const Subobject& hop, RouteKind kind, Dialect dialect, const Ted* ted, bool in_backup) {
  const bool recorded = kind == RouteKind::rro;
  const std::string_view manner = hop.loose ? "loose" : "strict";
  Field field;
  if (hop.is_hop()) {
    field = {recorded ? "hop" : fmt::format("{} hop", manner), hop_text(hop, ted)};
    if (recorded && hop.flags != 0)
      field.value += ", flags " + describe_rro_flags(hop.flags, dialect, in_backup);
  } else if (hop.is_label()) {
    const bool global = recorded && (hop.flags & rro_flag::kGlobalLabel) != 0;
    field = {"label", fmt::format("{}{}", hop.value, global ? ", global" : "")};
  } else if (!recorded && hop.unknown.type == kAsNumberSubobject && hop.unknown.body.size() == 2) {
    field = {fmt::format("{} hop", manner), fmt::format("AS {}", ByteReader(hop.unknown.body, "AS").u16())};
  } else {
    field = describe_unknown(hop.unknown);
  }
  field.hex = hex_written([&](ByteWriter& out) { write_hop(out, hop); });
  return field;
}

Field subobject_heading(const IpAddress& plr, std::size_t size) {
  return {.name = "subobject",
          .value = fmt::format("type {} (IPv{}), {} bytes", subobject_type(plr), plr.is_v6() ? 6 : 4, size),
          .hex = fmt::format("{:02x}{:02x}", subobject_type(plr), size)};
}

Field object_heading(std::string name, std::uint8_t class_num, std::size_t size, Dialect dialect) {
  return {.name = std::move(name),
          .value = fmt::format("class {}, C-Type 1, {} bytes, draft -{}", class_num, size, name_of(dialect)),
          .hex = fmt::format("{:04x}{:02x}01", size, class_num)};
}

Field describe_bero_entry(const BeroEntry& entry, Dialect dialect, const Ted* ted) {
  if (entry.unknown) return describe_unknown(*entry.unknown);
  const std::size_t list_size = entry.plrs.size() * entry.plrs.at(0).bytes().size();
  Field field = subobject_heading(entry.plrs[0], 4 + list_size + wire_size(entry.hops));
  if (dialect == Dialect::draft02) field.hex += fmt::format("{:02x}00", list_size);
  for (const IpAddress& plr : entry.plrs) {
    Subobject prefix = Subobject::host(plr);
    prefix.prefix_length = entry.prefix_length.value_or(plr.bits());
    Field& part = field.parts.emplace_back(Field{"PLR", hop_text(prefix, ted), {}, to_hex(plr.bytes())});
    if (dialect == Dialect::draft00) part.hex += fmt::format("{:02x}00", prefix.prefix_length);
  }
  std::ranges::move(describe_hops(entry.hops, RouteKind::ero, dialect, ted), std::back_inserter(field.parts));
  return field;
}

std::string route_text(const Hops& hops, const Ted* ted) {
  std::string text;
  for (const Subobject& hop : hops) {
    if (hop.is_hop()) text += (text.empty() ? "" : ", ") + hop_text(hop, ted) + (hop.loose ? " loose" : "");
  }
  return text.empty() ? "none given; the PLR computes its own" : text;
}

}  // namespace

std::string to_text(const Field& field) {
  std::string text;
  append_text(text, field, 0);
  return text;
}

std::string describe_flags(unsigned flags, std::initializer_list<FlagName> known) {
  std::string meanings;
  for (const FlagName& flag : known) {
    if ((flags & flag.bit) != 0) meanings += fmt::format("{}{}", meanings.empty() ? " (" : ", ", flag.name);
  }
  return fmt::format("0x{:02x}{}{}", flags, meanings, meanings.empty() ? "" : ")");
}

std::string describe_address(const IpAddress& address, const Ted* ted) {
  const auto owner = ted != nullptr ? ted->find_owner(address) : std::nullopt;
  return owner ? fmt::format("{} ({})", address.to_string(), ted->node(*owner).name) : address.to_string();
}

Field describe_unknown(const UnknownSubobject& unknown) {
  return {.name = "unknown subobject",
          .value = fmt::format("type {}, {} bytes: {}", unknown.type, unknown.size(), to_hex(unknown.body)),
          .hex = hex_written([&](ByteWriter& out) { unknown.write(out); })};
}

std::vector<Field> describe_hops(std::span<const Subobject> hops, RouteKind kind, Dialect dialect,
                                 const Ted* ted) {
  std::vector<Field> fields;
  for (const Subobject& hop : hops) fields.push_back(describe_hop(hop, kind, dialect, ted, false));
  return fields;
}

Field describe_bero(const Bero& bero, const CodePoints& code_points, const Ted* ted) {
  Field field = object_heading("BERO", code_points.bero, bero.size(), bero.dialect);
  for (const BeroEntry& entry : bero.entries)
    field.parts.push_back(describe_bero_entry(entry, bero.dialect, ted));
  for (const PlrRoute& route : plr_routes(bero)) {
    field.parts.push_back({"route of " + describe_address(route.plr, ted), route_text(route.hops, ted)});
  }
  return field;
}

Field describe_brro(const Brro& brro, const CodePoints& code_points, const Ted* ted) {
  const Dialect dialect = code_points.dialect;
  Field field = object_heading("BRRO", code_points.brro, brro.size(), dialect);
  for (const BrroEntry& entry : brro.entries) {
    if (entry.unknown) {
      field.parts.push_back(describe_unknown(*entry.unknown));
      continue;
    }
    auto& parts = field.parts.emplace_back(subobject_heading(entry.plr, entry.size())).parts;
    parts.push_back({.name = "PLR",
                     .value = describe_address(entry.plr, ted),
                     .hex = fmt::format("{}{:02x}", to_hex(entry.plr.bytes()), entry.plr.bits())});
    parts.push_back(
        {"flags", describe_rro_flags(entry.flags, dialect, false), {}, fmt::format("{:02x}", entry.flags)});
    for (const Subobject& hop : entry.route)
      parts.push_back(describe_hop(hop, RouteKind::rro, dialect, ted, true));
    if (entry.route.empty()) parts.push_back({"route", "empty"});
  }
  return field;
}

}  // namespace byway::rsvp
