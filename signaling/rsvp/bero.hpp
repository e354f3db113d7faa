#pragma once

// The Backup Explicit Route Object, which tells each PLR the route of its backup. docs/wire.md has the
// layouts.

#include <functional>
#include <optional>

#include "signaling/rsvp/route.hpp"
#include "solver/plan.hpp"

namespace byway::rsvp {

/// One subobject: in -02 a stretch of route for all its PLRs, in -00 the whole route of one.
struct BeroEntry {
  /// All of one address family.
  std::vector<IpAddress> plrs;
  Hops hops;
  /// -00 only: the PLR is a prefix of this length. Absent: a host.
  std::optional<std::uint8_t> prefix_length;
  /// If present, this is all there is.
  std::optional<UnknownSubobject> unknown;
  bool operator==(const BeroEntry&) const = default;
};

/// Says whether a prefix in a BERO stands for a certain router.
using PlrMatcher = std::function<bool(const IpAddress& prefix, unsigned length)>;

struct Bero {
  Dialect dialect = Dialect::draft02;
  std::vector<BeroEntry> entries;

  /// A PLR's route to its merge point: nothing if it is not listed, no hops if it is to compute its own.
  std::optional<Hops> route_for(const PlrMatcher& is_plr) const;
  std::optional<Hops> route_for(const IpAddress& plr) const;
  /// Removes what PLRs downstream of this one do not need (-02 section 9.2, -00 section 4.3).
  void trim(const PlrMatcher& is_plr);
  /// On the wire, with the object header.
  std::size_t size() const;
  bool operator==(const Bero&) const = default;
};

void write_bero_body(ByteWriter& out, const Bero& bero);
Bero read_bero_body(ByteReader& in, Dialect dialect);
/// The whole object, with its header.
Bytes encode_bero(const Bero& bero, std::uint8_t class_num = CodePoints{}.bero);
/// The whole object, of any class. Throws DecodeError.
Bero decode_bero(ByteView object, Dialect dialect = Dialect::draft02);

/// What one PLR is to be told. With no hops it computes its own route.
struct PlrRoute {
  IpAddress plr;
  Hops hops;
  bool operator==(const PlrRoute&) const = default;
};

/// Every PLR that is listed, in the order of first mention.
std::vector<PlrRoute> plr_routes(const Bero& bero);
/// One for each backup, in path order.
std::vector<PlrRoute> plr_routes(const Ted& ted, const LspPlan& lsp);

struct BeroOptions {
  CodePoints code_points;
  /// For the whole object. To fit, routes first get loose hops, then are left out, from the head-end's on.
  /// Every PLR stays listed, even if that alone is more.
  std::size_t max_size = kMaxObjectSize;
};

/// Lays out routes that are given in path order. If it had to cut any, it says so in `warnings`.
Bero make_bero(std::span<const PlrRoute> routes, const BeroOptions& options = {},
               Warnings* warnings = nullptr);
Bero make_bero(const Ted& ted, const LspPlan& lsp, const BeroOptions& options = {},
               Warnings* warnings = nullptr);
/// The whole object for an LSP; no bytes if it has no route or asks for no protection.
Bytes encode_bero(const Ted& ted, const LspPlan& lsp, const BeroOptions& options = {},
                  Warnings* warnings = nullptr);

}  // namespace byway::rsvp
