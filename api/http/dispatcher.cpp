#include "api/http/dispatcher.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "api/http/access.hpp"
#include "base/embedded_file.hpp"
#include "base/text.hpp"
#include "server/controller.hpp"
#include "server/log.hpp"
#include "server/metrics.hpp"
#include "server/store/store_error.hpp"

namespace byway {
std::span<const EmbeddedFile> openapi_files();
}

namespace byway::api {
namespace {

using Json = nlohmann::ordered_json;

Json merged_document(const Router& router) {
  Json document = Json::object();
  for (const EmbeddedFile& file : openapi_files()) document.update(Json::parse(file.content), true);
  for (const std::string& fragment : router.fragments()) document.update(Json::parse(fragment), true);
  document["info"]["version"] = BYWAY_VERSION;
  return document;
}

Json described(const QueryParameter& parameter) {
  Json schema{{"type", "string"}, {"enum", parameter.choices}};
  if (parameter.is_flag) {
    schema = {{"type", "boolean"}};
  } else if (parameter.choices.empty()) {
    schema = {{"type", "number"}, {"minimum", parameter.least}};
    if (std::isfinite(parameter.most)) schema["maximum"] = parameter.most;
  }
  return {
      {"name", parameter.name}, {"in", "query"}, {"description", parameter.description}, {"schema", schema}};
}

std::set<std::string> query_names_in(const Json& document, const Json& description) {
  std::set<std::string> names;
  for (const Json& listed : description.value("parameters", Json::array())) {
    const Json& parameter = listed.contains("$ref")
                                ? document.at(Json::json_pointer(listed["$ref"].get<std::string>().substr(1)))
                                : listed;
    if (parameter.at("in") == "query") names.insert(parameter.at("name").get<std::string>());
  }
  return names;
}

Response reply_to_failure(const Request& request) {
  try {
    throw;
  } catch (const HttpError& error) {
    return problem_response(error.status, error.what());
  } catch (const InputError& error) {
    return problem_response(400, error.what());
  } catch (const Unavailable& error) {
    return problem_response(503, error.what());
  } catch (const StoreError& error) {
    return problem_response(error.disk_full ? 507 : 500, std::string(error.what()) + "; nothing was changed");
  } catch (const std::exception& error) {
    logging::error("{} {}: {}", request.method, request.path, error.what());
    return problem_response(500, "an internal error, which the server's log has");
  }
}

void add_browser_headers(Response& response) {
  const auto add = [&](const char* name, const char* value) {
    const auto is_named = [&](const auto& header) { return header.first == name; };
    if (std::ranges::none_of(response.headers, is_named)) response.headers.emplace_back(name, value);
  };
  add("Cache-Control", "no-store");
  add("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'");
  add("Cross-Origin-Resource-Policy", "same-origin");
  add("X-Content-Type-Options", "nosniff");
}

}  // namespace

Dispatcher::Dispatcher(Router router, const HttpSettings& settings, Metrics& metrics)
    : router_(std::move(router)), settings_(settings), metrics_(metrics) {
  router_.add("GET", "/openapi.json", Role::anyone, [this](const Request&) {
    return Response{200, "application/json", {}, openapi_};
  });
  Json document = merged_document(router_);
  for (const Operation& operation : router_.operations()) {
    if (operation.is_page) continue;
    const std::string method = lower_case(operation.method);
    if (!document["paths"].contains(operation.pattern) ||
        !document["paths"][operation.pattern].contains(method)) {
      throw std::logic_error(
          fmt::format("the OpenAPI document lacks {} {}", operation.method, operation.pattern));
    }
    Json& description = document["paths"][operation.pattern][method];
    description["responses"]["default"] = {{"$ref", "#/components/responses/Problem"}};
    description["x-role"] = name_of(operation.role);
    if (operation.role == Role::anyone) description["security"] = Json::array();
    for (const QueryParameter& parameter : operation.parameters)
      description["parameters"].push_back(described(parameter));
    query_names_[&operation] = query_names_in(document, description);
  }
  openapi_ = document.dump();
}

Response Dispatcher::refuse_unknown(const Request& request) const {
  const auto methods = router_.methods_of(request.path);
  if (methods.empty())
    return problem_response(404, in_quotes(request.path) + " is no route; /openapi.json lists them");
  const std::string allowed = fmt::format("{}", fmt::join(methods, ", "));
  Response response = problem_response(405, in_quotes(request.path) + " takes " + allowed);
  response.headers.emplace_back("Allow", allowed);
  return response;
}

void Dispatcher::check_query(const Operation& operation, const Request& request) const {
  if (operation.is_page) return;
  const auto& known = query_names_.at(&operation);
  for (const auto& [name, value] : request.query) {
    if (known.contains(name)) continue;
    throw InputError("query parameter " + in_quotes(name),
                     "this route has none of that name" + did_you_mean(name, known));
  }
}

Call Dispatcher::admit(Request request, std::string_view target, Source source) const {
  Call call{std::move(request)};
  try {
    set_target(call.request, target);
    call.operation = router_.match(call.request);
    const Role needed = call.operation ? call.operation->role : Role::anyone;
    if (source == Source::network) {
      check_origin(settings_, call.request, call.operation && needed == Role::anyone);
      call.request.role = authorise(settings_, call.request, needed);
    }
    if (call.request.role < needed) throw HttpError(403, "this needs a higher role");
    if (call.operation) check_query(*call.operation, call.request);
  } catch (const std::exception&) {
    call.refusal = std::current_exception();
  }
  return call;
}

Response Dispatcher::answer(const Call& call) const {
  const auto& [request, operation, refusal, began] = call;
  Response response;
  try {
    if (refusal) std::rethrow_exception(refusal);
    response = operation ? operation->handler(request) : refuse_unknown(request);
  } catch (const std::exception&) {
    response = reply_to_failure(request);
  }
  add_browser_headers(response);

  // Only the route's pattern is counted and logged: the rest is the client's text, and may hold a secret.
  const std::string route = operation ? operation->method + " " + operation->pattern : "none";
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
  metrics_
      .counter("byway_http_requests_total", "Requests answered",
               {{"route", route}, {"status", std::to_string(response.status)}})
      .Increment();
  metrics_.seconds("byway_http_request_seconds", "Time until a reply begins", {{"route", route}})
      .Observe(taken.count());
  const bool denied = response.status == 401 || response.status == 403;
  logging::write(denied ? logging::Level::warning : logging::Level::debug,
                 fmt::format("{} from {}: {} in {:.1f} ms", route, request.client, response.status,
                             taken.count() * 1e3));
  return response;
}

}  // namespace byway::api
