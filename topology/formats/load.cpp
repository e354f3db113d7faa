#include "topology/formats/load.hpp"

#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "topology/base/text.hpp"
#include "topology/formats/examples.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/readers.hpp"

namespace byway {
namespace {

namespace fs = std::filesystem;

struct TextFormat {
  bool (*recognise)(std::string_view text);
  void (*read)(const Source& source, Import& import);
};

bool is_json(std::string_view text) {
  return text.starts_with('{') || text.starts_with('[') || text.starts_with("//") || text.starts_with("/*");
}

bool is_xml(std::string_view text) {
  return text.starts_with('<');
}

constexpr std::array kTextFormats{
    TextFormat{is_json, read_json_file},
    TextFormat{is_xml, read_xml_file},
    TextFormat{is_sndlib_native, read_sndlib_native},
    TextFormat{is_repetita_graph, read_repetita_graph},
    TextFormat{is_repetita_demands, read_repetita_demands},
    TextFormat{is_gml, read_gml},
};

/// The source must outlive the steps that its reader leaves for later.
void read_source(Source& source, Import& import) {
  source.content = to_utf8(std::move(source.content), source.name, import.warnings);
  const std::string_view text = trim(source.content);
  if (text.empty()) throw InputError(source.name, "the file is empty");
  for (const TextFormat& format : kTextFormats) {
    if (format.recognise(text)) return format.read(source, import);
  }
  throw InputError(source.name, "not a format that Byway reads (see docs/formats.md); it starts with " +
                                    in_quotes(text.substr(0, text.find('\n'))));
}

std::vector<LspRef> finish_lsps(Import& import, const Network& network) {
  for (const auto& step : import.later) step(network);
  return import.lsps.finish(network);
}

Scenario combine(std::vector<Source> sources, bool with_lsps, Warnings& warnings) {
  Import import{warnings};
  for (Source& source : sources) read_source(source, import);
  Scenario scenario{import.network.finish(warnings)};
  if (scenario.network.nodes.empty() && (!import.lsps.empty() || !import.later.empty())) {
    throw InputError(sources.front().name, "it has LSPs but no network; give the network's file too");
  }
  if (with_lsps) scenario.lsps = finish_lsps(import, scenario.network);
  return scenario;
}

bool path_exists(const fs::path& path) {
  std::error_code unreadable;
  return fs::exists(path, unreadable) || unreadable;  // reading it will tell the cause
}

Source open_source(const std::string& path) {
  if (path == "-") return {"standard input", read_file(path)};
  if (path_exists(path)) return {path, read_file(path)};
  if (const auto example = find_example(path)) return {path, std::string(*example)};
  const fs::path folder = fs::path(path).parent_path();
  NearMatch match(path);
  std::error_code unlisted;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, unlisted)) {
    match.consider((folder / entry.path().filename()).string());
  }
  for (const std::string_view name : example_names()) match.consider(name);
  const bool may_mean_example = !match.best() && path.find_first_of("./") == std::string::npos;
  throw InputError(path, may_mean_example ? fmt::format("no such file or example; the examples are {}",
                                                        fmt::join(example_names(), ", "))
                                          : "no such file" + match.advice());
}

/// REPETITA keeps a graph's demands in a file beside it.
void add_demands_beside(std::vector<Source>& sources, Warnings& warnings) {
  if (sources.size() != 1 || !sources[0].name.ends_with(".graph")) return;
  for (const char* extension : {".demands", ".0000.demands"}) {
    const std::string path = fs::path(sources[0].name).replace_extension(extension).string();
    if (!path_exists(path)) continue;
    warnings.push_back(sources[0].name + ": its demands are read from " + path);
    sources.push_back(open_source(path));
    return;
  }
}

}  // namespace

Scenario load_scenario(const std::vector<std::string>& paths, const LoadOptions& options,
                       Warnings& warnings) {
  if (options.lsps && options.mesh) throw InputError("give either --lsps or --mesh, not both");
  std::vector<Source> sources;
  sources.reserve(paths.size() + 1);
  for (const std::string& path : paths) sources.push_back(open_source(path));
  if (paths.empty())
    sources.push_back({std::string(kDefaultExample), std::string(find_example(kDefaultExample).value())});
  const bool own_lsps = !options.lsps && !options.mesh;
  if (own_lsps) add_demands_beside(sources, warnings);
  Scenario scenario = combine(std::move(sources), own_lsps, warnings);
  if (options.lsps) scenario.lsps = read_lsps(open_source(*options.lsps), scenario.network, warnings);
  if (options.mesh) scenario.lsps = full_mesh(scenario.network, *options.mesh);
  return scenario;
}

Scenario read_scenario(std::vector<Source> sources, Warnings& warnings) {
  return combine(std::move(sources), true, warnings);
}

Scenario read_scenario(std::string content, const std::string& name, Warnings& warnings) {
  std::vector<Source> sources;
  sources.push_back({name, std::move(content)});
  return read_scenario(std::move(sources), warnings);
}

std::vector<LspRef> read_lsps(Source source, const Network& network, Warnings& warnings) {
  Import import{warnings};
  read_source(source, import);
  std::vector<LspRef> lsps = finish_lsps(import, network);
  if (lsps.empty()) warnings.push_back(source.name + ": the file has no LSPs");
  return lsps;
}

std::vector<LspRef> full_mesh(const Network& network, Bandwidth bandwidth) {
  const std::size_t routers = network.nodes.size();
  if (routers * (routers - 1) > kMaxLsps) {
    throw InputError("--mesh",
                     fmt::format("{} routers make {} LSPs, and the limit is {}; list the LSPs with --lsps",
                                 routers, routers * (routers - 1), kMaxLsps));
  }
  LspListBuilder mesh;
  for (const Node& from : network.nodes) {
    for (const Node& to : network.nodes) {
      if (&from != &to) mesh.add({"", from.name, to.name, bandwidth}, "--mesh");
    }
  }
  return mesh.finish(network);
}

}  // namespace byway
