#pragma once

// The record of what an export put on the routers, from which the next makes its change: the member "tunnels"
// of a plan's JSON.

#include "base/json_writer.hpp"
#include "base/memory_budget.hpp"
#include "signaling/export/tunnel.hpp"
#include "topology/formats/json_input.hpp"

namespace byway {

void write_record(JsonStream& plan, std::span<const ConfiguredTunnel> tunnels);

/// Throws InputError.
class RecordReader {
 public:
  explicit RecordReader(MemoryBudget budget = MemoryBudget()) : budget_(budget) {}

  void add_tunnel(JsonFields fields);
  /// With what is left of the document.
  void finish(JsonFields& document);
  /// Nothing if it had no such member.
  const std::optional<std::vector<ConfiguredTunnel>>& tunnels() const { return tunnels_; }

 private:
  MemoryBudget budget_;
  std::optional<std::vector<ConfiguredTunnel>> tunnels_;
};

}  // namespace byway
