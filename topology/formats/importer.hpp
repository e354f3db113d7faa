#pragma once

#include "topology/formats/readers.hpp"

namespace byway {

/// Hands each file to the reader of its format, and combines what they give.
class Importer {
 public:
  Importer(std::vector<Source> sources, Warnings& warnings, bool wants_lsps = false);
  Importer(const Importer&) = delete;
  Importer& operator=(const Importer&) = delete;

  // Each once, in this order.
  Network network();
  std::vector<LspRef> lsps(const Network& network);
  /// Takes the scenario's LSPs off the reservations that routers advertised.
  void discount(Scenario& scenario) const;

 private:
  void add_advertised_network();
  [[noreturn]] void fail(const std::string& cause) const;

  std::vector<Source> sources_;
  Import import_;
  bool has_captures_ = false;
  std::size_t first_advertised_link_ = 0;
  std::size_t end_of_advertised_links_ = 0;
};

}  // namespace byway
