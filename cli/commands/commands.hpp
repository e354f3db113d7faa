#pragma once

// Every command. A new one is a file in this folder, and a line in each of the two lists below.

#include <array>

#include "cli/command.hpp"

namespace byway::cli {

std::unique_ptr<Command> convert_command();
std::unique_ptr<Command> decode_command();
std::unique_ptr<Command> demo_command();
std::unique_ptr<Command> export_command();
std::unique_ptr<Command> failures_command();
std::unique_ptr<Command> lab_command();
std::unique_ptr<Command> lsr_command();
std::unique_ptr<Command> manual_command();
std::unique_ptr<Command> plan_command();
std::unique_ptr<Command> serve_command();

struct CommandEntry {
  const char* name;
  /// One line. A command with none is left out of the help.
  std::string_view summary;
  std::unique_ptr<Command> (*make)();
};

inline constexpr auto kCommands = std::to_array<CommandEntry>({
    {"convert", "Print any readable input as a network file", convert_command},
    {"decode", "Show RSVP and PCEP messages, BEROs and BRROs field by field", decode_command},
    {"demo", "Run the server and its dashboard on a lab of simulated routers", demo_command},
    {"export", "Write the plan as configuration for each router", export_command},
    {"failures", "Show what every single failure does to the traffic", failures_command},
    {"lab", "Signal a plan through simulated RSVP-TE routers, and break things", lab_command},
    {"lsr", "Run one RSVP-TE router on raw sockets (control plane only)", lsr_command},
    {"manual", "", manual_command},
    {"plan", "Plan a backup at every hop of every LSP", plan_command},
    {"serve", "Run the server: a live plan behind REST, PCEP and BGP-LS", serve_command},
});

}  // namespace byway::cli
