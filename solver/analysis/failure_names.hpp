#pragma once

#include "solver/load/failure_model.hpp"

namespace byway {

/// The name of the link (of a LAN, its first) or the node, or the SRLG's number.
std::string subject_name(const Ted& ted, Failure failure);
/// For people: "link A-B", "SRLG 7".
std::string describe_failure(const Ted& ted, Failure failure);
std::optional<Failure> find_failure(const Ted& ted, Failure::Kind kind, std::string_view name);
/// From "link:NAME", "node:NAME", "srlg:N" or "member:LINK". Throws InputError with the cause.
Failure parse_failure(const Ted& ted, std::string_view text);

}  // namespace byway
