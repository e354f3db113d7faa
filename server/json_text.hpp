#pragma once

#include <chrono>
#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace byway {

/// On one line. Bytes that are not UTF-8 become U+FFFD, where the library would throw.
std::string json_text(const nlohmann::ordered_json& value);
std::string json_quoted(std::string_view text);

std::int64_t unix_ms_now();
/// As in RFC 3339: "2026-01-31T12:00:00.000Z".
std::string timestamp(std::int64_t unix_ms);

}  // namespace byway
