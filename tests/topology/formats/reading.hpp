#pragma once

#include <catch2/catch.hpp>

#include "topology/formats/load.hpp"

namespace byway::test {

/// What reading a file gave.
struct Reading : Scenario {
  /// The warnings, one to a line.
  std::string said;

  const Node& node(std::string_view name) const { return named(network.nodes, name); }
  const Link& link(std::string_view name) const { return named(network.links, name); }

 private:
  template <typename Items>
  static const typename Items::value_type& named(const Items& items, std::string_view name) {
    for (const auto& item : items) {
      if (item.name == name) return item;
    }
    throw std::out_of_range("nothing is named " + std::string(name));
  }
};

inline Reading with_warnings(Scenario scenario, const Warnings& warnings) {
  Reading reading;
  static_cast<Scenario&>(reading) = std::move(scenario);
  for (const std::string& warning : warnings) reading.said += warning + "\n";
  return reading;
}

/// Reads each text as a file named "f".
inline Reading read_texts(const std::vector<std::string>& texts) {
  std::vector<Source> sources;
  sources.reserve(texts.size());
  for (const std::string& text : texts) sources.push_back({"f", text});
  Warnings warnings;
  return with_warnings(read_scenario(std::move(sources), warnings), warnings);
}

inline Reading read_text(const std::string& text) {
  return read_texts({text});
}

inline Reading read_paths(const std::vector<std::string>& paths, const LoadOptions& options = {}) {
  Warnings warnings;
  return with_warnings(load_scenario(paths, options, warnings), warnings);
}

}  // namespace byway::test
