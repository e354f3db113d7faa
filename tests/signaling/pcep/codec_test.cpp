#include "signaling/pcep/codec.hpp"

#include <catch2/catch.hpp>
#include <map>
#include <sstream>

#include "base/random.hpp"
#include "base/text.hpp"
#include "signaling/pcep/describe.hpp"
#include "tests/support/paths.hpp"

namespace byway::test {
namespace {

using namespace pcep;

IpAddress ip(std::string_view text) {
  return IpAddress::parse(text).value();
}

/// A message of these objects, laid out by hand from the RFCs' figures.
Bytes framed(MessageType type, const std::string& objects) {
  Bytes bytes = from_hex("20000000" + objects);
  bytes[1] = static_cast<std::uint8_t>(type);
  bytes[2] = static_cast<std::uint8_t>(bytes.size() >> 8);
  bytes[3] = static_cast<std::uint8_t>(bytes.size());
  return bytes;
}

const std::string kRp = "0212000c 00000003 00000007";
const std::string kEnds = "0412000c c0000201 c0000209";
const std::string kLspa = "09120014 00000001 00000002 00000004 03020100";
const std::string kEro = "0710000c 0108c000 02052000";
const std::string kRro = "0810000c 0108c000 02052009";

std::optional<ErrorCode> fault_code(const Entry& entry) {
  return entry.fault ? std::optional(entry.fault->code) : std::nullopt;
}

}  // namespace

TEST_CASE("an Open is written as RFC 5440, 8231, 8408, 8232 and 7470 lay it out") {
  const Bytes bytes = framed(MessageType::open,
                             "0110002c 201e7805 00100004 00000005 00220005 00000001 00000000"
                             "00180002 52310000 00070004 00007ed9");
  const Message message{.type = MessageType::open,
                        .open = Open{.session_id = 5,
                                     .stateful = StatefulCapability{true, true},
                                     .setup_types = {kRsvpTe},
                                     .speaker = "R1",
                                     .enterprises = {32473}}};
  CHECK(decode(bytes) == message);
  CHECK(to_hex(encode(message)) == to_hex(bytes));
}

TEST_CASE("a request with every constraint is read and written") {
  const Bytes bytes = framed(MessageType::request, kRp + kEnds + kLspa +
                                                       "05120008 4b3ebc20"
                                                       "0612000c 00000302 42c80000"
                                                       "0a12000c 8108c000 02032000"
                                                       "11120024 00000000 0108c000 02041801"
                                                       "a2080000 00070002 040c0000 c0000206 0000002a");
  const Entry request = decode(bytes).entries.at(0);
  CHECK(request.rp == RequestParameters{.id = 7, .priority = 3});
  CHECK(request.end_points == EndPoints{ip("192.0.2.1"), ip("192.0.2.9")});
  CHECK(request.lspa == Lspa{{1, 2, 4}, 3, 2, true});
  CHECK(request.bandwidth == 100'000'000);
  CHECK(request.metrics == std::vector<PathMetric>{{MetricType::te, true, true, 100, true}});
  CHECK(decode_route(*request.iro, rsvp::RouteKind::ero).at(0).loose);
  CHECK(request.xro ==
        std::vector<Exclusion>{{.address = ip("192.0.2.4"), .prefix_length = 24},
                               {.kind = Exclusion::Kind::srlg, .best_effort = true, .number = 7},
                               {.kind = Exclusion::Kind::unnumbered,
                                .scope = Exclusion::Scope::interface,
                                .address = ip("192.0.2.6"),
                                .number = 42}});
  CHECK_FALSE(request.fault);
  CHECK(to_hex(encode(message_of(MessageType::request, request))) == to_hex(bytes));
}

TEST_CASE("an IPv6 report is read and written") {
  const std::string first = "20010db8 00000000 00000000 00000001";
  const std::string last = "20010db8 00000000 00000000 00000009";
  const Bytes bytes =
      framed(MessageType::report, "2110000c 00000000 00000009 20100048 000050a9 00110001 78000000 00130034" +
                                      first + "00020003" + first + last + "07100004");
  const Message message = decode(bytes);
  CHECK(message.entries.at(0).srp == Srp{.id = 9});
  CHECK(message.entries.at(0).lsp ==
        Lsp{.plsp_id = 5,
            .delegate = true,
            .administrative = true,
            .created = true,
            .state = OperationalState::active,
            .name = "x",
            .identifiers = LspIdentifiers{ip("2001:db8::1"), 2, 3, ip("2001:db8::1"), ip("2001:db8::9")}});
  CHECK(encode(message) == bytes);
}

TEST_CASE("reports are told apart with or without an SRP, and their attributes may stand anywhere") {
  const std::string held = "05200008 4b3ebc20";
  const std::string traffic = "0550000c 49742400 47f42400";
  const Message message = decode(
      framed(MessageType::report, "20100008 00001010" + kEro + kLspa + held + kRro +
                                      "20100010 00002010 ffe10002 abcd0000" + kEro + kRro + traffic + kLspa +
                                      "2110000c 00000000 00000004 20100008 00003000 07100004 08100004"));
  REQUIRE(message.entries.size() == 3);
  CHECK(message.entries[0].actual_bandwidth == 100'000'000);
  CHECK(message.entries[1].measured_bandwidth == 8'000'000);
  CHECK(message.entries[0].lspa == message.entries[1].lspa);
  CHECK(message.entries[0].rro == message.entries[1].rro);
  CHECK(message.entries[2].srp->id == 4);
  CHECK(message.entries[2].rro == Bytes());
  CHECK(message.ignored == std::vector<std::string>{"TLV 65505"});
}

TEST_CASE("a fault in one request gets its error code, and spares the next") {
  const auto [objects, code] = GENERATE(table<std::string, std::optional<ErrorCode>>({
      {kRp + kEnds + "c8120008 00000000", kUnknownClass},
      {kRp + kEnds + "c8100008 00000000", std::nullopt},
      {kRp + kEnds + "09320008 00000000", kUnknownType},
      {kRp + kEnds + "0e12000c 00000002 00000000", kUnsupportedClass},
      {kRp + kEnds + "15120008 00040000", kUnsupportedParameter},
      {kRp + kEnds + "15120008 00010000", std::nullopt},
      {kRp + "04320008 00000000", kUnsupportedType},
      {"0210000c 00000000 00000007" + kEnds, kProcessingFlagClear},
      {kRp + "0410000c c0000201 c0000209", kProcessingFlagClear},
      {kRp + kEnds + "09120008 00000000", kMalformedObject},
      {kRp + kEnds + "11120010 00000000 0108c000 02042101", kMalformedObject},
      {kRp + kEnds + "1112000c 00000000 01000000", kMalformedObject},
  }));
  CAPTURE(objects);
  const Message message = decode(framed(MessageType::request, objects + kRp + kEnds));
  REQUIRE(message.entries.size() == 2);
  CHECK(fault_code(message.entries[0]) == code);
  CHECK(message.entries[0].rp->id == 7);
  CHECK_FALSE(message.entries[1].fault);
}

TEST_CASE("a mandatory SVEC refuses every request, and an optional one none") {
  const std::string requests = kRp + kEnds + kRp + kEnds;
  CHECK(fault_code(
            decode(framed(MessageType::request, "0b12000c 00000001 00000007" + requests)).entries.at(1)) ==
        kUnsupportedClass);
  CHECK_FALSE(
      decode(framed(MessageType::request, "0b10000c 00000001 00000007" + requests)).entries.at(0).fault);
}

TEST_CASE("an error belongs to every SRP before it, and has a meaning") {
  const Message message = decode(
      framed(MessageType::error, "2110000c 00000000 00000001 2110000c 00000000 00000002 0d100008 00001801"));
  REQUIRE(message.entries.size() == 2);
  CHECK(message.entries[0].errors == std::vector{kUnacceptableParameters});
  CHECK(meaning_of(message.entries[1].errors.at(0)) ==
        "instantiation failed: unacceptable parameters (PCEP error 24/1)");
  CHECK(meaning_of(ErrorCode{200, 7}) == "unknown error (PCEP error 200/7)");
  CHECK_THAT(meaning_of_rsvp_error(from_hex("000c0601 c0000205 00180002")),
             Catch::Contains("bad strict node") && Catch::EndsWith("192.0.2.5"));
  CHECK(meaning_of_rsvp_error(from_hex("ffff")) == "RSVP error ffff");
}

TEST_CASE("only a bad header stops the decoder") {
  CHECK_FALSE(message_length(from_hex("200200")));
  CHECK_THROWS_WITH(message_length(from_hex("40020004")), Catch::Contains("version 2"));
  CHECK_THROWS_WITH(message_length(from_hex("20020003")), Catch::Contains("length of 3"));
  CHECK_THROWS_WITH(decode(from_hex("20020008")), Catch::Contains("says 8 bytes"));

  const Bytes whole =
      framed(MessageType::report, "2110000c 00000000 00000004 20100010 00002010 00110002 abcd0000" + kEro +
                                      kRro + kLspa + "22100018 00007ed9 0010f901 010cc000 02012001 7f040000");
  Random random(7);
  int faults = 0;
  for (int round = 0; round < 3000; ++round) {
    Bytes bytes = whole;
    for (int hits = 0; hits < 3; ++hits)
      bytes[4 + random.below(bytes.size() - 4)] = static_cast<std::uint8_t>(random.next());
    faults += rsvp::to_text(describe_message(decode(bytes))).find("malformed") != std::string::npos ? 1 : 0;
  }
  CHECK(faults > 500);
}

TEST_CASE("RSVP objects ride whole in the vendor object") {
  const std::string bero = "0014f801 01100400 c0000201 0108c000 02062000";
  const std::string objects =
      "000ccf07 07071101 78000000"
      "0018cd01 0707ff01 00000000 00000000 00000000 00000000" +
      bero + "000cf901 0108c000 02012001";
  const Entry entry{.vendor = {{9, from_hex("ffffffff")}, {kExampleEnterprise, from_hex(objects)}}};
  const RsvpObjects read = read_rsvp_objects(entry, {});
  CHECK(read.attribute->flags == 0x11);
  CHECK(read.fast_reroute->flags == rsvp::FastReroute::kOneToOne);
  CHECK(read.bero == from_hex(bero));
  CHECK(read.brros.at(0).entries.at(0).plr == ip("192.0.2.1"));
  CHECK(to_hex(wrap_rsvp_objects(read, {}).data) == to_hex(entry.vendor[1].data));
  CHECK_THROWS_AS(read_rsvp_objects(entry, {.enterprise = 9}), DecodeError);
}

TEST_CASE("OpenDaylight's PCEP samples decode", "[shared]") {
  const auto folder = reference_path("data/captures/opendaylight/pcep-messages");
  std::map<std::string, Message> samples;
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    const std::string name = file.path().stem();
    CAPTURE(name);
    const Message& message = samples[name] = decode(bytes_of(read_file(file.path())));
    CHECK(lower_case(message_name(message.type)).starts_with(lower_case(name.substr(0, 4))));
    // That one demands objective functions and synchronised requests.
    for (const Entry& entry : message.entries)
      CHECK((!entry.fault || (name == "PCReq.5" && entry.fault->code.type <= 4)));
  }
  CHECK(samples.size() == 22);
  CHECK(samples["Open.1"].open == Open{.keepalive = 1, .dead_timer = 4, .session_id = 1});
  CHECK(samples["PCErr.1"].entries.at(0).errors == std::vector{kNotDelegated});
  CHECK(samples["PCErr.3"].open);
  CHECK(samples["PCNtf.5"].entries.size() == 3);
  CHECK(samples["PCRep.2"].entries.at(1).no_path);
  CHECK(samples["PCReq.5"].entries.at(1).bandwidth == 8000);
  CHECK(samples["PCRpt.3"].entries == samples["PCRpt.4"].entries);
  CHECK(samples["PCRpt.5"].entries.size() == 2);
  for (const char* name :
       {"Open.1", "Close.1", "PCErr.1", "PCErr.5", "PCReq.1", "PCRep.2", "PCUpd.5", "PCReqStateful.1"}) {
    CHECK(to_hex(encode(samples[name])) ==
          to_hex(bytes_of(read_file(folder / (std::string(name) + ".bin")))));
  }
}

TEST_CASE("a router's reports from before RFC 8231 decode", "[shared]") {
  const auto path = reference_path("data/captures/opendaylight/pcep-hex.txt");
  std::string hex;
  std::istringstream log(read_file(path));
  for (std::string line; std::getline(log, line);) hex += line.starts_with("Received") ? "" : line;
  const Bytes stream = from_hex(hex);
  std::vector<Message> messages;
  for (ByteView rest = stream; !rest.empty(); rest = rest.subspan(*message_length(rest))) {
    messages.push_back(decode(rest.first(*message_length(rest))));
  }
  REQUIRE(messages.size() == 6);
  const Entry& report = messages[4].entries.at(0);
  CHECK_FALSE(report.fault);
  CHECK(report.lsp->identifiers->sender == ip("42.42.42.42"));
  CHECK(report.lsp->identifiers->endpoint.is_zero());
  CHECK(report.actual_bandwidth == 0);
  CHECK_THAT(rsvp::to_text(describe_message(messages[4])),
             Catch::Contains("tunnel_from_Of") && Catch::Contains("43.43.43.43"));
}

}  // namespace byway::test
