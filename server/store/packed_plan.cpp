#include "server/store/packed_plan.hpp"

#include <algorithm>

namespace byway {
namespace {

// These numbers are in every stored plan. If an enumeration changes, map it here; never change them.
constexpr std::array kStoredMethods{Method::detour, Method::bypass, Method::none};
constexpr std::array kStoredProtections{Protects::none, Protects::link, Protects::node};

constexpr unsigned kOptimalFlag = 1;
constexpr unsigned kLowerBoundFlag = 2;

constexpr unsigned kSrlgDisjointFlag = 1;
constexpr unsigned kGuaranteedFlag = 2;
constexpr unsigned kBypassFlag = 4;
constexpr unsigned kReasonFlag = 8;

template <typename Enum, std::size_t kSize>
void put_code(ByteWriter& out, const std::array<Enum, kSize>& codes, Enum value) {
  static_assert(kSize == enum_names(Enum{}).size(), "each value needs a stored code");
  out.u8(static_cast<std::uint8_t>(std::ranges::find(codes, value) - codes.begin()));
}

template <typename Enum, std::size_t kSize>
Enum take_code(ByteReader& in, const std::array<Enum, kSize>& codes) {
  const std::size_t code = in.u8();
  if (code >= kSize) in.fail("an unknown code");
  return codes[code];
}

void put_text(ByteWriter& out, std::string_view text) {
  out.number(text.size(), 4);
  out.append(bytes_of(text));
}

std::string_view take_text(ByteReader& in) {
  return text_of(in.take(in.u32()));
}

void put_route(ByteWriter& out, const Route& route, const RowIds& rows) {
  out.number(route.size(), 4);
  for (const ArcId arc : route) out.u32(rows.stored(arc));
}

Route take_route(ByteReader& in, const RowPositions& positions) {
  ByteReader arcs = in.part(std::size_t{4} * in.u32(), "a stored route");
  Route route;
  route.reserve(arcs.remaining() / 4);
  while (!arcs.empty()) route.push_back(positions.arc(arcs.u32()));
  return route;
}

void put_backup(ByteWriter& out, const Backup& backup, const RowIds& rows) {
  const bool has_reason = backup.reason_code != ReasonCode::none || !backup.reason.empty();
  put_code(out, kStoredProtections, backup.protects);
  out.number((backup.srlg_disjoint ? kSrlgDisjointFlag : 0) |
                 (backup.bandwidth_guaranteed ? kGuaranteedFlag : 0) | (backup.bypass ? kBypassFlag : 0) |
                 (has_reason ? kReasonFlag : 0),
             1);
  put_route(out, backup.route, rows);
  if (backup.bypass) out.u32(index_of(*backup.bypass));
  if (!has_reason) return;
  put_text(out, name_of(backup.reason_code));
  put_text(out, backup.reason);
}

Backup take_backup(ByteReader& in, const RowPositions& positions) {
  Backup backup;
  backup.protects = take_code(in, kStoredProtections);
  const unsigned flags = in.u8();
  backup.srlg_disjoint = (flags & kSrlgDisjointFlag) != 0;
  backup.bandwidth_guaranteed = (flags & kGuaranteedFlag) != 0;
  backup.route = take_route(in, positions);
  if ((flags & kBypassFlag) != 0) backup.bypass = BypassId{in.u32()};
  if ((flags & kReasonFlag) == 0) return backup;
  const auto code = enum_named<ReasonCode>(take_text(in));
  if (!code) in.fail("an unknown reason code");
  backup.reason_code = *code;
  backup.reason = take_text(in);
  return backup;
}

template <typename Id>
Id position_of(const std::unordered_map<std::uint32_t, Id>& positions, std::uint32_t row, const char* what) {
  const auto found = positions.find(row);
  if (found == positions.end())
    throw DecodeError(std::string(what) + " " + std::to_string(row) + " is missing");
  return found->second;
}

}  // namespace

RowPositions::RowPositions(const RowIds& rows) {
  for (const NodeId id : rows.nodes.ids()) nodes_.emplace(rows.nodes[id], id);
  for (const LinkId id : rows.links.ids()) links_.emplace(rows.links[id], id);
}

NodeId RowPositions::node(std::uint32_t row) const {
  return position_of(nodes_, row, "node");
}

LinkId RowPositions::link(std::uint32_t row) const {
  return position_of(links_, row, "link");
}

ArcId RowPositions::arc(std::uint32_t stored) const {
  const ArcId forward = forward_arc(link(stored / 2));
  return stored % 2 == 0 ? forward : opposite(forward);
}

Bytes pack_route(const Route& route, const RowIds& rows) {
  ByteWriter out;
  put_route(out, route, rows);
  return out.finish();
}

Route unpack_route(ByteView bytes, const RowPositions& positions) {
  ByteReader in(bytes, "a stored route");
  Route route = take_route(in, positions);
  in.expect_end();
  return route;
}

Bytes pack_lsp_plan(const LspPlan& lsp, const RowIds& rows) {
  ByteWriter out;
  put_code(out, kStoredMethods, lsp.method);
  out.number((lsp.optimal ? kOptimalFlag : 0) | (lsp.lower_bound ? kLowerBoundFlag : 0), 1);
  out.u32(lsp.detour_links);
  if (lsp.lower_bound) out.u64(static_cast<std::uint64_t>(*lsp.lower_bound));
  put_text(out, lsp.reason);
  put_route(out, lsp.path, rows);
  for (const Backup& backup : lsp.backups) put_backup(out, backup, rows);
  return out.finish();
}

LspPlan unpack_lsp_plan(ByteView bytes, const RowPositions& positions) {
  ByteReader in(bytes, "a stored plan");
  LspPlan lsp;
  lsp.method = take_code(in, kStoredMethods);
  const unsigned flags = in.u8();
  lsp.optimal = (flags & kOptimalFlag) != 0;
  lsp.detour_links = in.u32();
  if ((flags & kLowerBoundFlag) != 0) lsp.lower_bound = static_cast<Cost>(in.u64());
  lsp.reason = take_text(in);
  lsp.path = take_route(in, positions);
  if (!in.empty()) lsp.backups.reserve(lsp.path.size());
  while (!in.empty()) lsp.backups.push_back(take_backup(in, positions));
  if (!lsp.backups.empty() && lsp.backups.size() != lsp.path.size())
    in.fail("its backups do not fit its path");
  return lsp;
}

}  // namespace byway
