#pragma once

#include <span>

#include "solver/plan.hpp"

namespace byway::bypass {

/// Names new tunnels BP-<PLR>-<merge point>-<number> and gives them ids above those of `existing`, which is
/// ascending by id. So that every vendor takes them, names have at most 31 of the characters A-Z, a-z, 0-9,
/// '_' and '-', and differ from each other and from those of `existing` by more than case.
void name_tunnels(const Ted& ted, std::span<Bypass* const> unnamed, std::span<const Bypass> existing);

}  // namespace byway::bypass
