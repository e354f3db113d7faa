#include <iostream>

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

const Registered<Convert> convert_command("convert", "Print any readable input as a network file");

}  // namespace
}  // namespace byway::cli
