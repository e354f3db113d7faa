#pragma once

#include "base/json_writer.hpp"
#include "server/draft.hpp"

namespace byway {

/// A part of the server beside the controller, such as the BGP-LS feed or the PCE. Its constructor reads and
/// checks its settings and nothing else, since `serve --check` goes no further.
class Extension {
 public:
  virtual ~Extension() = default;

  // In this order, once each.
  /// The store is open: read records, and set parts. Every extension does so in the same first change.
  virtual void restore(Draft& /*draft*/) {}
  /// Binds listeners; an exception stops the server from starting.
  virtual void start() {}
  /// Ends sessions and threads, also if start() failed or never ran. The controller still takes changes, and
  /// calls back for them until it stops too, which is before any extension is destroyed.
  virtual void stop() {}

  // On the controller's thread, which plans nothing meanwhile.
  /// After each transaction is durable and visible, in order, beginning with that of restore().
  virtual void committed(const Commit& /*commit*/) {}
  /// Lays values over a copy of the base network. It must not add, remove, rename or reorder anything.
  virtual void shape_network(const Draft& /*draft*/, Network& /*network*/) const {}
  /// The operator has patched the base network, in this draft. `before` is what the operator saw. An
  /// extension that would overwrite or hide the edit keeps it here.
  virtual void link_edited(Draft& /*draft*/, const Link& /*before*/, const Link& /*after*/) {}
  virtual void node_edited(Draft& /*draft*/, const Node& /*before*/, const Node& /*after*/) {}
  virtual void srlg_edited(Draft& /*draft*/, Srlg /*srlg*/, bool /*draining*/) {}

  // On the threads of REST requests. Each adds its own fields to a JSON object.
  /// For GET /summary.
  virtual void describe_summary(const Snapshot& /*snapshot*/, JsonObject& /*summary*/) const {}
  /// For GET /lsps and /lsps/{name}.
  virtual void describe_lsp(const Snapshot& /*snapshot*/, const LspEntry& /*entry*/,
                            JsonObject& /*lsp*/) const {}
};

}  // namespace byway
