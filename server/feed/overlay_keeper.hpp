#pragma once

// The server's overlay has two layers: the settings' file, read at every start, and over it the stored one,
// which REST sets. A PATCH that the feed would undo, or that a layer would hide, goes into the stored one.

#include "server/extension.hpp"
#include "topology/formats/overlay.hpp"

namespace byway {

class Server;

class OverlayKeeper : public Extension {
 public:
  /// Reads the file. Add it to the server before the feed.
  explicit OverlayKeeper(Server& server);

  const Overlay& from_file() const { return file_; }
  static Overlay stored(const Parts& parts);
  static void store(Draft& draft, Overlay overlay);
  /// Of the entries that fit nothing in the snapshot's network.
  Warnings misfits(const Snapshot& snapshot) const;

  void restore(Draft& draft) override;
  void shape_network(const Draft& draft, Network& network) const override;
  void link_edited(Draft& draft, const Link& before, const Link& after) override;
  void node_edited(Draft& draft, const Node& before, const Node& after) override;
  void srlg_edited(Draft& draft, Srlg srlg, bool draining) override;

 private:
  void lay(const Parts& parts, Network& network, Warnings& warnings) const;
  Network shaped(const Draft& draft) const;

  Server& server_;
  Overlay file_;
  bool fed_;
};

}  // namespace byway
