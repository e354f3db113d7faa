// Turns the commands' definitions into a CLI11 parser, runs the chosen one and sets the exit status.

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <iostream>

#include "base/ranges.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "report/text/terminal.hpp"

namespace byway::cli {
namespace {

struct DefinedCommand {
  std::unique_ptr<Command> command;
  Options options;
};

class HelpFormatter : public CLI::Formatter {
 public:
  std::string make_option(const CLI::Option* option, bool is_positional) const override {
    constexpr std::size_t kHelpColumn = 28;
    const std::string syntax =
        "  " + make_option_name(option, is_positional) + (is_positional ? "" : " " + option->get_type_name());
    const std::string gap = syntax.size() + 1 < kHelpColumn ? std::string(kHelpColumn - syntax.size(), ' ')
                                                            : '\n' + std::string(kHelpColumn, ' ');
    return syntax + gap + wrapped(option->get_description(), kHelpColumn) + '\n';
  }
};

void store_value(const Option& option, const std::string& text) {
  try {
    if (!option.choices.empty() && !holds(option.choices, text)) {
      throw InputError(fmt::format("\"{}\" is not one of {}", text, fmt::join(option.choices, ", ")));
    }
    option.store(text);
  } catch (const InputError& error) {
    throw InputError(option.name, error.what());
  }
}

void add_to_parser(CLI::App& parser, const Option& option) {
  if (option.is_flag()) {
    parser
        .add_flag_callback(
            option.name, [&option] { option.store(""); }, option.help)
        ->group(option.heading);
    return;
  }
  const auto store_all = [&option](const CLI::results_t& texts) {
    if (texts.size() > 1 && !option.is_repeatable) throw InputError(option.name, "may be given only once");
    for (const std::string& text : texts) store_value(option, text);
    return true;
  };
  CLI::Option* added = parser.add_option(option.name, store_all, option.help);
  added->type_name(option.value_syntax())->required(option.is_required)->group(option.heading)->take_all();
  if (option.is_positional() && option.is_repeatable) added->expected(-1)->allow_extra_args();
}

void add_to_parser(CLI::App& parser, const Options& options) {
  for (const Option& option : options.all()) add_to_parser(parser, option);
  for (const Option& option : options.all()) {
    for (const std::string& other : option.excluded) parser.get_option(option.name)->excludes(other);
  }
  if (!options.examples().empty()) {
    parser.footer(fmt::format("Examples:\n  {}", fmt::join(options.examples(), "\n  ")));
  }
}

/// Gives options such as `--mesh` their value where none follows, so that they do not take a file's name.
void fill_bare_options(std::vector<std::string>& arguments, const Options& options) {
  const auto is_number = [](const std::string& text) {
    std::error_code ignored;
    const std::size_t digit = text.find_first_of("0123456789");
    return digit != std::string::npos && digit == text.find_first_not_of("-.") &&
           !std::filesystem::exists(text, ignored);
  };
  for (const Option& option : options.all()) {
    if (!option.bare_value) continue;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      if (arguments[i] == option.name && (i + 1 == arguments.size() || !is_number(arguments[i + 1]))) {
        arguments[i] += "=" + *option.bare_value;
      }
    }
  }
}

Exit run_command(std::vector<std::string> arguments) {
  CLI::App parser{std::string(kDescription), "byway"};
  parser.formatter(std::make_shared<HelpFormatter>());
  parser.get_formatter()->label("SUBCOMMAND", "COMMAND");
  parser.set_version_flag("--version", fmt::format("byway {}", version()));
  parser.require_subcommand(0, 1);
  std::map<std::string, DefinedCommand> defined;
  for (const CommandEntry& entry : kCommands) {
    DefinedCommand& own = defined[entry.name];
    own.command = entry.make();
    own.command->define(own.options);
    CLI::App* subparser = parser.add_subcommand(entry.name, std::string(entry.summary));
    add_to_parser(*subparser->group(entry.summary.empty() ? "" : "Commands"), own.options);
  }
  parser.footer("byway COMMAND --help shows a command's options. For a first look, run byway plan.");

  const std::string name = arguments.empty() ? "" : arguments.front();
  const auto chosen = defined.find(name);
  if (chosen != defined.end()) {
    fill_bare_options(arguments, chosen->second.options);
  } else if (!name.empty() && !name.starts_with('-')) {
    NearMatch near(name);
    for (const CommandEntry& known : kCommands) near.consider(known.name);
    const std::string advice = near.advice();
    throw InputError(in_quotes(name) + " is not a command" +
                     (advice.empty() ? "; byway --help lists them" : advice));
  }
  try {
    std::ranges::reverse(arguments);  // as CLI11 wants them
    parser.parse(arguments);
  } catch (const CLI::Success& request) {
    parser.exit(request);
    return Exit::ok;
  } catch (const CLI::ParseError& error) {
    throw InputError(
        fmt::format("{}; see byway {}--help", error.what(), chosen == defined.end() ? "" : name + " "));
  }
  if (chosen == defined.end()) {
    std::cerr << parser.help();
    return Exit::bad_input;
  }
  return chosen->second.command->run();
}

void finish_output() {
  if (std::cout.flush() && std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return;
  throw InputError("cannot write to standard output", std::strerror(errno));
}

}  // namespace
}  // namespace byway::cli

int main(int count, char** values) {
  using byway::cli::Exit;
  Exit status = Exit::bad_input;
  try {
    const Exit result = byway::cli::run_command({values + 1, values + count});
    byway::cli::finish_output();
    status = result;
  } catch (const std::bad_alloc&) {
    std::cerr << "byway: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "byway: " << byway::printable(error.what()) << '\n';
  }
  return static_cast<int>(status);
}
