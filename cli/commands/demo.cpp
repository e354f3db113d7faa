#include <iostream>

#include "cli/commands/commands.hpp"
#include "cli/planning_settings.hpp"
#include "cli/process.hpp"
#include "cli/service.hpp"
#include "server/log.hpp"
#include "server/net/loop.hpp"

namespace byway::cli {
namespace {

constexpr auto kUsualAddress = "127.0.0.1:8080";
constexpr auto kAnyFreePort = "127.0.0.1:0";

bool is_free(const std::string& address) {
  net::Loop loop("probe");
  try {
    loop.call(
        [&] { const net::Listener listener(loop, {net::Endpoint::parse(address)}, [](auto /*stream*/) {}); });
    return true;
  } catch (const InputError&) {
    return false;
  }
}

class Demo : public Command {
 public:
  void define(Options& options) override {
    input_.define_input(options);
    options.heading("Server");
    options.value("--http", "ADDR:PORT", http_,
                  "REST and the dashboard (default 127.0.0.1:8080, or else a free port)");
    options.value("--config", "FILE", config_, "Settings, as for serve");
    options.value("--log-level", "LEVEL", log_level_, "The least that is logged (default warning)");
    solver_.define(options);
    options.example("byway demo");
    options.example("byway demo net.json --http 127.0.0.1:9000");
  }

  Exit run() override {
    prepare_process();
    Scenario scenario = input_.load();
    const std::size_t routers = scenario.network.nodes.size();
    const std::size_t lsps = scenario.lsps.size();
    Service service(gather_settings(), Routers::simulated);
    service.start([&] { return std::move(scenario); });
    std::cerr << "Byway is signalling " << lsps << " LSPs on " << routers
              << " simulated routers. Ctrl-C stops it. The dashboard is at\n";
    std::cout << service.url() << '\n' << std::flush;
    wait_for_stop_signal();
    service.stop();
    return Exit::ok;
  }

 private:
  Settings gather_settings() const {
    Settings settings = config_ ? Settings::load(*config_) : Settings();
    override_setting(settings, "http", "listen", http_, "--http");
    if (!settings.table("http").text("listen") && !is_free(kUsualAddress))
      settings.set("http", "listen", kAnyFreePort);
    if (!settings.table("pcep").text("listen")) settings.set("pcep", "listen", kAnyFreePort);
    // The demo tells the server of a failure after 3 s, which should come before feedback acts on it.
    if (!settings.table("feedback").duration("settle")) settings.set("feedback", "settle", "4s");
    // Nobody wants to watch for half a minute until a backup counts as failed.
    if (!settings.table("feedback").duration("fail_after")) settings.set("feedback", "fail_after", "5s");
    if (log_level_ || !settings.table("log").text("level")) {
      settings.set("log", "level", std::string(name_of(log_level_.value_or(logging::Level::warning))));
    }
    solver_.apply(settings);
    return settings;
  }

  Planning input_;
  PlanningSettings solver_;
  std::optional<std::string> http_;
  std::optional<std::string> config_;
  std::optional<logging::Level> log_level_;
};

}  // namespace

std::unique_ptr<Command> demo_command() {
  return std::make_unique<Demo>();
}

}  // namespace byway::cli
