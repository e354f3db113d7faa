#include "topology/formats/traffic_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <unordered_set>

#include "base/text.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/readers.hpp"
#include "topology/formats/spellings.hpp"

namespace byway {
namespace {

/// For NAME.demands or NAME.0000.demands, that of NAME.graph.
Network graph_beside(const std::string& demands) {
  for (std::filesystem::path path = demands; path.has_extension(); path.replace_extension()) {
    const std::string graph = std::filesystem::path(path).replace_extension(".graph").string();
    std::error_code unreadable;
    Warnings ignored;
    if (std::filesystem::exists(graph, unreadable))
      return read_scenario(read_file(graph), graph, ignored).network;
  }
  throw InputError(demands, "it names routers by their positions, so its .graph file must lie beside it");
}

TrafficMatrix read_demand_matrix(const Source& source, void (*read)(const Source&, Import&),
                                 const Network* network, Warnings& warnings) {
  TrafficMatrix matrix{.name = clean_name(std::filesystem::path(source.name).stem().string())};
  Import import{.warnings = warnings, .matrix = &matrix};
  read(source, import);
  for (const auto& step : import.later) network != nullptr ? step(*network) : step(graph_beside(source.name));
  if (matrix.by_ends.empty()) throw InputError(source.name, "it has no demands");
  return matrix;
}

void respell_traffic(TrafficMatrices& cases, const Scenario& scenario) {
  const Spellings nodes(scenario.network.nodes);
  Spellings lsps;
  for (const LspRef& lsp : scenario.lsps) lsps.add(lsp->name);
  for (TrafficMatrix& matrix : cases) {
    TrafficMatrix respelt{.name = matrix.name};
    for (const auto& [name, rate] : matrix.by_lsp) respelt.by_lsp.emplace(lsps.of(name), rate);
    for (const auto& [ends, rate] : matrix.by_ends)
      respelt.by_ends.emplace(std::pair(nodes.of(ends.first), nodes.of(ends.second)), rate);
    matrix = std::move(respelt);
  }
}

/// What a case leaves out carries its signalled bandwidth, which may change. So both must list the same.
bool dominates(const TrafficMatrix& high, const TrafficMatrix& low) {
  const auto covers = [](const auto& higher, const auto& lower) {
    return higher.size() == lower.size() && std::ranges::all_of(lower, [&](const auto& entry) {
             const auto found = higher.find(entry.first);
             return found != higher.end() && found->second >= entry.second;
           });
  };
  return covers(high.by_lsp, low.by_lsp) && covers(high.by_ends, low.by_ends);
}

void add_unless_dominated(TrafficMatrices& cases, TrafficMatrix matrix) {
  if (std::ranges::any_of(cases, [&](const TrafficMatrix& kept) { return dominates(kept, matrix); })) return;
  std::erase_if(cases, [&](const TrafficMatrix& kept) { return dominates(matrix, kept); });
  cases.push_back(std::move(matrix));
}

void check_traffic_size(const TrafficMatrices& cases, const std::string& place) {
  std::size_t rates = 0;
  for (const TrafficMatrix& matrix : cases) rates += matrix.by_lsp.size() + matrix.by_ends.size();
  if (cases.size() <= kMaxTrafficCases && rates <= kMaxTrafficRates) return;
  throw InputError(place,
                   fmt::format("this makes {} cases of traffic with {} rates, and the limits are {} and {}; "
                               "keep the busy hours",
                               cases.size(), rates, kMaxTrafficCases, kMaxTrafficRates));
}

std::string first_few(const std::set<std::string>& names) {
  constexpr std::ptrdiff_t kShown = 3;
  const std::ptrdiff_t shown = std::min(kShown, std::ssize(names));
  return fmt::format("{}{}", fmt::join(names.begin(), std::next(names.begin(), shown), ", "),
                     shown < std::ssize(names) ? fmt::format(" and {} more", std::ssize(names) - shown) : "");
}

std::set<std::string> rates_for_no_lsp(const TrafficMatrices& cases, std::span<const LspRef> lsps) {
  std::unordered_set<std::string_view> names;
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  for (const LspRef& lsp : lsps) {
    names.insert(lsp->name);
    pairs.emplace(lsp->from, lsp->to);
  }
  std::set<std::string> strays;
  for (const TrafficMatrix& matrix : cases) {
    for (const auto& [name, rate] : matrix.by_lsp) {
      if (!names.contains(name)) strays.insert(in_quotes(name));
    }
    for (const auto& [ends, rate] : matrix.by_ends) {
      if (rate > 0 && !pairs.contains({ends.first, ends.second}))
        strays.insert(in_quotes(ends.first) + " to " + in_quotes(ends.second));
    }
  }
  return strays;
}

}  // namespace

TrafficMatrices read_traffic(Source source, const Network* network, Warnings& warnings) {
  source.content = to_utf8(std::move(source.content), source.name, warnings);
  if (trim(source.content).starts_with('<'))
    return {read_demand_matrix(source, read_xml_file, network, warnings)};
  remove_display_marks(source.content);
  const std::string_view text = trim(source.content);
  if (text.empty()) throw InputError(source.name, "the file is empty");
  if (is_sndlib_native(text)) return {read_demand_matrix(source, read_sndlib_native, network, warnings)};
  if (is_repetita_demands(text))
    return {read_demand_matrix(source, read_repetita_demands, network, warnings)};
  return read_traffic_table(source, warnings);
}

bool match_traffic(const TrafficMatrices& cases, std::span<const LspRef> lsps, const std::string& place,
                   Warnings& warnings) {
  if (const auto strays = rates_for_no_lsp(cases, lsps); !strays.empty())
    warnings.push_back(fmt::format("{}: no LSP matches {}", place, first_few(strays)));
  std::set<std::string> never;
  std::set<std::string> not_always;
  for (const LspRef& lsp : lsps) {
    const std::pair ends(lsp->from, lsp->to);
    const auto rates = std::ranges::count_if(cases, [&](const TrafficMatrix& matrix) {
      return matrix.by_lsp.contains(lsp->name) || matrix.by_ends.contains(ends);
    });
    if (rates < std::ssize(cases)) (rates == 0 ? never : not_always).insert(in_quotes(lsp->name));
  }
  if (!never.empty()) {
    warnings.push_back(
        fmt::format("{}: LSPs without a rate carry their signalled bandwidth: {}", place, first_few(never)));
  }
  if (!not_always.empty()) {
    warnings.push_back(
        fmt::format("{}: in the cases that give them no rate, LSPs carry their signalled bandwidth: {}",
                    place, first_few(not_always)));
  }
  return never.size() < lsps.size();
}

std::shared_ptr<const TrafficMatrices> load_traffic(std::span<const std::string> paths,
                                                    const Scenario* scenario, Warnings& warnings) {
  if (paths.empty()) return nullptr;
  TrafficMatrices all;
  UniqueNames case_names;
  for (const std::string& path : paths) {
    TrafficMatrices cases =
        read_traffic(open_source(path), scenario != nullptr ? &scenario->network : nullptr, warnings);
    if (scenario != nullptr) {
      respell_traffic(cases, *scenario);
      if (!match_traffic(cases, scenario->lsps, path, warnings)) {
        throw InputError(path, fmt::format("it has a rate for no LSP: it names {}, and {}",
                                           first_few(rates_for_no_lsp(cases, scenario->lsps)),
                                           scenario->lsps.empty()
                                               ? "there are none; give --lsps FILE or --mesh"
                                               : "the first LSP is " + in_quotes(scenario->lsps[0]->name)));
      }
    }
    for (TrafficMatrix& matrix : cases) {
      const std::string file = clean_name(std::filesystem::path(path).stem().string());
      matrix.name =
          case_names.make(paths.size() == 1 || matrix.name == file ? matrix.name : file + " " + matrix.name);
      add_unless_dominated(all, std::move(matrix));
    }
    check_traffic_size(all, path);
  }
  return std::make_shared<const TrafficMatrices>(std::move(all));
}

}  // namespace byway
