#pragma once

// A plan of any size from a file, which is never held whole.

#include "solver/plan.hpp"
#include "topology/formats/json_pieces.hpp"

namespace byway {

/// As read_plan(), from a path or "-". `also` is shown each piece, for what else the file holds.
Plan read_plan_file(const std::string& path, TedRef ted, std::span<const LspRef> requests, Warnings& warnings,
                    const JsonPieceSink& also = {});

}  // namespace byway
