#pragma once

// A command describes its options as plain data. The parser (CLI11, in main.cpp alone), the man page and the
// shell completion are all made from that.

#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/enum_names.hpp"
#include "base/error.hpp"

namespace byway::cli {

enum class Exit : std::uint8_t {
  /// The job ran, also if some hop cannot be protected.
  ok = 0,
  /// A demanded condition is not met.
  unmet = 1,
  bad_input = 2,
};

struct Option {
  /// "--threads", or for a positional argument "NETWORK".
  std::string name;
  /// Empty for a flag. FILE, NETWORK and DIR are completed by the shell as paths.
  std::string value_name;
  std::string help;
  /// Gets each value in turn, and throws InputError with the cause for one that it cannot use.
  std::function<void(const std::string&)> store;
  std::string heading;
  std::vector<std::string> choices;
  std::vector<std::string> excluded;
  /// What the option means when no number follows it.
  std::optional<std::string> bare_value;
  double least = std::numeric_limits<double>::lowest();
  double most = std::numeric_limits<double>::max();
  bool is_required = false;
  bool is_repeatable = false;

  bool is_positional() const { return !name.starts_with('-'); }
  bool is_flag() const { return value_name.empty(); }
  /// The value as usage lines show it: "N", "[BANDWIDTH]" or "links|metric".
  std::string value_syntax() const;

  Option& required();
  Option& repeatable();
  Option& one_of(std::vector<std::string> names);
  Option& between(double low, double high);
  Option& excludes(std::string other);
  Option& when_bare(std::string value);

  /// `text` as a number within the option's bounds and the given ones. Throws InputError.
  double number(const std::string& text, bool whole, double low, double high) const;
};

class Options {
 public:
  /// Later options stand under this heading in the help.
  void heading(std::string text) { heading_ = std::move(text); }

  Option& flag(std::string name, bool& target, std::string help);
  Option& custom(std::string name, std::string value_name, std::function<void(const std::string&)> store,
                 std::string help);

  /// `target` is text, a path, a number or an enumeration with names; or an optional or a vector (the option
  /// may then be repeated) of one. It keeps its value if the option is not given.
  template <typename Target>
  Option& value(std::string name, std::string value_name, Target& target, std::string help) {
    Option& option = custom(std::move(name), std::move(value_name), {}, std::move(help));
    describe(option, &target);
    option.store = [&option, &target](const std::string& text) { assign(option, text, target); };
    return option;
  }

  template <typename Target>
  Option& positional(const std::string& name, Target& target, std::string help) {
    return value(name, name, target, std::move(help));
  }

  /// A command line for the help and the man page, such as "byway plan net.json --json".
  void example(std::string line) { examples_.push_back(std::move(line)); }

  const std::deque<Option>& all() const { return options_; }
  const std::vector<std::string>& examples() const { return examples_; }

 private:
  template <typename Value>
  static void describe(Option& option, const Value* /*tag*/) {
    if constexpr (std::is_enum_v<Value>) {
      for (const auto name : enum_names(Value{})) option.choices.emplace_back(name);
    }
  }
  template <typename Value>
  static void describe(Option& option, const std::optional<Value>* /*tag*/) {
    describe(option, static_cast<const Value*>(nullptr));
  }
  template <typename Value>
  static void describe(Option& option, const std::vector<Value>* /*tag*/) {
    describe(option.repeatable(), static_cast<const Value*>(nullptr));
  }

  template <typename Value>
  static void assign(const Option& option, const std::string& text, Value& target) {
    if constexpr (std::is_enum_v<Value>) {
      target = enum_named<Value>(text).value();
    } else if constexpr (std::is_arithmetic_v<Value>) {
      using Limits = std::numeric_limits<Value>;
      target =
          static_cast<Value>(option.number(text, Limits::is_integer, static_cast<double>(Limits::lowest()),
                                           static_cast<double>(Limits::max())));
    } else {
      target = text;
    }
  }
  template <typename Value>
  static void assign(const Option& option, const std::string& text, std::optional<Value>& target) {
    assign(option, text, target.emplace());
  }
  template <typename Value>
  static void assign(const Option& option, const std::string& text, std::vector<Value>& target) {
    assign(option, text, target.emplace_back());
  }

  std::deque<Option> options_;
  std::vector<std::string> examples_;
  std::string heading_ = "Options";
};

class Command {
 public:
  virtual ~Command() = default;
  /// Called for every command on every run, so it must do nothing else.
  virtual void define(Options& options) = 0;
  /// Results go to stdout (std::cout or stdio), which main flushes and checks. An exception becomes a
  /// message and exit status 2.
  virtual Exit run() = 0;
};

inline constexpr std::string_view kDescription = "Central fast-reroute planner for RSVP-TE networks";
std::string_view version();

}  // namespace byway::cli
