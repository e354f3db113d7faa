#pragma once

// A plan from its JSON, to be the previous plan of the next.

#include <span>

#include "base/error.hpp"
#include "solver/plan.hpp"

namespace byway {

class RecordReader;

/// An LSP gets the request of its name if that is still the one it was planned for, and else one made from
/// what the plan says. Nodes and links that `ted` no longer has are added, as down, to a copy that the plan
/// then holds. `record` gets the tunnels that an export wrote beside the plan. Throws InputError.
Plan read_plan(std::string_view text, const std::string& source, TedRef ted, std::span<const LspRef> requests,
               RecordReader* record = nullptr);

/// The same from a path or "-". The file may have any size, and is never held whole.
Plan read_plan_file(const std::string& path, TedRef ted, std::span<const LspRef> requests, Warnings& warnings,
                    RecordReader* record = nullptr);

}  // namespace byway
