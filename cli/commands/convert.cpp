#include <iostream>

#include "cli/commands/commands.hpp"
#include "cli/planning.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::cli {
namespace {

class Convert : public Command {
  void define(Options& options) override {
    input_.define_input(options);
    options.example("byway convert germany50.xml > network.json");
    options.example("byway convert Abilene.graphml --mesh 100M");
  }

  Exit run() override {
    const Scenario scenario = input_.load();
    write_network_file(std::cout, scenario.network, scenario.lsps);
    return Exit::ok;
  }

  Planning input_;
};

}  // namespace

std::unique_ptr<Command> convert_command() {
  return std::make_unique<Convert>();
}

}  // namespace byway::cli
