#include "signaling/lab/lab.hpp"
#include "signaling/lsr/ip_packet.hpp"
#include "signaling/rsvp/describe_message.hpp"
#include "signaling/rsvp/lsp_messages.hpp"
#include "solver/planner.hpp"
#include "tests/fuzz/target.hpp"
#include "topology/formats/load.hpp"

namespace byway::test {
namespace {

using namespace rsvp;

void fuzz_rsvp(ByteView bytes) {
  for (const ByteView one : split_messages(bytes)) {
    for (const CodePoints points : {CodePoints{}, CodePoints{.dialect = Dialect::draft00}}) {
      const Message message = decode_message(one, points);
      to_text(describe_message(message, points));
      const Bytes again = encode_message(message);
      fuzz_check(encode_message(decode_message(again, points)) == again,
                 "an RSVP message changes with each encoding");
      if (message.type == MessageType::path) encode_message(to_message(to_path(message, points), points));
    }
  }
}

void fuzz_bero(ByteView bytes, Dialect dialect) {
  const Bero bero = decode_bero(bytes, dialect);
  fuzz_check(decode_bero(encode_bero(bero), dialect) == bero, "a BERO does not survive encoding");
  to_text(describe_bero(bero));
  const auto routes = plr_routes(bero);
  const Bero cut = make_bero(routes, {{.dialect = dialect}, bytes.size() / 2});
  fuzz_check(plr_routes(decode_bero(encode_bero(cut), dialect)).size() == routes.size(),
             "a cut BERO has lost a PLR");
}

void fuzz_brro(ByteView bytes) {
  const Brro brro = decode_brro(bytes);
  fuzz_check(decode_brro(encode_brro(brro)) == brro, "a BRRO does not survive encoding");
  to_text(describe_brro(brro));
}

/// Records of a control byte, a 16-bit length and a message, which arrive at router B of a running lab. The
/// byte's bits give the interface (3 for none), Router Alert, a flap of B-C, and the wait that follows.
void fuzz_lsr(ByteView bytes) {
  using namespace std::chrono_literals;
  static const Plan plan = [] {
    Warnings warnings;
    const Scenario figure = load_scenario({"draft02-figure"}, {}, warnings);
    return make_plan(make_ted(figure.network), figure.lsps, {.threads = 1});
  }();
  lab::Lab lab(plan.ted);
  lsr::TunnelConfig config = lsr::tunnel_for(*plan.ted, *plan.lsps[0], &lab.options().config.code_points);
  lab.lsr(NodeId{}).set_tunnel(config);
  config.name = "by bypass";
  config.bero.reset();
  config.fast_reroute->flags = FastReroute::kFacility;
  lab.lsr(NodeId{}).set_tunnel(config);
  lab.run_for(2s);

  const Failure flap{Failure::Kind::link, 1};
  for (ByteReader in(bytes, "record"); !in.empty();) {
    const std::uint8_t control = in.u8();
    const ByteView message = in.take(in.u16());
    lsr::Datagram datagram{.router_alert = (control & 4) != 0, .payload = {message.begin(), message.end()}};
    if ((control & 3) != 3) datagram.interface = id_at<lsr::InterfaceId>(control & 3);
    if (message.size() >= 4) datagram.payload[2] = datagram.payload[3] = 0;
    lab.lsr(NodeId{1}).receive(std::move(datagram));
    if ((control & 8) != 0) lab.is_up(LinkId{1}) ? lab.fail(flap) : lab.restore(flap);
    lab.run_for(lsr::Time(std::int64_t{1024} << (control >> 4)));
    lab.walk(NodeId{}, config.name);
  }
  lab.run_for(3min);
}

const FuzzTarget kRsvp("rsvp", fuzz_rsvp);
const FuzzTarget kBero02("bero02", [](ByteView bytes) { fuzz_bero(bytes, Dialect::draft02); });
const FuzzTarget kBero00("bero00", [](ByteView bytes) { fuzz_bero(bytes, Dialect::draft00); });
const FuzzTarget kBrro("brro", fuzz_brro);
const FuzzTarget kRsvpPacket("rsvp_packet", [](ByteView bytes) { lsr::read_ip_packet(bytes); });
const FuzzTarget kLsr("lsr", fuzz_lsr);

}  // namespace
}  // namespace byway::test
