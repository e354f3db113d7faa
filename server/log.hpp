#pragma once

// The log, on stderr through spdlog. A record is always one line, whatever the text holds.

#include <fmt/core.h>

#include <cstdint>
#include <string_view>

#include "base/enum_names.hpp"

namespace byway::logging {

enum class Level : std::uint8_t { debug, info, warning, error, off };
constexpr auto enum_names(Level /*tag*/) {
  return names("debug", "info", "warning", "error", "off");
}

enum class Format : std::uint8_t { text, json };
constexpr auto enum_names(Format /*tag*/) {
  return names("text", "json");
}

/// Until this is called, only errors are written, as text.
void configure(Level level, Format format);
bool enabled(Level level);
void write(Level level, std::string_view message);

template <Level kLevel>
struct Writer {
  template <typename... Values>
  void operator()(fmt::format_string<Values...> format, Values&&... values) const {
    if (enabled(kLevel)) write(kLevel, fmt::format(format, std::forward<Values>(values)...));
  }
};

/// As in logging::info("session with {} is up", name).
inline constexpr Writer<Level::debug> debug;
inline constexpr Writer<Level::info> info;
inline constexpr Writer<Level::warning> warning;
inline constexpr Writer<Level::error> error;

}  // namespace byway::logging
