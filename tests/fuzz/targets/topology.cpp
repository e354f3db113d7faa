#include "tests/fuzz/target.hpp"
#include "topology/bgp/rib.hpp"
#include "topology/formats/load.hpp"
#include "topology/formats/network_json.hpp"
#include "topology/formats/overlay.hpp"
#include "topology/formats/traffic_file.hpp"
#include "topology/linkstate/follower.hpp"
#include "topology/linkstate/isis.hpp"
#include "topology/linkstate/ospf.hpp"

namespace byway::test {
namespace {

/// Whatever a reader gives must be a network file that reads back the same, as the server stores it so.
void check_storable(const Scenario& scenario) {
  const std::string file = network_file(scenario.network, scenario.lsps);
  Warnings warnings;
  try {
    const Scenario again = read_scenario(file, "again", warnings);
    fuzz_check(network_file(again.network, again.lsps) == file, "the network file reads back differently");
  } catch (const InputError& error) {
    fuzz_check(false, error.what());
  }
}

void read_any_file(ByteView bytes) {
  Warnings warnings;
  check_storable(read_scenario(std::string(text_of(bytes)), "f", warnings));
}

const Network& small_network() {
  static const Network network = [] {
    Warnings warnings;
    return load_scenario({"draft02-figure"}, {}, warnings).network;
  }();
  return network;
}

void follow_adverts(LinkState state) {
  Warnings warnings;
  const Assembly assembly = assemble(std::move(state), LoneHalves::left_out, warnings);
  check_storable({Follower().follow({small_network(), assembly}).network});
}

const FuzzTarget kTraffic("traffic", [](ByteView bytes) {
  Warnings warnings;
  read_traffic({"f", std::string(text_of(bytes))}, &small_network(), warnings);
});

// One reader takes every format, so these differ only in where they start from.
const FuzzTarget kNetworkFile("network_file", read_any_file);
const FuzzTarget kPlanningData("planning_data", read_any_file);
const FuzzTarget kTables("tables", read_any_file);
const FuzzTarget kRouterOutput("router_output", read_any_file);
const FuzzTarget kCapture("capture", read_any_file);

const FuzzTarget kLspList("lsp_list", [](ByteView bytes) {
  Warnings warnings;
  check_storable({small_network(), read_lsps({"f", std::string(text_of(bytes))}, small_network(), warnings)});
});

const FuzzTarget kOverlay("overlay", [](ByteView bytes) {
  Warnings warnings;
  const Overlay overlay = read_overlay(std::string(text_of(bytes)), "f", warnings);
  fuzz_check(read_overlay(overlay_json(overlay), "again", warnings) == overlay,
             "the overlay reads back differently");
  Network network = small_network();
  apply_overlay(overlay, network, warnings);
  check_storable({network});
});

const FuzzTarget kOspf("ospf", [](ByteView bytes) {
  Warnings warnings;
  OspfDatabase database;
  database.add_packet(bytes, 0, "f", warnings);
  LinkState state;
  database.describe(state, warnings);
  follow_adverts(std::move(state));
});

const FuzzTarget kIsis("isis", [](ByteView bytes) {
  Warnings warnings;
  IsisDatabase database;
  database.add_pdu(bytes, 0, "f", warnings);
  LinkState state;
  database.describe(state, warnings);
  follow_adverts(std::move(state));
});

const FuzzTarget kBgpSession("bgp_session", [](ByteView bytes) {
  bgp::Session session({65000, 65000, IpAddress::v4(1)});
  bgp::Rib rib({});
  session.start({});
  rib.session_up("peer", {});
  for (bgp::Update& update : session.receive(bytes, {}).updates) rib.apply("peer", std::move(update), {});
  rib.advance(bgp::Time() + std::chrono::hours(1));
  follow_adverts(rib.link_state());
});

}  // namespace
}  // namespace byway::test
