// What routers cannot make the PCE hold or do.

#include <catch2/catch.hpp>

#include "tests/server/pce/rig.hpp"

namespace byway::test {
namespace {

using namespace pcep;
using namespace std::chrono_literals;

Entry plain_report(const Rig& rig, const std::string& name, std::uint32_t plsp_id) {
  Entry report = rig.lsp_report(name, "A B", plsp_id);
  report.lsp->delegate = false;
  report.lspa = Lspa{};
  return report;
}

Entry named_request(const Rig& rig, const std::string& name, std::uint32_t id) {
  return {.rp = RequestParameters{.id = id},
          .lsp = Lsp{.name = name},
          .end_points = EndPoints{rig.address("A"), rig.address("D")}};
}

}  // namespace

TEST_CASE("a router's reports take only its part of the memory, also over several sessions") {
  Rig rig(draft_figure(), {.max_memory = 300'000});
  const auto join_with = [&](char letter) {
    const SessionId id = rig.open(router_open("A"));
    const Messages answers = rig.report(id, plain_report(rig, std::string(45'000, letter), 1));
    rig.close(id);
    return answers;
  };
  CHECK(join_with('x').empty());
  CHECK(join_with('y').at(0).entries.at(0).notifications == std::vector{kResourceLimitExceeded});
  CHECK(rig.closed.size() == 1);
  CHECK(rig.history_says("max_memory_mib"));
  CHECK(rig.snapshot()->lsps.size() == 1);
  rig.advance(2min);
  CHECK(join_with('y').empty());
}

TEST_CASE("beyond its part of the memory a router's requests are answered, and not stored") {
  Rig rig(draft_figure(), {.max_memory = 40'000});
  const SessionId id = rig.join("A");
  for (std::uint32_t number = 1; number <= 10; ++number) {
    const Entry request = named_request(rig, std::to_string(number), number);
    CHECK(rig.exchange(id, MessageType::request, request).at(0).entries.at(0).ero == rig.ero("A B C D"));
  }
  CHECK(rig.snapshot()->lsps.size() == 4);
}

TEST_CASE("bandwidths that no plan can hold cost their own LSPs, and do not stop the PCE") {
  Rig rig;
  const SessionId id = rig.join("A");
  Entry report;
  for (std::uint32_t plsp_id = 1; plsp_id <= 1200; ++plsp_id) {
    report = plain_report(rig, std::to_string(plsp_id), plsp_id);
    report.bandwidth = kMaxBandwidth;
    rig.give(id, message_of(MessageType::report, report));
  }
  rig.report(id, plain_report(rig, "modest", 2000));
  CHECK(rig.snapshot()->lsps.size() == 577);
  CHECK(rig.status("modest").state == pce::TunnelState::up);
  CHECK(rig.status("1200").state == pce::TunnelState::unmapped);
  CHECK_THAT(rig.status("1200").error, Catch::Contains("add up to more than"));

  Entry request = named_request(rig, "asked", 1);
  request.bandwidth = kMaxBandwidth;
  CHECK(rig.exchange(id, MessageType::request, request).at(0).entries.at(0).no_path);
  CHECK(rig.history_says("request 1 of A: the LSPs' bandwidths"));

  rig.report(id, {.lsp = Lsp{.plsp_id = 1, .remove = true}});
  rig.advance(1min);
  CHECK(rig.snapshot()->lsps.size() == 577);
}

TEST_CASE("many long names that begin alike each keep a place of their own") {
  Rig rig;
  std::vector<Entry> reports;
  for (std::uint32_t plsp_id = 1; plsp_id <= 40; ++plsp_id)
    reports.push_back(plain_report(rig, std::string(300, 'n') + std::to_string(plsp_id), plsp_id));
  rig.close(rig.join("A", reports));
  const auto plan = rig.snapshot()->plan;
  CHECK(plan->lsps.size() == 40);
  std::ranges::reverse(reports);
  rig.join("A", reports);
  CHECK(rig.snapshot()->plan == plan);
}

TEST_CASE("an error finds its LSP by the SRP-ID also after a first answer") {
  Rig rig;
  rig.put(lsp_between("A", "D"));
  const SessionId id = rig.join("A");
  const Message update = rig.take(id).at(0);
  rig.report(id, rig.obeying(update, rig.lsp_report("A-to-D", "A B C D")));
  rig.give(id, error_message(kUnacceptableParameters, update.entries.at(0)));
  rig.settle();
  CHECK(rig.session("A").error.empty());
  rig.give(id, error_message(kUnacceptableParameters, {.srp = Srp{.id = 77}}));
  rig.settle();
  CHECK_THAT(rig.session("A").error, Catch::Contains("unacceptable parameters"));
}

}  // namespace byway::test
