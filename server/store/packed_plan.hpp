#pragma once

// Routes and LSP plans as the store's bytes. docs/server.md has the layout.

#include <unordered_map>

#include "base/bytes.hpp"
#include "solver/plan.hpp"

namespace byway {

/// The row that holds each node and link of one network. A row outlives its element's position, so stored
/// routes name links by their rows.
struct RowIds {
  IdVector<NodeId, std::uint32_t> nodes;
  IdVector<LinkId, std::uint32_t> links;

  /// Twice the link's row, and one more for the way back.
  std::uint32_t stored(ArcId arc) const { return 2 * links[link_of(arc)] + (is_forward(arc) ? 0 : 1); }
  bool operator==(const RowIds&) const = default;
};

/// The reverse of RowIds. Each lookup throws DecodeError for a row that is not there.
class RowPositions {
 public:
  explicit RowPositions(const RowIds& rows);

  NodeId node(std::uint32_t row) const;
  LinkId link(std::uint32_t row) const;
  ArcId arc(std::uint32_t stored) const;

 private:
  std::unordered_map<std::uint32_t, NodeId> nodes_;
  std::unordered_map<std::uint32_t, LinkId> links_;
};

Bytes pack_route(const Route& route, const RowIds& rows);
Route unpack_route(ByteView bytes, const RowPositions& positions);

/// Without its request.
Bytes pack_lsp_plan(const LspPlan& lsp, const RowIds& rows);
LspPlan unpack_lsp_plan(ByteView bytes, const RowPositions& positions);

}  // namespace byway
