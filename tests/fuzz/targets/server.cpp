// The settings file, and what the store reads back.

#include <sstream>

#include "base/text.hpp"
#include "server/settings.hpp"
#include "server/store/documents.hpp"
#include "tests/fuzz/target.hpp"

namespace byway::test {
namespace {

/// One key of each type. The server's own readers would open the files that the input names.
void read_settings(ByteView bytes) {
  const Settings settings = Settings::parse(text_of(bytes), "f");
  const SettingsTable table = settings.table("a");
  table.flag("flag");
  table.integer("integer", -1, 1000);
  table.number("number", 0, 1);
  table.duration("duration");
  table.choice<Method>("choice");
  table.path("path");
  table.address("address");
  table.prefixes("prefixes");
  for (const SettingsTable& peer : table.tables("peers")) {
    const auto endpoint = peer.endpoint("endpoint", 179);
    fuzz_check(!endpoint || net::Endpoint::parse(endpoint->to_string()) == endpoint,
               "an endpoint reads back differently");
  }
  settings.reject_unread();
}

void read_packed_plan(ByteView bytes) {
  RowIds rows;
  for (const std::uint32_t row : {3, 1, 2, 9}) rows.links.push_back(row);
  const RowPositions positions(rows);
  const LspPlan plan = unpack_lsp_plan(bytes, positions);
  fuzz_check(unpack_lsp_plan(pack_lsp_plan(plan, rows), positions) == plan, "a plan reads back differently");
}

/// Each line is a row: its table, its id, its routes in hexadecimal or "-", and its document.
void read_stored_state(ByteView bytes) {
  const RowSource source = [&](StateTable wanted, const RowVisitor& visit) {
    std::istringstream lines{std::string(text_of(bytes))};
    std::string table;
    std::int64_t id = 0;
    std::string routes;
    std::string document;
    while (std::getline(lines >> table >> id >> routes, document)) {
      if (table == name_of(wanted)) visit(id, document, routes == "-" ? Bytes() : from_hex(routes));
    }
  };
  RowIds rows;
  const SnapshotRef state = read_state(source, rows);
  fuzz_check(state->lsps.size() == state->plan->lsps.size(), "the LSPs and their plans differ in number");
  head_document(*state);
  stored_spare(*state->plan, rows);
}

const FuzzTarget kSettings("settings", read_settings);
const FuzzTarget kPackedPlan("packed_plan", read_packed_plan);
const FuzzTarget kStoredState("stored_state", read_stored_state);

}  // namespace
}  // namespace byway::test
