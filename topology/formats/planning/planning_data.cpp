#include "topology/formats/planning/planning_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "topology/formats/directed_links.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"
#include "topology/geography.hpp"

namespace byway {
namespace {

bool is_placed(const Site& site) {
  return site.x && site.y;
}

double km_between(const Site& first, const Site& second) {
  return great_circle_km({*first.y, *first.x}, {*second.y, *second.x});
}

Metric rounded_metric(double value) {
  return static_cast<Metric>(std::clamp(std::round(value), 1.0, double{std::numeric_limits<Metric>::max()}));
}

template <typename Item>
Item& add_within(std::vector<Item>& items, std::size_t most, const char* kind, std::size_t line,
                 const PlanningData& data) {
  if (items.size() == most) data.fail(line, fmt::format("more than {} {}", most, kind));
  return items.emplace_back(Item{line});
}

}  // namespace

Site& PlanningData::add_site(std::size_t line) {
  return add_within(sites_, kMaxNodes, "nodes", line, *this);
}

Span& PlanningData::add_span(std::size_t line) {
  return add_within(spans_, 2 * kMaxLinks, "edges", line, *this);
}

Demand& PlanningData::add_demand(std::size_t line) {
  return add_within(demands_, kMaxLsps, "demands", line, *this);
}

void PlanningData::fail(std::size_t line, const std::string& cause) const {
  throw InputError(line == 0 ? file_ : place_of(file_, line), cause);
}

double PlanningData::number(std::string_view text, std::string_view what, std::size_t line) const {
  const auto value = parse_real(trim(text));
  if (!value) fail(line, fmt::format("{} must be a number, not {}", what, in_quotes(text)));
  return *value;
}

void PlanningData::describe_site(std::string_view key, std::string_view value) {
  Site& site = sites_.back();
  const std::string name = lower_case(key);
  if (trim(value).empty()) return;
  if (name == "label" || (name == "name" && site.label.empty())) {
    site.label = clean_name(value);
  } else if (is_one_of(name, {"latitude", "lat"}) || (name == "y" && !site.y)) {
    site.y = number(value, name, site.line);
  } else if (is_one_of(name, {"longitude", "lon", "lng", "long"}) || (name == "x" && !site.x)) {
    site.x = number(value, name, site.line);
  } else if (name == "hyperedge") {
    site.junction = trim(value) == "1";
  }
}

void PlanningData::describe_span(std::string_view key, std::string_view value) {
  Span& span = spans_.back();
  const std::string name = lower_case(key);
  const bool is_metric =
      is_one_of(name, {"metric", "te_metric"}) || (is_one_of(name, {"weight", "cost"}) && !span.metric);
  if (trim(value).empty() || (!is_metric && !is_one_of(name, {"dist", "distance", "length"}))) return;
  const double amount = number(value, name, span.line);
  if (amount < 0) fail(span.line, name + " cannot be negative");
  (is_metric ? span.metric : span.length) = amount;
}

void PlanningData::guess_direction(Warnings& warnings) {
  std::map<std::pair<std::string_view, std::string_view>, int> balance;
  for (const Span& span : spans_)
    balance[std::minmax(span.source, span.target)] += span.source < span.target ? 1 : -1;
  directed_ =
      !spans_.empty() && std::ranges::all_of(balance, [](const auto& pair) { return pair.second == 0; });
  if (directed_)
    warnings.push_back(file_ +
                       ": every link is listed once in each direction, so each such pair is one link");
}

void PlanningData::set_demand_unit(std::string_view unit, std::size_t line) {
  const std::string name = lower_case(trim(unit));
  Bandwidth size = 1;
  for (const std::string_view known : {"bitpersec", "kbitpersec", "mbitpersec", "gbitpersec"}) {
    if (name == known) {
      unit_ = size;
      unit_stated_ = true;
      return;
    }
    size *= 1000;
  }
  if (name.find("byte") != std::string::npos)
    fail(line, "the unit " + in_quotes(unit) + " is not one of bit/s");
}

PlanningData::Coordinates PlanningData::coordinates() const {
  if (std::ranges::none_of(
          sites_, [](const Site& site) { return is_placed(site) && (*site.x != 0 || *site.y != 0); })) {
    return Coordinates::none;
  }
  const bool off_the_globe = std::ranges::any_of(sites_, [](const Site& site) {
    return is_placed(site) && (std::abs(*site.x) > 360 || std::abs(*site.y) > 90);
  });
  return drawing_ || off_the_globe ? Coordinates::drawing : Coordinates::degrees;
}

std::size_t PlanningData::site_at(const SiteIndex& index, const std::string& id, std::size_t line) const {
  const auto found = index.find(id);
  if (found != index.end()) return found->second;
  NearMatch match(id);
  for (const Site& site : sites_) match.consider(site.id);
  fail(line, id.empty() ? "a source or target is missing" : "unknown node " + in_quotes(id) + match.advice());
}

std::vector<std::string> PlanningData::node_names(Warnings& warnings) const {
  std::unordered_map<std::string_view, std::size_t> uses;
  for (const Site& site : sites_) ++uses[site.label];
  UniqueNames unique;
  std::vector<std::string> result;
  std::size_t renamed = 0;
  for (const Site& site : sites_) {
    const bool labelled = !is_one_of(site.label, {"", "None", "?"});
    const bool repeated = labelled && uses[site.label] > 1;
    renamed += repeated ? 1 : 0;
    result.push_back(unique.make(!labelled ? site.id : repeated ? site.label + "_" + site.id : site.label));
  }
  if (renamed > 0) {
    warnings.push_back(
        fmt::format("{}: {} nodes share their labels, so each is named LABEL_ID", file_, renamed));
  }
  return result;
}

std::vector<Metric> PlanningData::metrics(const SiteIndex& index, Warnings& warnings) const {
  const Coordinates kind = coordinates();
  const bool given = std::ranges::any_of(spans_, [](const Span& span) { return span.metric.has_value(); });
  const auto value_of = [&](const Span& span) -> std::optional<double> {
    const Site& source = sites_[site_at(index, span.source, span.line)];
    const Site& target = sites_[site_at(index, span.target, span.line)];
    if (given) return span.metric;
    if (span.length || kind == Coordinates::none || !is_placed(source) || !is_placed(target))
      return span.length;
    return kind == Coordinates::degrees ? km_between(source, target)
                                        : std::hypot(*source.x - *target.x, *source.y - *target.y);
  };
  std::vector<double> known;
  for (const Span& span : spans_) {
    if (const auto value = value_of(span)) known.push_back(*value);
  }
  std::ranges::sort(known);
  const double median = known.empty() ? 1 : known[known.size() / 2];
  std::vector<Metric> result;
  result.reserve(spans_.size());
  for (const Span& span : spans_) result.push_back(rounded_metric(value_of(span).value_or(median)));

  if (known.empty()) {
    warnings.push_back(file_ + ": no metrics or coordinates, so every link has metric 1");
  } else if (!given) {
    warnings.push_back(file_ + ": no metrics, so each link's is its length" +
                       (kind == Coordinates::degrees   ? " in km"
                        : kind == Coordinates::drawing ? " in the drawing"
                                                       : ""));
  } else if (std::ranges::any_of(known, [](double value) { return value != rounded_metric(value); })) {
    warnings.push_back(file_ + ": weights are rounded to whole metrics of at least 1");
  }
  if (!known.empty() && known.size() < spans_.size()) {
    warnings.push_back(fmt::format("{}: the median metric, {}, goes to {} with no {}", file_,
                                   rounded_metric(median), counted(spans_.size() - known.size(), "link"),
                                   given ? "metric" : "coordinates"));
  }
  return result;
}

std::optional<double> PlanningData::unit_of_delays(const SiteIndex& index, Warnings& warnings) const {
  constexpr double kLightMicrosecondsPerKm = 3.3;
  // No link on Earth takes this many milliseconds, and any network of note has one of more microseconds.
  constexpr double kMostMilliseconds = 500;
  double longest = 0;
  for (const Span& span : spans_) longest = std::max(longest, span.delay.value_or(0));
  if (longest == 0) return std::nullopt;
  const double unit = longest <= kMostMilliseconds ? 1000 : 1;
  const auto outruns_light = [&](const Span& span) {
    const Site& source = sites_[index.at(span.source)];
    const Site& target = sites_[index.at(span.target)];
    return span.delay && is_placed(source) && is_placed(target) &&
           (*span.delay + 1) * unit < kLightMicrosecondsPerKm * km_between(source, target);
  };
  if (coordinates() == Coordinates::degrees && std::ranges::any_of(spans_, outruns_light)) {
    warnings.push_back(file_ +
                       ": its delays are less than light needs, so they are estimated from coordinates");
    return std::nullopt;
  }
  warnings.push_back(fmt::format("{}: delays have no unit, so by their size 1 is taken as 1 {}", file_,
                                 unit == 1 ? "microsecond" : "ms"));
  return unit;
}

void PlanningData::import_links(const SiteIndex& index, const std::vector<NodeId>& nodes,
                                Import& import) const {
  const std::vector<Metric> metric = metrics(index, import.warnings);
  const std::optional<double> microseconds = unit_of_delays(index, import.warnings);
  DirectedLinks links;
  std::size_t loops = 0;
  for (std::size_t i = 0; i < spans_.size(); ++i) {
    const Span& span = spans_[i];
    Link link{
        span.name, {nodes[index.at(span.source)]}, {nodes[index.at(span.target)]}, {metric[i]}, {metric[i]}};
    if (span.delay && microseconds)
      link.forward.delay = link.reverse.delay =
          static_cast<std::uint32_t>(std::lround(*span.delay * *microseconds));
    if (link.from.node == link.to.node) {
      ++loops;
    } else if (directed_) {
      links.add_direction(std::move(link), place_of(file_, span.line));
    } else {
      links.add_both_ways(std::move(link), place_of(file_, span.line));
    }
  }
  links.move_into(import.network);
  if (loops > 0)
    import.warnings.push_back(file_ + ": left out " + counted(loops, "link") + " from a node to itself");
  if (links.unpaired() > 0) {
    import.warnings.push_back(file_ + ": the graph is directed, and has " +
                              counted(links.unpaired(), "one-way link"));
  }
  import.warnings.push_back(file_ + ": a planning data set has no usable capacities, so links are unlimited");
}

void PlanningData::import_demands(const NodeNamer& node_name, Import& import) const {
  if (demands_.empty()) return;
  std::size_t idle = 0;
  for (const Demand& demand : demands_) {
    LspRequest lsp{demand.name, node_name(demand.source, demand.line), node_name(demand.target, demand.line)};
    try {
      lsp.bandwidth = checked_bandwidth(demand.volume * static_cast<double>(unit_));
      if (import.matrix != nullptr) {
        if (lsp.from == lsp.to) continue;
        Bandwidth& rate = import.matrix->by_ends[{lsp.from, lsp.to}];
        rate = checked_bandwidth(static_cast<double>(rate + lsp.bandwidth));
        continue;
      }
    } catch (const InputError& error) {
      fail(demand.line, error.what());
    }
    lsp.limits.max_hops = demand.max_hops;
    if (lsp.from == lsp.to || demand.volume == 0) {
      ++idle;
    } else {
      import.lsps.add(std::move(lsp), demand.line == 0 ? file_ : place_of(file_, demand.line));
    }
  }
  if (!unit_stated_) {
    import.warnings.push_back(file_ + ": demands have no unit, so 1 is taken as " + format_bandwidth(unit_));
  }
  if (idle > 0)
    import.warnings.push_back(file_ + ": left out " + counted(idle, "demand") +
                              " of zero, or from a node to itself");
}

void PlanningData::import_into(Import& import) const {
  if (sites_.empty()) fail(0, "the file has no nodes");
  SiteIndex index;
  for (const Site& site : sites_) {
    if (site.id.empty()) fail(site.line, "a node has no id");
    if (!index.emplace(site.id, index.size()).second)
      fail(site.line, "the node id " + in_quotes(site.id) + " is used twice");
  }
  const std::vector<std::string> node_name = node_names(import.warnings);
  const bool on_globe = coordinates() == Coordinates::degrees;
  std::vector<NodeId> nodes;
  for (const Site& site : sites_) {
    Node node{node_name[nodes.size()]};
    if (on_globe && is_placed(site)) node.position = Position{*site.y, std::remainder(*site.x, 360)};
    nodes.push_back(import.network.add_node(std::move(node), place_of(file_, site.line)));
  }
  if (const auto junctions = std::ranges::count_if(sites_, &Site::junction); junctions > 0) {
    import.warnings.push_back(file_ + ": " + counted(junctions, "cable junction") +
                              " (hyperedge) read as routers");
  }
  if (!spans_.empty() && import.matrix == nullptr) import_links(index, nodes, import);
  import_demands([&](const std::string& id, std::size_t line) { return node_name[site_at(index, id, line)]; },
                 import);
}

}  // namespace byway
