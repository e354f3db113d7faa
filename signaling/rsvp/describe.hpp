#pragma once

// Routes, BEROs and BRROs field by field, for people.

#include <initializer_list>
#include <string>

#include "signaling/rsvp/bero.hpp"
#include "signaling/rsvp/brro.hpp"

namespace byway::rsvp {

struct Field {
  std::string name;
  std::string value;
  std::vector<Field> parts;
  /// Where it is given, the bytes of the field itself, which those of its parts follow on the wire.
  std::string hex;
};

/// One line for each field, with parts indented.
std::string to_text(const Field& field);

struct FlagName {
  unsigned bit;
  std::string_view name;
};
/// Such as "0x09 (protection available, node protection)".
std::string describe_flags(unsigned flags, std::initializer_list<FlagName> known);

/// With a Ted, an address is followed by its node's name.
std::string describe_address(const IpAddress& address, const Ted* ted = nullptr);
Field describe_unknown(const UnknownSubobject& unknown);
std::vector<Field> describe_hops(std::span<const Subobject> hops, RouteKind kind,
                                 Dialect dialect = Dialect::draft02, const Ted* ted = nullptr);
/// Its subobjects, then each PLR's whole route.
Field describe_bero(const Bero& bero, const CodePoints& code_points = {}, const Ted* ted = nullptr);
Field describe_brro(const Brro& brro, const CodePoints& code_points = {}, const Ted* ted = nullptr);

}  // namespace byway::rsvp
