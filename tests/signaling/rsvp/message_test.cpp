#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "signaling/lsr/ip_packet.hpp"
#include "signaling/rsvp/describe_message.hpp"
#include "signaling/rsvp/lsp_messages.hpp"
#include "tests/support/paths.hpp"
#include "topology/capture/packets.hpp"

namespace byway::test {
using namespace rsvp;

namespace {

Object object_from_hex(std::string_view hex) {
  const Bytes bytes = from_hex(hex);
  ByteReader in(bytes, "object");
  Object object = decode_object(in);
  ByteWriter out;
  encode_object(out, object);
  CHECK(to_hex(out.view()) == to_hex(bytes));
  return object;
}

Message plain_path() {
  return to_message(
      PathMessage{.session = {IpAddress::v4(4), 1, IpAddress::v4(1)}, .sender = {IpAddress::v4(1), 1}}, {});
}

}  // namespace

TEST_CASE("objects laid out as their RFCs and drafts draw them are read, and written back") {
  const std::string v6a = "20010db8000000000000000000000001";
  const std::string v6b = "20010db8000000000000000000000002";
  const auto [hex, text] = GENERATE_COPY(table<std::string, std::string>({
      {"00100107 0a000004 0000 0007 0a000001", "SESSION: tunnel 7 to 10.0.0.4, extended ID 10.0.0.1"},
      {"00280108" + v6a + "0000 0007" + v6b, "tunnel 7 to 2001:db8::1, extended ID 2001:db8::2"},
      {"00180b08" + v6a + "0000 0009", "SENDER_TEMPLATE: 2001:db8::1, LSP ID 9"},
      {"00180303 0a000001 00000002 0003000c 0a000001 00000005", "interface TLVs: 0003000c0a00000100000005"},
      {"00180602" + v6a + "00 19 0003", "notify: tunnel locally repaired (25/3) at 2001:db8::1"},
      {"0018cd01 07 06 03 02 4b3ebc20 00000001 00000002 00000004", "FAST_REROUTE: 100 Mbit/s"},
      {"0018cd01 07 06 03 02 4b3ebc20 00000001 00000002 00000004",
       "exclude any 0x2, include any 0x1, include all 0x4"},
      {"0014cd07 07 06 03 00 4b3ebc20 00000001 00000002", "legacy C-Type 7"},
      {"0018cf01 00000001 00000002 00000004 07 06 1f 02 61620000",
       "exclude any 0x1, include any 0x2, include all 0x4"},
      {"000ccf07 07 06 19 02 61620000", "0x19 (local protection, bandwidth protection, node protection)"},
      {"00143f07 0a000001 0a000002 0a000003 00000000",
       "PLR: 10.0.0.1, avoiding 10.0.0.2\n  PLR: 10.0.0.3, avoiding no node"},
      {"00243f08" + v6a + v6b, "PLR: 2001:db8::1, avoiding 2001:db8::2"},
      {"00141501 01080a0000012029 0308010100000010",
       "0x29 (protection available, node protection, node-id)\n  label: 16, global"},
      {"001cf401 0a000001 0a000003 01080000 0005 0002 01080000 0006 0001",
       "bypass: tunnel 6 from 10.0.0.1, LSP ID 1"},
      {"002cf502" + v6a + v6b + "01080000 0005 0002",
       "MP_NOTIFY_ACK: PLR 2001:db8::1, merge point 2001:db8::2"},
      {"001cf601 0a000001 0a000003 010c0000 0a000009 0005 0002 6304beef",
       "protected LSP: tunnel 5 from 10.0.0.9, LSP ID 2"},
      {"003cf702" + v6a + v6b + "02180000" + v6b + "0005 0002", "protected LSP: tunnel 5 from 2001:db8::2"},
      {"002cf402" + v6a + v6b + "01080000 0005 0002", "MP_NOTIFY: PLR 2001:db8::1, merge point 2001:db8::2"},
      {"0014f501 0a000001 0a000003 01080000 0005 0002", "MP_NOTIFY_ACK: PLR 10.0.0.1, merge point 10.0.0.3"},
      {"003cf602" + v6a + v6b + "02180000" + v6b + "0005 0002", "FRR_SWITCH: PLR 2001:db8::1, merge point"},
      {"0018f701 0a000001 0a000003 010c0000 0a000009 0005 0002", "FRR_SWITCH_ACK: PLR 10.0.0.1, merge point"},
      {"000c1602 00000001 00000002", "HELLO: ack, source instance 0x1"},
      {"0008fa01 00000001", "routers that do not know it pass it on"},
      {"000cf801 01080a00 00012000", "malformed: BERO subobject at byte 8"},
  }));
  CHECK_THAT(to_text(describe_object(object_from_hex(hex))), Catch::Contains(text));
}

TEST_CASE("the checksum is verified, and none stays none") {
  // RFC 1071 section 3.
  CHECK(internet_checksum(from_hex("0001f203f4f5f6f7")) == 0x220d);
  Bytes bytes = encode_message(plain_path());
  CHECK(decode_message(bytes).checksum == Message::Checksum::right);
  bytes.back() ^= 1;
  CHECK(decode_message(bytes).checksum == Message::Checksum::wrong);
  bytes[2] = bytes[3] = 0;
  CHECK(encode_message(decode_message(bytes)) == bytes);
}

TEST_CASE("a message with a broken frame is refused with its place") {
  const auto [hex, cause] = GENERATE(table<std::string, std::string>({
      {"20010000ff000008", "version is 2"},
      {"10010000ff000004", "length of 4 is less than its header"},
      {"10010000ff000010 00040101", "claims 8 bytes, but 4 are left"},
      {"10010000ff00000c 00000101", "RSVP object at byte 12"},
      {"10010000ff000008 00000000", "4 bytes too many"},
  }));
  CHECK_THROWS_WITH(decode_message(from_hex(hex)), Catch::Contains(cause));
  CHECK_THROWS_WITH(to_path(Message{}, {}), Catch::Contains("lacks a usable SESSION"));
}

TEST_CASE("an unknown object is rejected, dropped or passed on by its class") {
  const auto with = [](std::uint8_t class_num) {
    Message message = plain_path();
    message.objects.push_back({class_num, RawBody{9, {1, 2, 3, 4}}});
    return message;
  };
  CHECK(rejection_of(with(100)) == ErrorKind{13, 100 << 8 | 9});
  CHECK(rejection_of(with(object_class::kLabelRequest)) == ErrorKind{14, 19 << 8 | 9});
  for (const std::uint8_t class_num : Bytes{0, 150, 220}) {
    CHECK_FALSE(rejection_of(with(class_num)));
    CHECK(to_path(with(class_num), {}).passed.size() == (class_num == 220 ? 1 : 0));
  }
}

TEST_CASE("a Resv gives each sender its own label, RRO and BRROs") {
  const Brro brro{{{IpAddress::v4(2)}}};
  ResvMessage resv{.style = GENERATE(kSharedExplicitStyle, kFixedFilterStyle)};
  resv.reservations = {{.sender = {IpAddress::v4(1), 1}, .label = 16, .brros = {brro, brro}},
                       {.sender = {IpAddress::v4(1), 2}, .label = 17, .rro = Hops{Subobject::label(17)}}};
  const Message message = decode_message(encode_message(to_message(resv, {})));
  CHECK(to_resv(message, {}).reservations == resv.reservations);
  CHECK(to_resv(message, {.dialect = Dialect::draft00}).reservations[0].brros.size() == 1);
}

TEST_CASE("messages are found end to end and in a Bundle") {
  const Bytes bytes = from_hex("110c0000ff000018 10140000ff000008 10050000ff000008 10060000ff000008");
  CHECK(split_messages(bytes).size() == 3);
}

TEST_CASE("a datagram comes back out of its IP packet") {
  const IpAddress address = GENERATE(IpAddress::v4(1), IpAddress::parse("2001:db8::1").value());
  const lsr::Datagram sent{.source = address,
                           .destination = address,
                           .router_alert = GENERATE(true, false),
                           .payload = encode_message(plain_path())};
  const lsr::Datagram read = lsr::read_ip_packet(lsr::ip_packet(sent)).value();
  CHECK((read.source == address && read.router_alert == sent.router_alert && read.payload == sent.payload));
}

TEST_CASE("every RSVP message in real captures decodes, and encodes back to its bytes", "[shared]") {
  std::size_t messages = 0;
  std::size_t wrong_checksums = 0;
  const auto check = [&](const Packet& packet) {
    if (packet.layer != Packet::Layer::ip || packet.protocol != kIpProtocol) return;
    INFO("frame " << packet.frame);
    const Message message = decode_message(packet.payload);
    CHECK_THAT(to_text(describe_message(message)),
               !Catch::Contains("malformed") && !Catch::Contains("unknown"));
    Bytes again = encode_message(message);
    if (message.checksum == Message::Checksum::wrong) {
      ++wrong_checksums;
      std::copy_n(packet.payload.begin() + 2, 2, again.begin() + 2);
    }
    CHECK(to_hex(again) == to_hex(packet.payload));
    ++messages;
  };
  const auto folder = reference_path("data/captures");
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    const std::string content = entry.is_regular_file() ? read_file(entry.path()) : "";
    INFO(entry.path());
    Warnings warnings;
    if (is_capture(bytes_of(content))) read_packets(bytes_of(content), entry.path(), check, warnings);
  }
  // As tshark counts them.
  CHECK(messages == 76);
  CHECK(wrong_checksums == 1);
}

}  // namespace byway::test
