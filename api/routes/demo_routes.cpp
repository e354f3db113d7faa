#include "api/routes/routes.hpp"

#include "base/embedded_file.hpp"
#include "base/text.hpp"
#include "server/lab/demo_lab.hpp"

namespace byway {
std::span<const EmbeddedFile> demo_api_files();
}

namespace byway::api {
namespace {

Response demo_response(lab::DemoLab& lab, int code = 200) {
  const lab::DemoLab::Status status = lab.status();
  const JsonArray failures(status.failures, [](const lab::InjectedFailure& failure) {
    return JsonObject{{"kind", failure.kind}, {"name", failure.name}, {"silent", failure.silent}};
  });
  return json_response({{"routers", status.routers}, {"failures", failures}}, code);
}

Failure::Kind failure_kind(const std::string& name) {
  const auto kind = enum_named<Failure::Kind>(name);
  if (!kind) throw InputError("kind", in_quotes(name) + R"( is not "link", "node", "srlg" or "member")");
  return *kind;
}

}  // namespace

void add_demo_routes(Router& router, lab::DemoLab& lab) {
  router.describe(demo_api_files().front().content);
  router.add("GET", "/api/v1/demo", Role::reader,
             [&lab](const Request& /*request*/) { return demo_response(lab); });
  router.add("POST", "/api/v1/demo/failures", Role::admin, [&lab](const Request& request) {
    JsonFields fields = request.fields();
    const lab::InjectedFailure failure{failure_kind(fields.required_name("kind")),
                                       fields.required_name("name"), fields.flag("silent").value_or(false)};
    if (!lab.inject(failure)) throw HttpError(409, in_quotes(failure.name) + " has failed already");
    return demo_response(lab, 201);
  });
  router.add("DELETE", "/api/v1/demo/failures/{kind}/{name}", Role::admin, [&lab](const Request& request) {
    const std::string& name = request.parameter("name");
    if (!lab.repair(failure_kind(request.parameter("kind")), name))
      throw HttpError(404, in_quotes(name) + " has not failed");
    return demo_response(lab);
  });
}

}  // namespace byway::api
