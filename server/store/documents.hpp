#pragma once

// The JSON documents in the store's rows, and a whole state back from them. docs/server.md describes them.

#include <functional>
#include <string>

#include "server/snapshot.hpp"
#include "server/store/packed_plan.hpp"

namespace byway {

enum class StateTable : std::uint8_t { state, nodes, links, lsps, bypasses, spare };
constexpr auto enum_names(StateTable /*tag*/) {
  return names("state", "nodes", "links", "lsps", "bypasses", "spare");
}

/// The rows of StateTable::state.
inline constexpr std::int64_t kHeadRow = 1;
inline constexpr std::int64_t kOrderRow = 2;

/// A Spare in terms of rows.
struct StoredSpare {
  std::uint32_t arc = 0;
  Bandwidth bandwidth = 0;
  Bandwidth overload = 0;
  Failure failure;
  auto operator<=>(const StoredSpare&) const = default;
};
/// Ascending.
std::vector<StoredSpare> stored_spare(const Plan& plan, const RowIds& rows);

std::string head_document(const Snapshot& snapshot);
std::string order_document(const RowIds& rows);
std::string node_document(const Snapshot& snapshot, NodeId id);
std::string link_document(const Snapshot& snapshot, LinkId id);
std::string lsp_document(const LspEntry& entry);
std::string bypass_document(const Bypass& bypass, const RowIds& rows);
std::string spare_document(const StoredSpare& spare);

/// A history entry's details; none if they are damaged, as replies quote them.
std::string read_details(std::string_view stored);

using RowVisitor = std::function<void(std::int64_t id, std::string_view document, ByteView routes)>;
/// Visits a table's rows in the order of their ids.
using RowSource = std::function<void(StateTable, const RowVisitor&)>;

/// With no rows at all, the empty state. Throws InputError if they do not make a whole.
SnapshotRef read_state(const RowSource& source, RowIds& rows);

// These throw InputError for what read_state would refuse, so that it never gets into the store.
void check_storable(const LspRequest& request);
/// Passes over what `checked` has in the same place.
void check_storable(const Network& network, const Network& checked);

}  // namespace byway
