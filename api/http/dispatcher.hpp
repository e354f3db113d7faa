#pragma once

#include <exception>
#include <map>
#include <set>

#include "api/http/http_settings.hpp"
#include "api/http/router.hpp"

namespace byway {
class Metrics;
}

namespace byway::api {

/// A request on its way to its handler.
struct Call {
  Request request;
  /// Null if no route has its method and path.
  const Operation* operation = nullptr;
  /// What is answered in the handler's place.
  std::exception_ptr refusal;
  std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now();
};

/// Takes requests to their handlers, and turns every failure into a reply. It serves /openapi.json itself.
class Dispatcher {
 public:
  Dispatcher(Router router, const HttpSettings& settings, Metrics& metrics);
  Dispatcher(const Dispatcher&) = delete;
  Dispatcher& operator=(const Dispatcher&) = delete;

  /// A request from this process has its role already.
  enum class Source : std::uint8_t { network, process };

  /// Judges a request by its head, so that the body of a refused one is never read. It does not wait.
  Call admit(Request request, std::string_view target, Source source) const;
  /// Runs the handler, which may wait.
  Response answer(const Call& call) const;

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
