#pragma once

// Research data sets describe a bare graph. Their readers collect it here, and one set of stated assumptions
// turns it into a TE network.

#include <optional>
#include <string>
#include <vector>

#include "topology/formats/readers.hpp"

namespace byway {

struct Site {
  std::size_t line = 0;
  std::string id;
  std::string label;
  /// Longitude and latitude, or a place in a drawing.
  std::optional<double> x;
  std::optional<double> y;
  bool junction = false;
};

struct Span {
  std::size_t line = 0;
  std::string name;
  std::string source;
  std::string target;
  std::optional<double> metric;
  std::optional<double> length;
  /// Up to kMaxDelay, in a unit that the file does not state.
  std::optional<double> delay;
};

struct Demand {
  std::size_t line = 0;
  std::string name;
  std::string source;
  std::string target;
  double volume = 0;
  std::optional<std::uint32_t> max_hops;
};

/// SNDlib's longest path for a demand; nothing for "UNLIMITED".
std::optional<std::uint32_t> hop_bound(std::string_view text);

class PlanningData {
 public:
  explicit PlanningData(std::string file) : file_(std::move(file)) {}

  /// These refuse to grow past the limits.
  Site& add_site(std::size_t line);
  Span& add_span(std::size_t line);
  Demand& add_demand(std::size_t line);
  /// Takes an attribute of the newest site or span by any of its usual names, and passes over unknown ones.
  void describe_site(std::string_view key, std::string_view value);
  void describe_span(std::string_view key, std::string_view value);
  double number(std::string_view text, std::string_view what, std::size_t line) const;
  [[noreturn]] void fail(std::size_t line, const std::string& cause) const;

  /// Each span is one direction of a link.
  void set_directed(bool directed) { directed_ = directed; }
  /// For formats that do not say: it is directed if every span has a twin the other way.
  void guess_direction(Warnings& warnings);
  void set_drawing(bool drawing) { drawing_ = drawing; }
  /// As SNDlib names it, such as "MBITPERSEC". Without one, Mbit/s is assumed.
  void set_demand_unit(std::string_view unit, std::size_t line);
  void assume_demand_unit(Bandwidth unit) { unit_ = unit; }

  void import_into(Import& import) const;
  /// For demands alone; `node_name` gives the node for a demand's source or target.
  using NodeNamer = std::function<std::string(const std::string& id, std::size_t line)>;
  void import_demands(const NodeNamer& node_name, Import& import) const;

 private:
  enum class Coordinates : std::uint8_t { none, degrees, drawing };
  using SiteIndex = std::unordered_map<std::string_view, std::size_t>;

  Coordinates coordinates() const;
  std::size_t site_at(const SiteIndex& index, const std::string& id, std::size_t line) const;
  std::vector<std::string> node_names(Warnings& warnings) const;
  std::vector<Metric> metrics(const SiteIndex& index, Warnings& warnings) const;
  /// In microseconds. Absent if there are no delays that can be true.
  std::optional<double> unit_of_delays(const SiteIndex& index, Warnings& warnings) const;
  void import_links(const SiteIndex& index, const std::vector<NodeId>& nodes, Import& import) const;

  std::string file_;
  std::vector<Site> sites_;
  std::vector<Span> spans_;
  std::vector<Demand> demands_;
  bool directed_ = false;
  bool drawing_ = false;
  Bandwidth unit_ = 1'000'000;
  bool unit_stated_ = false;
};

}  // namespace byway
