#pragma once

// Requests and replies as plain values. A handler is a function from one to the other. It runs on a
// worker, so it may wait.

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/enum_names.hpp"
#include "base/error.hpp"
#include "base/json_writer.hpp"
#include "topology/formats/json_input.hpp"

namespace byway {
class Events;
}

namespace byway::api {

/// Becomes RFC 9457 problem details. So do an InputError (400), and Unavailable or StoreError (5xx).
class HttpError : public std::runtime_error {
 public:
  HttpError(int code, const std::string& detail) : runtime_error(detail), status(code) {}
  int status;
};

enum class Role : std::uint8_t { anyone, reader, admin };
constexpr auto enum_names(Role /*tag*/) {
  return names("anyone", "reader", "admin");
}

/// What messages call a request's body.
inline constexpr const char* kBodyName = "request";

struct Request {
  std::string method;
  /// As it was sent, without the query.
  std::string path;
  /// The decoded values of the route's {placeholders}, and of the query. A query parameter that the OpenAPI
  /// document does not list for the route is refused before the handler runs.
  std::map<std::string, std::string, std::less<>> parameters;
  std::map<std::string, std::string, std::less<>> query;
  /// By names in lower case.
  std::map<std::string, std::string, std::less<>> headers;
  std::string body;
  /// The client's address, and what its token allows.
  std::string client;
  Role role = Role::anyone;

  const std::string& parameter(std::string_view name) const;
  std::optional<std::string> header(std::string_view name) const;
  /// The body as JSON, within the limit on depth.
  nlohmann::json document() const;
  /// The same, for one that must be an object.
  JsonFields fields() const;

  // Query parameters. A bad value throws InputError.
  std::optional<std::string> text(std::string_view name) const;
  std::optional<bool> flag(std::string_view name) const;
  std::optional<std::uint64_t> number(std::string_view name, std::uint64_t most) const;
  template <typename Enum>
  std::optional<Enum> choice(std::string_view name) const {
    const auto position = one_of(name, enum_names(Enum{}));
    return position ? std::optional(static_cast<Enum>(*position)) : std::nullopt;
  }
  std::optional<std::size_t> one_of(std::string_view name, std::span<const std::string_view> choices) const;
};

struct Response {
  int status = 200;
  std::string content_type;
  std::vector<std::pair<std::string, std::string>> headers;
  std::string body;
  /// In place of `body`, for a large one. It is called after the handler has returned, and what it writes is
  /// sent as it goes. If the client goes away, the stream throws.
  std::function<void(std::ostream&)> stream;
  /// With status 101: makes the connection a WebSocket that gets these events.
  Events* events = nullptr;
  /// Gives its first message, once no later event can be missed.
  std::function<std::string()> greeting;
};

Response json_response(const JsonObject& value, int status = 200);
Response no_content();
Response problem_response(int status, const std::string& detail);

/// The query's `offset` and `limit` (by default 100, and at most 10,000).
struct Page {
  explicit Page(const Request& request);

  /// Counts one more match, and says whether it is on this page.
  bool takes_next();

  std::size_t offset;
  std::size_t limit;
  std::size_t total = 0;
};

/// For one segment of a path.
std::string percent_encoded(std::string_view text);

}  // namespace byway::api
