#pragma once

#include <map>
#include <set>

#include "api/http/http_settings.hpp"
#include "api/http/router.hpp"

namespace byway {
class Metrics;
}

namespace byway::api {

/// Takes requests to their handlers, and turns every failure into a reply. It serves /openapi.json itself.
class Dispatcher {
 public:
  Dispatcher(Router router, const HttpSettings& settings, Metrics& metrics);
  Dispatcher(const Dispatcher&) = delete;
  Dispatcher& operator=(const Dispatcher&) = delete;

  /// Fetches the body, once the request's head is admitted. It may throw HttpError.
  using BodyReader = std::function<std::string(const Operation&)>;

  /// `request` has its method, headers and client. Without a reader it comes from this process: it has its
  /// body, and its role is trusted.
  Response answer(Request request, std::string_view target, const BodyReader& read_body) const;

  const HttpSettings& settings() const { return settings_; }

 private:
  Response refuse_unknown(const Request& request) const;
  void check_query(const Operation& operation, const Request& request) const;

  Router router_;
  const HttpSettings& settings_;
  Metrics& metrics_;
  std::string openapi_;
  std::map<const Operation*, std::set<std::string>> query_names_;
};

}  // namespace byway::api
