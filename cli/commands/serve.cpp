#include <iostream>
#include <set>

#include "api/service.hpp"
#include "cli/command.hpp"
#include "cli/planning.hpp"
#include "cli/terminal.hpp"
#include "server/log.hpp"
#include "topology/formats/load.hpp"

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
    define_planning(options);
    options.example("byway serve --network backbone --db byway.db");
    options.example("byway serve --config /etc/byway/byway.toml --check");
  }

  Exit run() override {
    api::StopSignals signals;
    const Settings settings = gather_settings();
    const SettingsTable network = settings.table("network");
    if (const auto file = network.path("file"); file && networks_.empty()) networks_.push_back(*file);
    if (const auto file = network.path("lsps"); !lsps_) lsps_ = file;
    if (lsps_ && networks_.empty()) throw InputError("--lsps", "it needs --network");
    api::Service service(settings);
    if (check_) return check();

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
    signals.wait();
    service.stop();
    logging::info("stopped");
    return Exit::ok;
  }

 private:
  Exit check() const {
    Warnings warnings;
    if (!networks_.empty()) load_scenario(networks_, {lsps_}, warnings);
    print_warnings(warnings);
    std::cout << "The settings are valid.\n";
    return Exit::ok;
  }

  Settings gather_settings() const {
    Settings settings = config_ ? Settings::load(*config_) : Settings();
    const auto set = [&](std::string_view table, std::string_view key, const auto& value, const char* flag) {
      if (!value) return;
      if constexpr (std::is_enum_v<std::remove_cvref_t<decltype(*value)>>) {
        settings.set(table, key, std::string(name_of(*value)), flag);
      } else {
        settings.set(table, key, *value, flag);
      }
    };
    set("store", "path", database_, "--db");
    set("network", "overlay", overlay_, "--overlay");
    set("http", "listen", http_, "--http");
    set("pcep", "listen", pcep_, "--pcep");
    set("bgp", "listen", bgp_, "--bgp");
    set("bgp", "asn", asn_, "--asn");
    set("log", "level", log_level_, "--log-level");
    set("log", "format", log_format_, "--log-format");

    const PlanOptions& solver = planning_.solver;
    const rsvp::BeroOptions& bero = planning_.bero;
    const auto if_given = [&](const char* flag, auto value) {
      return given_.contains(flag) ? std::optional(value) : std::nullopt;
    };
    const auto set_given = [&](std::string_view table, std::string_view key, auto value, const char* flag) {
      set(table, key, if_given(flag, value), flag);
    };
    set("planning", "method", solver.method, "--method");
    set("planning", "max_stretch", solver.max_stretch, "--max-stretch");
    set("planning", "protect_all", solver.protect_all, "--protect-all");
    set_given("planning", "strategy", solver.strategy, "--strategy");
    set_given("planning", "objective", solver.objective, "--objective");
    set_given("planning", "effort", solver.effort, "--effort");
    set_given("planning", "threads", solver.threads, "--threads");
    set_given("rsvp", "dialect", bero.code_points.dialect, "--dialect");
    set_given("rsvp", "bero_class", bero.code_points.bero, "--bero-class");
    set_given("rsvp", "bero_limit", static_cast<double>(bero.max_size), "--bero-limit");
    return settings;
  }

  /// Those of `plan`, each noted in given_: one that repeats a default must still override the file.
  void define_planning(Options& options) {
    planning_.define_solver(planning_options_);
    planning_.define_wire(planning_options_);
    for (const Option& original : planning_options_.all()) {
      Option& copy = options.custom(original.name, original.value_name, {}, original.help);
      copy = original;
      copy.store = [this, &original](const std::string& text) {
        original.store(text);
        given_.insert(original.name);
      };
    }
  }

  Planning planning_;
  Options planning_options_;
  std::set<std::string> given_;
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

const Registered<Serve> serve_command("serve", "Run the server: a live plan behind REST, PCEP and BGP-LS");

}  // namespace
}  // namespace byway::cli
