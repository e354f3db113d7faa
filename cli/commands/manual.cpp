// The man page and the shell completion, made from the commands' definitions so that they cannot fall behind.

#include <fmt/format.h>

#include <iostream>

#include "cli/commands/commands.hpp"
#include "topology/formats/examples.hpp"

namespace byway::cli {
namespace {

template <typename Visit>
void for_each_listed_command(const Visit& visit) {
  for (const CommandEntry& entry : kCommands) {
    if (entry.summary.empty()) continue;
    const auto command = entry.make();
    Options options;
    command->define(options);
    visit(entry.name, std::string(entry.summary), options);
  }
}

std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    switch (letter) {
      case '-': escaped += "\\-"; break;
      case '|': escaped += "|\\:"; break;  // a long list of choices may be broken here
      case '\\': escaped += "\\e"; break;
      case '\'': escaped += "\\(aq"; break;
      default: escaped += letter;
    }
  }
  return escaped;
}

std::string synopsis(const std::string& name, const Options& options) {
  std::string text = fmt::format("\\fBbyway {}\\fR", name);
  for (const Option& option : options.all()) {
    if (option.is_positional()) {
      const std::string word =
          fmt::format("\\fI{}\\fR{}", roff(option.name), option.is_repeatable ? "..." : "");
      text += option.is_required ? " " + word : " [" + word + "]";
    } else if (option.is_required) {
      text += fmt::format(R"( \fB{}\fR \fI{}\fR)", roff(option.name), roff(option.value_syntax()));
    }
  }
  return text + " [\\fIOPTIONS\\fR]";
}

void write_man_page(std::ostream& out) {
  out << fmt::format(".TH BYWAY 1 \"\" \"byway {}\" \"User Commands\"\n.nh\n.ad l\n", version());
  out << ".SH NAME\nbyway \\- " << roff(kDescription) << "\n.SH SYNOPSIS\n";
  for_each_listed_command([&](const std::string& name, const std::string&, const Options& options) {
    out << synopsis(name, options) << "\n.br\n";
  });
  out << R"(\fBbyway\fR [\fICOMMAND\fR] \fB\-\-help\fR | \fB\-\-version\fR
.SH DESCRIPTION
Byway plans the detours and bypass tunnels of MPLS fast reroute (RFC 4090) for a whole network at once,
and delivers them as router configuration, over PCEP, or in the LSP's own signalling.
The format of a file is found from its content.
Results go to standard output, warnings and progress to standard error.
.SH COMMANDS
)";
  for_each_listed_command([&](const std::string& name, const std::string& summary, const Options& options) {
    out << ".SS byway " << name << '\n' << roff(summary) << ".\n";
    for (const Option& option : options.all()) {
      out << ".TP\n";
      if (!option.is_positional())
        out << "\\fB" << roff(option.name) << "\\fR" << (option.is_flag() ? "" : " ");
      if (!option.is_flag()) out << "\\fI" << roff(option.value_syntax()) << "\\fR";
      out << '\n' << roff(option.help) << ".\n";
    }
    if (!options.examples().empty()) out << ".PP\nExamples:\n";
    for (const std::string& example : options.examples()) out << ".IP\n" << roff(example) << '\n';
  });
  out << R"(.SH EXIT STATUS
.TP
0
The job ran, also if some hop cannot be protected.
.TP
1
A demanded condition is not met.
.TP
2
Bad input or usage, or the output could not be written.
.SH ENVIRONMENT
.TP
.B NO_COLOR
If set, reports use no bold type.
.SH SEE ALSO
The tutorial and the references in /usr/share/doc/byway, or in the docs folder of the source.
)";
}

/// The arguments of compgen that offer this option's values.
std::string offers_for(const Option& option) {
  if (!option.choices.empty()) return fmt::format("-W '{}'", fmt::join(option.choices, " "));
  if (option.value_name == "DIR") return "-d";
  if (option.value_name == "NETWORK") return fmt::format("-f -W '{}'", fmt::join(example_names(), " "));
  return option.value_name.starts_with("FILE") ? "-f" : "";
}

void write_bash_completion(std::ostream& out) {
  std::string names;
  std::string cases;
  for_each_listed_command([&](const std::string& name, const std::string&, const Options& options) {
    std::string flags = "--help";
    std::string positional;
    std::string values;
    for (const Option& option : options.all()) {
      if (option.is_positional()) {
        positional = offers_for(option);
        continue;
      }
      flags += " " + option.name;
      if (!option.is_flag() && !option.bare_value) {
        values += fmt::format("        {}) offers=({}) ;;\n", option.name, offers_for(option));
      }
    }
    names += name + " ";
    cases += fmt::format(
        "    {})\n      flags='{}'\n      case $before in\n{}        *) offers=({}) ;;\n      esac\n      "
        ";;\n",
        name, flags, values, positional);
  });
  out << fmt::format(R"(# Completion of byway's commands, options and values in bash.
_byway() {{
  local word=$2 before=$3 flags= offers=()
  # bash splits --option=value into three words.
  if [[ $before == = ]]; then before=${{COMP_WORDS[COMP_CWORD - 2]}}; fi
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    offers=(-W '{}--help --version')
  elif [[ $word == -* ]]; then
    offers=(-W "$flags")
  fi
  COMPREPLY=()
  if ((${{#offers[@]}})); then mapfile -t COMPREPLY < <(compgen "${{offers[@]}}" -- "$word"); fi
}}
complete -o filenames -F _byway byway
)",
                     cases, names);
}

class ManualCommand : public Command {
  void define(Options& options) override {
    options.positional("FORM", form_, "man for the man page, or bash for the shell's completion")
        .one_of({"man", "bash"})
        .required();
  }

  Exit run() override {
    (form_ == "man" ? write_man_page : write_bash_completion)(std::cout);
    return Exit::ok;
  }

  std::string form_;
};

}  // namespace

std::unique_ptr<Command> manual_command() {
  return std::make_unique<ManualCommand>();
}

}  // namespace byway::cli
