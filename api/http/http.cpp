#include "api/http/http.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"

namespace byway::api {
namespace {

constexpr std::size_t kDefaultPageSize = 100;
constexpr std::size_t kLargestPage = 10'000;

template <typename Map>
std::optional<std::string> value_in(const Map& map, std::string_view key) {
  const auto found = map.find(key);
  return found == map.end() ? std::nullopt : std::optional(found->second);
}

[[noreturn]] void refuse_parameter(std::string_view name, const std::string& value,
                                   const std::string& expected) {
  throw InputError("query parameter " + in_quotes(name),
                   "expected " + expected + ", not " + in_quotes(value));
}

std::string_view title_of(int status) {
  switch (status) {
    case 400: return "Bad Request";
    case 401: return "Unauthorized";
    case 403: return "Forbidden";
    case 404: return "Not Found";
    case 405: return "Method Not Allowed";
    case 408: return "Request Timeout";
    case 409: return "Conflict";
    case 412: return "Precondition Failed";
    case 413: return "Content Too Large";
    case 422: return "Unprocessable Content";
    case 426: return "Upgrade Required";
    case 431: return "Request Header Fields Too Large";
    case 503: return "Service Unavailable";
    case 507: return "Insufficient Storage";
    default: return status < 500 ? "Client Error" : "Internal Server Error";
  }
}

std::string decoded_json(const std::string& body) {
  Warnings ignored;
  std::string decoded = to_utf8(body, kBodyName, ignored);
  if (trim(decoded).empty()) throw InputError(kBodyName, "it is empty, and should be JSON");
  return decoded;
}

bool is_unreserved(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
         std::string_view("-._~").find(letter) != std::string_view::npos;
}

}  // namespace

const std::string& Request::parameter(std::string_view name) const {
  return parameters.at(std::string(name));
}

std::optional<std::string> Request::header(std::string_view name) const {
  return value_in(headers, name);
}

nlohmann::json Request::document() const {
  return parse_json(decoded_json(body), kBodyName);
}

JsonFields Request::fields() const {
  return JsonFields::parse(decoded_json(body), kBodyName);
}

std::optional<std::string> Request::text(std::string_view name) const {
  return value_in(query, name);
}

std::optional<bool> Request::flag(std::string_view name) const {
  const auto value = text(name);
  if (!value) return std::nullopt;
  if (value->empty() || value == "true" || value == "1") return true;
  if (value != "false" && value != "0") refuse_parameter(name, *value, "true or false");
  return false;
}

std::optional<std::uint64_t> Request::number(std::string_view name, std::uint64_t most) const {
  const auto value = text(name);
  if (!value) return std::nullopt;
  const auto parsed = parse_unsigned(*value);
  if (!parsed || *parsed > most) refuse_parameter(name, *value, fmt::format("a whole number up to {}", most));
  return parsed;
}

std::optional<std::size_t> Request::one_of(std::string_view name,
                                           std::span<const std::string_view> choices) const {
  const auto value = text(name);
  if (!value) return std::nullopt;
  const auto found = std::ranges::find(choices, *value);
  if (found == choices.end())
    refuse_parameter(name, *value, fmt::format("one of {}", fmt::join(choices, ", ")));
  return found - choices.begin();
}

Response json_response(const JsonObject& value, int status) {
  return {status, "application/json", {}, value.text() + "\n"};
}

Response no_content() {
  return {204};
}

Response problem_response(int status, const std::string& detail) {
  Response response = json_response(
      {{"type", "about:blank"}, {"title", title_of(status)}, {"status", status}, {"detail", detail}}, status);
  response.content_type = "application/problem+json";
  if (status == 401) response.headers.emplace_back("WWW-Authenticate", R"(Bearer realm="byway")");
  if (status == 503) response.headers.emplace_back("Retry-After", "1");
  return response;
}

Page::Page(const Request& request)
    : offset(request.number("offset", UINT32_MAX).value_or(0)),
      limit(request.number("limit", kLargestPage).value_or(kDefaultPageSize)) {}

bool Page::takes_next() {
  const std::size_t position = total++;
  return position >= offset && position < offset + limit;
}

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const char letter : text) {
    encoded += is_unreserved(letter) ? std::string(1, letter)
                                     : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  }
  return encoded;
}

}  // namespace byway::api
