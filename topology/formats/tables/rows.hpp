#pragma once

#include "topology/formats/readers.hpp"
#include "topology/formats/tables/table.hpp"

namespace byway {

/// Adds the nodes that no file gave.
void read_link_rows(Table& table, Import& import);
void read_lsp_rows(Table& table, const Network& network, Import& import);

}  // namespace byway
