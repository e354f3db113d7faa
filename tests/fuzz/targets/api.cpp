// URLs, and whole REST requests.

#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/service.hpp"
#include "server/server.hpp"
#include "solver/verifier.hpp"
#include "tests/fuzz/target.hpp"
#include "topology/formats/load.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::test {
namespace {

void read_url(ByteView bytes) {
  const std::string text(text_of(bytes));
  api::Router router;
  router.add("GET", "/a/{name}", api::Role::reader, {});
  if (!text.empty()) {
    api::Request encoded{"GET"};
    api::set_target(encoded, "/a/" + api::percent_encoded(text) + "?q=" + api::percent_encoded(text));
    fuzz_check(router.match(encoded) && encoded.parameter("name") == text && encoded.text("q") == text,
               "encoded text reads back differently");
  }
  api::Request request{"GET"};
  api::set_target(request, text);
  router.match(request);
  request.flag("flag");
  api::Page(request).takes_next();
}

/// Every route of the server on a small network, without a socket.
class RestRig {
 public:
  RestRig() { service_.start(); }

  /// The first line is the method and the target, and the rest is the body.
  void take(const std::string& input) {
    reset();
    std::istringstream text(input);
    std::string method;
    std::string target;
    std::string body;
    std::getline(std::getline(text, method, ' '), target);
    if (text && !text.eof()) body = input.substr(method.size() + target.size() + 2);

    const api::Response response = send(method, target, body);
    std::ostringstream reply;
    reply << response.body;
    if (response.stream) response.stream(reply);
    fuzz_check(response.status < 500, reply.str().c_str());
    fuzz_check(!response.content_type.ends_with("json") || nlohmann::json::accept(reply.str()),
               "the reply is not JSON");
    const SnapshotRef after = service_.server().controller().snapshot();
    if (response.status >= 400) {
      fuzz_check(after->version == fresh_version_, "a request that was refused changed something");
      throw InputError(reply.str());
    }
    const auto faults = verify_plan(*after->plan, {.demand_best = false});
    fuzz_check(faults.empty(), faults.empty() ? "" : faults.front().c_str());
    fuzz_check(after->version == fresh_version_ || can_be_put_back(*after), "its network file is refused");
  }

 private:
  api::Response send(const std::string& method, const std::string& target, const std::string& body) {
    return service_.handle({.method = method, .path = target, .body = body, .role = api::Role::admin});
  }

  bool can_be_put_back(const Snapshot& snapshot) {
    return send("PUT", "/api/v1/network", network_file(snapshot.ted().network())).status == 200;
  }

  /// So that a finding does not depend on the inputs before it.
  void reset() {
    send("DELETE", "/api/v1/overlay", "");
    if (service_.server().controller().snapshot()->version == fresh_version_) return;
    send("POST", "/api/v1/bulk/lsps?mode=replace", "[]");
    Warnings warnings;
    const Scenario scenario = load_scenario({"draft02-figure"}, {}, warnings);
    send("PUT", "/api/v1/network", network_file(scenario.network, scenario.lsps));
    fresh_version_ = service_.server().controller().snapshot()->version;
  }

  cli::Service service_{Settings::parse(R"(
      http.listen = "127.0.0.1:0"
      log.level = "error"
      store.history_entries = 10
      planning = {threads = 1, effort = 0, reoptimise = false})",
                                        "rig")};
  std::optional<Version> fresh_version_;
};

void take_rest_request(ByteView bytes) {
  static RestRig rig;
  rig.take(std::string(text_of(bytes)));
}

const FuzzTarget kUrl("url", read_url);
const FuzzTarget kRest("rest", take_rest_request);

}  // namespace
}  // namespace byway::test
