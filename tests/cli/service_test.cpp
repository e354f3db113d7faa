#include "cli/service.hpp"

#include <catch2/catch.hpp>

#include "api/routes/routes.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

Settings quiet_settings() {
  return Settings::parse("[http]\nlisten = '127.0.0.1:0'\n[log]\nlevel = 'off'", "test");
}

std::string header_of(const api::Response& response, const std::string& name) {
  for (const auto& [key, value] : response.headers) {
    if (key == name) return value;
  }
  return "";
}

/// Makes one link dear, as an overlay would, and notes the edits that it is told of.
struct Layer : Extension {
  explicit Layer(Server& /*server*/) {}
  void shape_network(const Draft& /*draft*/, Network& network) const override {
    network.links.front().forward.metric = 99;
  }
  void link_edited(Draft& /*draft*/, const Link& before, const Link& after) override {
    edit = {before, after};
  }
  std::pair<Link, Link> edit;
};

}  // namespace

TEST_CASE("paths and queries are decoded after they are split") {
  api::Router router;
  router.add("GET", "/a/{name}/b", api::Role::reader, {});
  api::Request request{"GET"};
  api::set_target(request, "/a/x%2Fy+z/b?q=1+2%263&&flag");
  REQUIRE(router.match(request));
  CHECK(request.parameter("name") == "x/y+z");
  CHECK(request.text("q") == "1 2&3");
  CHECK(request.flag("flag") == true);
  for (const char* path : {"/a//b", "/a/x", "/a/x/b/c", "/a/x/y/b"}) CHECK(router.methods_of(path).empty());
  for (const char* target : {"a", "/?x=%", "/?x=%4", "/?x=%-1", "/?x&x"}) {
    api::Request refused;
    CHECK_THROWS_AS(api::set_target(refused, target), InputError);
  }
}

TEST_CASE("pages need no token, and come under a strict policy") {
  const std::array files{EmbeddedFile{"only-in-test.js", "go()"}};
  cli::Service service(quiet_settings());
  api::add_pages(service.router(), files);
  service.start();
  const api::Response page = service.handle({"GET", "/only-in-test.js?v=1"});
  CHECK(page.body == "go()");
  CHECK(page.content_type == "text/javascript; charset=utf-8");
  CHECK_THAT(header_of(page, "Content-Security-Policy"),
             Catch::StartsWith("default-src 'none'; script-src 'self';"));
  CHECK(service
            .handle({.method = "GET",
                     .path = "/only-in-test.js",
                     .headers = {{"if-none-match", header_of(page, "ETag")}}})
            .status == 304);
  CHECK(service.handle({"GET", "/api/v1/plan"}).status == 403);
}

TEST_CASE("a route that the OpenAPI document lacks stops the server from starting") {
  cli::Service service(quiet_settings());
  service.router().add("GET", "/api/v1/secret", api::Role::reader, {});
  CHECK_THROWS_WITH(service.start(), Catch::Contains("GET /api/v1/secret"));
}

TEST_CASE("routers' LSPs outlast the operator's writes, and extensions see edits on top of their own") {
  cli::Service service(quiet_settings());
  const Layer& layer = service.server().add<Layer>();
  service.start([] { return Scenario{sketch("A-B B-C C-A")}; });
  Controller& controller = service.server().controller();
  controller.apply([](Draft& draft) { draft.put_lsp(share(lsp_between("A", "B")), "router"); });
  const auto status = [&](const char* method, const std::string& path, const char* body) {
    return service
        .handle({.method = method, .path = "/api/v1/" + path, .body = body, .role = api::Role::admin})
        .status;
  };
  CHECK(status("DELETE", "lsps/A-to-B", "") == 409);
  CHECK(status("PUT", "lsps/A-to-B", R"({"from": "A", "to": "C"})") == 409);
  CHECK(status("POST", "bulk/lsps?mode=replace", "[]") == 200);
  CHECK(controller.snapshot()->lsps.size() == 1);

  CHECK(status("PATCH", "links/A-B", R"({"up": false})") == 200);
  CHECK(layer.edit.first.up);
  CHECK_FALSE(layer.edit.second.up);
  CHECK(layer.edit.second.forward.metric == 99);
  CHECK(controller.snapshot()->base->links.front().forward.metric == 10);
}

}  // namespace byway::test
