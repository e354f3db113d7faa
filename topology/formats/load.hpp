#pragma once

// Networks and LSPs from files of any readable format, which is found from their content.
// Everything here throws InputError, naming the file, the place and the cause.

#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "topology/lsp.hpp"

namespace byway {

/// For `--mesh` without a value.
inline constexpr Bandwidth kDefaultMeshBandwidth = 1'000'000;

struct LoadOptions {
  /// A file of LSPs to take in place of those in the input.
  std::optional<std::string> lsps;
  /// A full mesh of LSPs of this bandwidth, in place of those in the input.
  std::optional<Bandwidth> mesh;
  /// A file to lay over the network (overlay.hpp).
  std::optional<std::string> overlay;
};

/// The bytes of a file, and what messages call it.
struct Source {
  std::string name;
  std::string content;
};

/// Reads and combines files. "-" is standard input, a path that does not exist may name an embedded
/// example, and no path at all gives the default example. Every LSP has passed LspChecker.
Scenario load_scenario(const std::vector<std::string>& paths, const LoadOptions& options, Warnings& warnings);

/// The same for content in memory. These open no file.
Scenario read_scenario(std::vector<Source> sources, Warnings& warnings);
Scenario read_scenario(std::string content, const std::string& name, Warnings& warnings);

/// The LSPs of a file, checked against `network`.
std::vector<LspRef> read_lsps(Source source, const Network& network, Warnings& warnings);

/// One LSP from every router to every other.
std::vector<LspRef> full_mesh(const Network& network, Bandwidth bandwidth);

}  // namespace byway
