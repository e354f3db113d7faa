#pragma once

#include "topology/formats/readers.hpp"
#include "topology/formats/routers/show_line.hpp"

namespace byway {

/// An LSP as a router shows it, with addresses for routers and hops.
struct ShownLsp {
  std::string place;
  /// Without ends and path.
  LspRequest request;
  std::optional<IpAddress> source;
  /// For a head-end that does not show its address.
  std::string hostname;
  IpAddress destination;
  std::vector<ShownHop> explicit_route;
  std::vector<ShownHop> recorded_route;
  /// Shown by its head-end, which knows more of it than a router further along.
  bool at_head_end = false;
  /// A bypass, or a tunnel that RSVP does not signal.
  bool ignored = false;
};

/// Gathers the LSPs of one file, and adds them to the import once the network is known. An LSP that several
/// routers show counts once. One whose ends are not in the network is left out, with a warning.
class ShownLsps {
 public:
  ShownLsp& add(const ShowLine& line, const IpAddress& destination);
  /// Adds the line's addresses to a route of the newest LSP.
  static void extend(std::vector<ShownHop>& route, const ShowLine& line);
  void import_later(const std::string& file, Import& import);

  std::vector<ShownLsp> all;
};

}  // namespace byway
