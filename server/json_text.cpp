#include "server/json_text.hpp"

#include <fmt/chrono.h>

#include <nlohmann/json.hpp>

namespace byway {

std::string json_text(const nlohmann::ordered_json& value) {
  return value.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

std::string json_quoted(std::string_view text) {
  return json_text(text);
}

std::int64_t unix_ms_now() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::milliseconds>(now).count();
}

std::string timestamp(std::int64_t unix_ms) {
  return fmt::format("{:%FT%T}.{:03}Z", fmt::gmtime(std::time_t{unix_ms / 1000}), unix_ms % 1000);
}

}  // namespace byway
