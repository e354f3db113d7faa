#pragma once

// The table of routes.

#include <functional>
#include <string>
#include <vector>

#include "api/http/http.hpp"

namespace byway::api {

using Handler = std::function<Response(const Request&)>;

/// Makes a handler of a function that takes `context` before the request.
template <typename Context, typename Function>
Handler with(Context& context, Function function) {
  return [&context, function](const Request& request) { return function(context, request); };
}

/// One of `choices`, or with none a number or a flag.
struct QueryParameter {
  std::string_view name;
  std::string description;
  std::span<const std::string_view> choices;
  double least = 0;
  double most = 0;
  bool is_flag = false;
};

struct Operation {
  std::string method;
  /// As in the OpenAPI document.
  std::string pattern;
  Role role = Role::admin;
  Handler handler;
  /// It takes files, so the larger limit on bodies applies.
  bool takes_uploads = false;
  /// A file for browsers, which the OpenAPI document leaves out.
  bool is_page = false;
  /// Added to those that the OpenAPI document lists.
  std::vector<QueryParameter> parameters;
};

class Router {
 public:
  /// The reference holds until the next call.
  Operation& add(std::string method, std::string pattern, Role role, Handler handler);
  /// Adds "paths" and "components" to the OpenAPI document, for routes that not every server has.
  void describe(std::string_view openapi_fragment) { fragments_.emplace_back(openapi_fragment); }

  /// Fills in the request's parameters. Null if nothing has this method and path.
  const Operation* match(Request& request) const;
  /// The methods that a path has.
  std::vector<std::string> methods_of(std::string_view path) const;

  const std::vector<Operation>& operations() const { return operations_; }
  const std::vector<std::string>& fragments() const { return fragments_; }

 private:
  std::vector<Operation> operations_;
  std::vector<std::string> fragments_;
};

/// Fills in the request's path and query from a target such as "/a?b=c". Throws InputError.
void set_target(Request& request, std::string_view target);

}  // namespace byway::api
