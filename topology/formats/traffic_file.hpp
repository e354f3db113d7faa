#pragma once

// Measured or expected traffic, from tables and from SNDlib's and REPETITA's matrices (docs/formats.md).
// Everything here throws InputError, naming the file, the place and the cause.

#include <span>

#include "topology/formats/load.hpp"
#include "topology/traffic.hpp"

namespace byway {

/// The cases of all the files, less those that another exceeds or equals for every LSP; null without files.
/// Each file must have a rate for some LSP of the `scenario`, which is null if the LSPs are yet to come.
std::shared_ptr<const TrafficMatrices> load_traffic(std::span<const std::string> paths,
                                                    const Scenario* scenario, Warnings& warnings);

/// The cases of one file. REPETITA names routers by their positions in `network`; if that is null, in the
/// graph that lies beside the file.
TrafficMatrices read_traffic(Source source, const Network* network, Warnings& warnings);

/// Warns of rates that are for no LSP, and of LSPs without a rate. False if no LSP has any.
bool match_traffic(const TrafficMatrices& cases, std::span<const LspRef> lsps, const std::string& place,
                   Warnings& warnings);

}  // namespace byway
