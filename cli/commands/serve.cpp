#include <iostream>

#include "cli/commands/commands.hpp"
#include "cli/planning_settings.hpp"
#include "cli/process.hpp"
#include "cli/service.hpp"
#include "report/text/terminal.hpp"
#include "server/log.hpp"
#include "topology/formats/load.hpp"
#include "topology/formats/traffic_file.hpp"

namespace byway::cli {
namespace {

class Serve : public Command {
 public:
  void define(Options& options) override {
    options.heading("State");
    options.value("--db", "FILE", database_, "Keep the state in this SQLite file (default: in memory only)");
    options.value("--network", "NETWORK", networks_, "What a new database begins with; may be repeated");
    options.value("--lsps", "FILE", lsps_, "Take the first LSPs from this file");
    options.value("--overlay", "FILE", overlay_, "SRLGs, interface names and more, to lay over the network");
    options.heading("Listeners");
    options.value("--http", "ADDR:PORT", http_, "REST and the dashboard (default 127.0.0.1:8080)");
    options.value("--pcep", "ADDR:PORT", pcep_, "PCEP, for head-ends");
    options.value("--bgp", "ADDR:PORT", bgp_, "BGP-LS, to learn the network");
    options.value("--asn", "N", asn_, "Our AS number, for BGP-LS").between(1, UINT32_MAX);
    options.heading("Settings");
    options.value("--config", "FILE", config_, "A TOML file; the flags here override it");
    options.flag("--check", check_, "Check the settings and the files that they name, then exit");
    options.value("--log-level", "LEVEL", log_level_, "The least that is logged (default info)");
    options.value("--log-format", "FORMAT", log_format_, "Of the log on stderr (default text)");
    planning_.define(options);
    options.example("byway serve --network backbone --db byway.db");
    options.example("byway serve --config /etc/byway/byway.toml --check");
  }

  Exit run() override {
    prepare_process();
    const Settings settings = gather_settings();
    const SettingsTable network = settings.table("network");
    if (const auto file = network.path("file"); file && networks_.empty()) networks_.push_back(*file);
    if (const auto file = network.path("lsps"); !lsps_) lsps_ = file;
    if (lsps_ && networks_.empty()) throw InputError("--lsps", "it needs --network");
    Service service(settings);
    if (check_) return check(settings);

    bool seeded = false;
    std::function<Scenario()> seed;
    if (!networks_.empty()) {
      seed = [&] {
        seeded = true;
        Warnings warnings;
        Scenario scenario = load_scenario(networks_, {lsps_}, warnings);
        for (const std::string& warning : warnings) logging::warning("{}", warning);
        return scenario;
      };
    }
    service.start(seed);
    if (seed && !seeded) {
      logging::warning(
          "{} was not read, as the database has a state already; PUT /api/v1/network replaces that",
          networks_.front());
    }
    if (service.server().controller().options().database.empty()) {
      logging::warning("the state is in memory only, and is lost on stopping; --db FILE keeps it");
    }
    std::cout << service.url() << '\n' << std::flush;
    wait_for_stop_signal();
    service.stop();
    logging::info("stopped");
    return Exit::ok;
  }

 private:
  Exit check(const Settings& settings) const {
    Warnings warnings;
    if (!networks_.empty()) {
      const Scenario scenario = load_scenario(networks_, {lsps_}, warnings);
      if (!scenario.lsps.empty())
        load_traffic(settings.table("planning").paths("traffic"), &scenario, warnings);
    }
    print_warnings(warnings);
    std::cout << "The settings are valid.\n";
    return Exit::ok;
  }

  Settings gather_settings() const {
    Settings settings = config_ ? Settings::load(*config_) : Settings();
    override_setting(settings, "store", "path", database_, "--db");
    override_setting(settings, "network", "overlay", overlay_, "--overlay");
    override_setting(settings, "http", "listen", http_, "--http");
    override_setting(settings, "pcep", "listen", pcep_, "--pcep");
    override_setting(settings, "bgp", "listen", bgp_, "--bgp");
    override_setting(settings, "bgp", "asn", asn_, "--asn");
    override_setting(settings, "log", "level", log_level_, "--log-level");
    override_setting(settings, "log", "format", log_format_, "--log-format");
    planning_.apply(settings);
    return settings;
  }

  PlanningSettings planning_;
  std::vector<std::string> networks_;
  std::optional<std::string> lsps_;
  std::optional<std::string> database_;
  std::optional<std::string> overlay_;
  std::optional<std::string> http_;
  std::optional<std::string> pcep_;
  std::optional<std::string> bgp_;
  std::optional<std::uint32_t> asn_;
  std::optional<std::string> config_;
  std::optional<logging::Level> log_level_;
  std::optional<logging::Format> log_format_;
  bool check_ = false;
};

}  // namespace

std::unique_ptr<Command> serve_command() {
  return std::make_unique<Serve>();
}

}  // namespace byway::cli
