#pragma once

// The options of `byway plan` for the commands that run the server, where they override the settings file.

#include <map>

#include "cli/planning.hpp"
#include "server/settings.hpp"

namespace byway::cli {

/// Does nothing if the flag has no value.
template <typename Value>
void override_setting(Settings& settings, std::string_view table, std::string_view key,
                      const std::optional<Value>& value, const char* flag) {
  if (!value) return;
  if constexpr (std::is_enum_v<Value>) {
    settings.set(table, key, std::string(name_of(*value)), flag);
  } else {
    settings.set(table, key, *value, flag);
  }
}

class PlanningSettings {
 public:
  void define(Options& options);
  void apply(Settings& settings) const;

 private:
  Planning planning_;
  Options options_;
  /// The values of each flag. One that repeats a default must still override the file.
  std::map<std::string, std::vector<std::string>> given_;
};

}  // namespace byway::cli
