#pragma once

#include "topology/formats/tables/table.hpp"

namespace byway {

struct Heading {
  Column column{};
  /// In bit/s, from a heading such as "Capacity (Gbps)".
  std::optional<double> unit;
};

/// Whatever its letter case, spaces and punctuation.
std::optional<Heading> recognise_heading(std::string_view text);
std::string_view usual_heading(Column column);
/// A near match among the known headings, as NearMatch::advice.
std::string heading_advice(std::string_view text);

}  // namespace byway
