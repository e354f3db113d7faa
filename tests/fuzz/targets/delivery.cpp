// The pieces of a large plan, and the readers between PCEP's codec and the plan.

#include <sstream>

#include "server/pce/posted_report.hpp"
#include "signaling/feedback/report.hpp"
#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/describe.hpp"
#include "signaling/pcep/pcc.hpp"
#include "solver/planner.hpp"
#include "tests/fuzz/target.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/json_pieces.hpp"
#include "topology/formats/load.hpp"

namespace byway::test {
namespace {

const Plan& figure_plan() {
  static const Plan plan = [] {
    Warnings warnings;
    const Scenario figure = load_scenario({"draft02-figure"}, {}, warnings);
    return make_plan(make_ted(figure.network), figure.lsps, {.threads = 1});
  }();
  return plan;
}

/// What parses whole has as many elements when it is cut wherever it can be.
void fuzz_json_pieces(ByteView bytes) {
  const auto count_elements = [&](std::size_t piece_bytes) {
    std::size_t count = 0;
    const auto count_one = [&](const std::string& /*key*/, const nlohmann::json& /*element*/,
                               std::size_t /*line*/) {
      ++count;
      return true;
    };
    std::istringstream in{std::string(text_of(bytes))};
    Warnings warnings;
    read_json_pieces(in, "f", count_one, warnings, piece_bytes);
    return count;
  };
  std::optional<std::size_t> in_pieces;
  try {
    in_pieces = count_elements(1);
  } catch (const InputError&) {
    in_pieces.reset();
  }
  fuzz_check(in_pieces == count_elements(SIZE_MAX), "cutting a document changes its elements");
}

void fuzz_posted_report(ByteView bytes) {
  const Plan& plan = figure_plan();
  const pce::PostedReport report = pce::read_posted_report(text_of(bytes), *plan.ted, *plan.lsps[0]);
  feedback::read_plr_reports(*plan.ted, *plan.lsps[0], report.rro, report.brro.entries);
}

/// A stream of messages as `byway decode` shows it, as the PCE maps it to the network, and as a router obeys
/// it.
void fuzz_pcep_stream(ByteView stream) {
  const Plan& plan = figure_plan();
  const Ted& ted = *plan.ted;
  std::vector<rsvp::Field> fields;
  pcep::describe_stream(stream, {}, &ted, fields);

  lsr::Lsr router(plan.ted, NodeId{}, {});
  pcep::Pcc client(router, {.name = "A"});
  LspRequest request = *plan.lsps[0]->request;
  client.add_lsp(ted, request);
  client.session_up(client.open());
  for (; !stream.empty(); stream = stream.subspan(*pcep::message_length(stream))) {
    const pcep::Message message = pcep::decode(stream.first(*pcep::message_length(stream)));
    client.receive(message);
    router.advance({});
    client.poll(router.take_changed_tunnels(), {});
    for (const pcep::Entry& entry : message.entries) {
      pcep::Attributes attributes;
      attributes.absorb(entry, {});
      attributes.apply_limits(ted, request, true);
      attributes.included_path(ted, request);
    }
  }
}

const FuzzTarget kJsonPieces("json_pieces", fuzz_json_pieces);
const FuzzTarget kPostedReport("posted_report", fuzz_posted_report);
const FuzzTarget kPcepStream("pcep_stream", fuzz_pcep_stream);

}  // namespace
}  // namespace byway::test
