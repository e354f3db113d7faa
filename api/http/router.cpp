#include "api/http/router.hpp"

#include <charconv>

#include "base/text.hpp"

namespace byway::api {
namespace {

using Parameters = decltype(Request::parameters);

/// Removes and gives what comes before the first `separator`.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view first = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(first.size() + 1, text.size()));
  return first;
}

std::string percent_decoded(std::string_view text, bool plus_is_space) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      decoded += plus_is_space && text[i] == '+' ? ' ' : text[i];
      continue;
    }
    const std::string_view digits = text.substr(i + 1, 2);
    unsigned byte = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr - digits.data() != 2) {
      throw InputError("the URL",
                       in_quotes(text) + " has a % without two hexadecimal digits; write %25 for a %");
    }
    decoded += static_cast<char>(byte);
    i += 2;
  }
  return decoded;
}

std::optional<Parameters> match_path(std::string_view pattern, std::string_view path) {
  Parameters parameters;
  while (!pattern.empty() || !path.empty()) {
    const std::string_view expected = take_until(pattern, '/');
    const std::string_view given = take_until(path, '/');
    if (expected.starts_with('{') && !given.empty()) {
      parameters.emplace(expected.substr(1, expected.size() - 2), percent_decoded(given, false));
    } else if (expected != given) {
      return std::nullopt;
    }
  }
  return parameters;
}

}  // namespace

Operation& Router::add(std::string method, std::string pattern, Role role, Handler handler) {
  operations_.push_back({std::move(method), std::move(pattern), role, std::move(handler)});
  return operations_.back();
}

const Operation* Router::match(Request& request) const {
  const std::string_view method = request.method == "HEAD" ? "GET" : std::string_view(request.method);
  for (const Operation& operation : operations_) {
    if (operation.method != method) continue;
    if (auto parameters = match_path(operation.pattern, request.path)) {
      request.parameters = std::move(*parameters);
      return &operation;
    }
  }
  return nullptr;
}

std::vector<std::string> Router::methods_of(std::string_view path) const {
  std::vector<std::string> methods;
  for (const Operation& operation : operations_) {
    if (match_path(operation.pattern, path)) methods.push_back(operation.method);
  }
  return methods;
}

void set_target(Request& request, std::string_view target) {
  if (!target.starts_with('/')) throw InputError("the URL", "its path must begin with a slash");
  request.path = take_until(target, '?');
  while (!target.empty()) {
    std::string_view value = take_until(target, '&');
    if (value.empty()) continue;
    const std::string name = percent_decoded(take_until(value, '='), true);
    if (!request.query.emplace(name, percent_decoded(value, true)).second) {
      throw InputError("query parameter " + in_quotes(name), "it is given twice");
    }
  }
}

}  // namespace byway::api
