#include "server/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <atomic>

#include "base/json_writer.hpp"
#include "base/text.hpp"

namespace byway::logging {
namespace {

constexpr std::array kSpdlogLevels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                   spdlog::level::err, spdlog::level::off};

std::atomic<Level> least_level = Level::error;
std::atomic<Format> chosen_format = Format::text;

spdlog::logger make_logger(const char* pattern) {
  spdlog::logger logger("byway", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger.set_pattern(pattern, spdlog::pattern_time_type::utc);
  logger.set_level(spdlog::level::debug);
  return logger;
}

}  // namespace

void configure(Level level, Format format) {
  least_level = level;
  chosen_format = format;
}

bool enabled(Level level) {
  return level >= least_level;
}

void write(Level level, std::string_view message) {
  if (!enabled(level)) return;
  static spdlog::logger text = make_logger("%Y-%m-%dT%T.%eZ %l: %v");
  static spdlog::logger json = make_logger(R"({"time":"%Y-%m-%dT%T.%eZ","level":"%l","message":%v})");
  const bool as_json = chosen_format == Format::json;
  const std::string line = as_json ? json_text(message) : clean_name(message);
  (as_json ? json : text).log(kSpdlogLevels.at(static_cast<std::size_t>(level)), spdlog::string_view_t(line));
}

}  // namespace byway::logging
