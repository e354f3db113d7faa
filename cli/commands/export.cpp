#include "signaling/export/export.hpp"
#include "cli/commands/commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "base/text.hpp"
#include "cli/output_folder.hpp"
#include "cli/planning.hpp"
#include "report/json/plan_json.hpp"
#include "report/text/terminal.hpp"
#include "signaling/export/record.hpp"

namespace byway::cli {
namespace {

constexpr std::string_view kRecordName = "byway-export.json";

bool is_from_export(const std::string& name, std::string_view start) {
  return name == kRecordName || (name.ends_with(".conf") && is_exported_config(start));
}

class ExportCommand : public Command {
  void define(Options& options) override {
    planning_.define(options);
    options.heading("Configuration");
    options.value("--out", "DIR", folder_, "The folder for the files (required)").required();
    options.value("--vendor", "VENDOR", export_.vendor, "For every node that does not name its own");
    options.flag("--bypasses-only", export_.bypasses_only, "Leave the LSPs to whoever configures them now");
    options.flag("--reserve-bandwidth", export_.reserve_bandwidth,
                 "Signal each bypass at its size in place of zero. Routers then add the sizes up");
    options.value(
        "--loopback", "NAME", export_.loopback,
        "The interface that tunnels borrow their address from (default Loopback0, on VRP LoopBack1)");
    options
        .value("--first-tunnel", "N", export_.first_tunnel,
               fmt::format("Number tunnel interfaces from here (default {})", export_.first_tunnel))
        .between(1, 65535);
    options.flag("--junos-to-router-id", export_.junos_to_router_id,
                 "End a bypass at the merge point's router ID, not its interface address");
    options
        .flag("--junos-subscription", export_.junos_subscription,
              "Reserve a 650th of each bypass, so that the router limits what it admits")
        .excludes("--reserve-bandwidth");
    options.example("byway export backbone --vendor junos --out configs");
    options.example(
        fmt::format("byway export backbone --vendor junos --previous configs/{} --out change", kRecordName));
  }

  Exit run() override {
    std::error_code ignored;
    if (planning_.previous_file &&
        std::filesystem::equivalent(*planning_.previous_file, folder_ / kRecordName, ignored)) {
      throw InputError(
          "--out",
          "this would overwrite --previous, the record of what the routers have now; choose another folder");
    }
    planning_.previous_record = &recorded_;
    const Plan plan = planning_.plan();
    Warnings warnings;
    if (planning_.solver.move_primaries && export_.bypasses_only) {
      warnings.push_back(fmt::format(
          "--bypasses-only exports no LSP, so the paths that --move-primaries chose reach no router. The "
          "bypasses "
          "are for those paths: give each LSP the one that it has in {}, or leave out either option",
          kRecordName));
    }
    std::vector<ConfiguredTunnel> tunnels = tunnels_of(plan, export_, warnings);
    const std::vector<ConfiguredTunnel> deployed = deployed_tunnels(tunnels, warnings);
    name_tunnels(tunnels, deployed, export_);
    const auto files = planning_.previous() != nullptr ? config_change(deployed, tunnels, export_, warnings)
                                                       : whole_config(tunnels, export_);
    print_warnings(warnings);

    OutputFolder folder(folder_, is_from_export);
    for (const ConfigFile& file : files) folder.add(file.name, [&](std::ostream& out) { out << file.text; });
    folder.add(std::string(kRecordName), [&](std::ostream& out) {
      write_plan_json(out, plan, planning_.bero, [&](JsonStream& json) { write_record(json, tunnels); });
    });
    folder.commit();
    if (planning_.json) {
      list_files(files);
    } else {
      summarise_files(files, tunnels);
    }
    return Exit::ok;
  }

  std::vector<ConfiguredTunnel> deployed_tunnels(std::vector<ConfiguredTunnel>& tunnels,
                                                 Warnings& warnings) const {
    if (planning_.previous() == nullptr) return {};
    auto recorded = recorded_.tunnels();
    if (!recorded) {
      warnings.push_back(
          fmt::format("{} is not the {} of an export, so the routers are taken to have what exporting it "
                      "with these options would give",
                      *planning_.previous_file, kRecordName));
      recorded = assumed_tunnels(*planning_.previous(), export_, warnings);
    }
    // LSPs that an earlier export configured stay, and stay on record.
    if (export_.bypasses_only)
      std::ranges::copy_if(*recorded, std::back_inserter(tunnels),
                           [](const ConfiguredTunnel& old) { return !old.shape.is_bypass; });
    return std::move(*recorded);
  }

  void list_files(std::span<const ConfigFile> files) const {
    const auto file_json = [&](const ConfigFile& file) {
      return JsonObject{{"router", file.router}, {"path", (folder_ / file.name).string()}};
    };
    JsonStream(std::cout, JsonStream::Layout::one_line)
        .add({{"record", (folder_ / kRecordName).string()}})
        .list("files", files, file_json)
        .close();
  }

  void summarise_files(std::span<const ConfigFile> files, std::span<const ConfiguredTunnel> tunnels) const {
    const auto count = [&](std::string_view ending) {
      return static_cast<std::size_t>(
          std::ranges::count_if(files, [&](const ConfigFile& file) { return file.name.ends_with(ending); }));
    };
    const auto bypasses = static_cast<std::size_t>(
        std::ranges::count_if(tunnels, [](const ConfiguredTunnel& one) { return one.shape.is_bypass; }));
    const std::size_t routers = count(".remove.conf");
    print_heading(std::cout,
                  fmt::format("{}: {} and {} on {}", folder_.string(), counted(bypasses, "bypass tunnel"),
                              counted(tunnels.size() - bypasses, "LSP"), counted(routers, "router")));
    TextTable table("lrl");
    const auto row = [&](const std::string& name, std::size_t number, const char* purpose) {
      if (number > 0) table.add({name, counted(number, "file"), purpose});
    };
    const bool is_change = planning_.previous() != nullptr;
    row("ROUTER.conf", is_change ? 0 : routers, "load each on its router");
    row("ROUTER.1-make.conf", count(".1-make.conf"),
        "load these first, and wait until the new tunnels are up");
    row("ROUTER.2-break.conf", count(".2-break.conf"), "then these");
    row("ROUTER.remove.conf", routers, "take everything out again");
    row(std::string(kRecordName), 1, "keep it: it is --previous for the next change");
    if (is_change && files.size() == routers) print_paragraph(std::cout, "Nothing changes on any router.");
    table.print(std::cout);
  }

  Planning planning_{Method::bypass};
  ExportOptions export_;
  std::filesystem::path folder_;
  RecordReader recorded_;
};

}  // namespace

std::unique_ptr<Command> export_command() {
  return std::make_unique<ExportCommand>();
}

}  // namespace byway::cli
