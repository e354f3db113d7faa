#pragma once

#include "base/memory_budget.hpp"
#include "signaling/export/tunnel.hpp"

namespace byway {

/// Gathers the member "tunnels" from the pieces of an export's record (topology/formats/json_pieces.hpp).
class RecordReader {
 public:
  explicit RecordReader(MemoryBudget budget = MemoryBudget()) : budget_(budget) {}

  /// Throws InputError.
  void add_piece(std::string_view document, const std::string& source);
  /// Nothing if no piece had that member.
  const std::optional<std::vector<ConfiguredTunnel>>& tunnels() const { return tunnels_; }

 private:
  MemoryBudget budget_;
  std::optional<std::vector<ConfiguredTunnel>> tunnels_;
};

}  // namespace byway
