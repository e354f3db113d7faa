#include "topology/formats/load.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "base/text.hpp"
#include "topology/formats/examples.hpp"
#include "topology/formats/importer.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/overlay.hpp"

namespace byway {
namespace {

namespace fs = std::filesystem;

/// A braced list would copy the content.
std::vector<Source> only(Source source) {
  std::vector<Source> sources;
  sources.push_back(std::move(source));
  return sources;
}

bool path_exists(const fs::path& path) {
  std::error_code unreadable;
  return fs::exists(path, unreadable) || unreadable;  // reading it will tell the cause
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
  Importer importer(std::move(sources), warnings);
  Scenario scenario{importer.network()};
  if (own_lsps) scenario.lsps = importer.lsps(scenario.network);
  if (options.lsps) scenario.lsps = read_lsps(open_source(*options.lsps), scenario.network, warnings);
  if (options.mesh) scenario.lsps = full_mesh(scenario.network, *options.mesh);
  importer.discount(scenario);
  if (options.overlay) {
    apply_overlay(read_overlay(read_file(*options.overlay), *options.overlay, warnings), scenario.network,
                  warnings);
  }
  return scenario;
}

Scenario read_scenario(std::vector<Source> sources, Warnings& warnings) {
  Importer importer(std::move(sources), warnings);
  Scenario scenario{importer.network()};
  scenario.lsps = importer.lsps(scenario.network);
  importer.discount(scenario);
  return scenario;
}

Scenario read_scenario(std::string content, const std::string& name, Warnings& warnings) {
  return read_scenario(only({name, std::move(content)}), warnings);
}

std::vector<LspRef> read_lsps(Source source, const Network& network, Warnings& warnings) {
  const std::string name = source.name;
  std::vector<LspRef> lsps = Importer(only(std::move(source)), warnings, true).lsps(network);
  if (lsps.empty()) warnings.push_back(name + ": the file has no LSPs for this network");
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
