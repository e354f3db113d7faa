#pragma once

// The settings of a router, for the commands that run one or read its messages.

#include "cli/command.hpp"
#include "signaling/lsr/config.hpp"
#include "topology/ted.hpp"

namespace byway::cli {

/// --brro-class and the other code points, but for the dialect and the BERO's class.
void define_code_points(Options& options, rsvp::CodePoints& code_points);
/// Throws InputError if two objects have one class.
void check_code_points(const rsvp::CodePoints& code_points);

/// From a name or an address. Throws InputError that names `option`.
NodeId named_router(const Ted& ted, const std::string& name, const std::string& option);

class Planning;

class RouterOptions {
 public:
  explicit RouterOptions(double hello_milliseconds = 0) : hello_milliseconds_(hello_milliseconds) {}

  void define(Options& options, Planning& planning);
  /// What all routers share. Throws InputError, also if --without names a router that `ted` lacks.
  lsr::Config common(const Planning& planning, const Ted& ted) const;
  /// Turns off what --without takes from this router.
  void apply_to(const Node& node, lsr::Config& config) const;

 private:
  struct Lack {
    lsr::Feature feature;
    /// Empty: every router.
    std::string router;
  };

  lsr::Config config_;
  double refresh_seconds_ = 30;
  double hello_milliseconds_;
  std::vector<Lack> lacks_;
};

}  // namespace byway::cli
