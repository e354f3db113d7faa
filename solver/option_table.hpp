#pragma once

// Each planning option that users can set, declared once. Its flag, its key under [planning], its query
// parameter with the OpenAPI entry, and its stored form all follow from its row in option_table.cpp.

#include <span>
#include <string>

#include "solver/options.hpp"

namespace byway {

struct OptionRow {
  enum class Kind : std::uint8_t {
    /// One of `choices`; its value is the position.
    choice,
    number,
    whole,
    /// 1 is all of it. As a flag it is a percentage.
    share,
    on_off,
    /// Paths of traffic files. They fill PlanOptions::traffic, which `member` does not reach.
    files,
  };

  /// A member of PlanOptions, seen as a number.
  struct Member {
    std::span<const std::string_view> choices;
    std::optional<double> (*get)(const PlanOptions&);
    void (*set)(PlanOptions&, double);
  };

  /// The settings key and the query parameter.
  std::string_view key;
  Member member;
  Kind kind = Kind::choice;
  /// As in "--effort X".
  std::string_view value_name;
  /// "{}" stands for the method of LSPs that name none. Empty if the option has no flag.
  std::string_view help;
  double least = 0;
  double most = static_cast<double>(member.choices.size()) - 1;
  /// Where a released flag or query parameter has another bound than the setting.
  double most_as_flag = most;
  double most_as_query = most;
  /// Of a share in settings or a query: up to here, a number without "%" is not taken for a percentage.
  double most_as_fraction = 1;
  /// What the flag means with no value after it.
  std::string_view bare_value;
  /// POST /compute takes it, and then plans afresh.
  bool in_query = false;
  /// Routes that were planned under another value do not hold, so it is stored with the server's plan.
  bool stored = false;
  /// Those routes hold, but may be bettered. It is stored as well.
  bool steers = false;

  /// "--max-stretch" for "max_stretch".
  std::string flag() const;
  std::string help_for(const PlanOptions& options) const;
  /// A share from "0.7", "70%" or, where that cannot be misread, "70". Throws InputError with the cause.
  double share_in(std::string_view text) const;
};

std::span<const OptionRow> option_table();

/// The stored options, as in "strategy=local max_stretch=1.5". Defaults are left out, so that an option which
/// a later release adds does not make every stored plan look out of date.
std::string stored_form(const PlanOptions& options);
/// The same for the options that steer, as in "ceiling=0.7 traffic=9f3c...". It hashes all the traffic.
std::string steering_form(const PlanOptions& options);

}  // namespace byway
