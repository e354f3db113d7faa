#include "tests/support/paths.hpp"
#include "tests/topology/bgp/updates.hpp"
#include "tests/topology/formats/reading.hpp"

namespace byway::test {

using Catch::Contains;

TEST_CASE("a link's descriptors and attribute are decoded, past unknown TLVs") {
  const std::string descriptors =
      tlv(261, "20010db8000000000000000000000001") + tlv(263, "0002") + tlv(999, "00");
  const std::string attribute =
      tlv(1099, "30000000049310") + tlv(258, "00000005 00000006") + tlv(1030, "0aff0002") +
      tlv(1173, "00000011 ffffffff") + tlv(1090, "503a43b7") + tlv(1091, std::string(56, '0') + "4cee6b28") +
      tlv(1092, "00000014") + tlv(1095, "ca") + tlv(1096, "00000007 00000008") + tlv(1098, "65742d300a");
  const bgp::Update update = update_with(path_attribute(29, attribute) + reach(link_nlri(1, 2, descriptors)));
  CHECK(update.faults.empty());
  CHECK(std::get<HalfLink>(update.announced.at(0).advert) ==
        HalfLink{.local = {Vertex::Igp::isis, "0000.0000.0001"},
                 .remote = {Vertex::Igp::isis, "0000.0000.0002"},
                 .local_ids = {{}, IpAddress::parse("2001:db8::1"), 5},
                 .remote_ids = {{}, {}, 6},
                 .area = "level-2",
                 .topology = 2,
                 .name = "et-0",
                 .remote_router_id = IpAddress::parse("10.255.0.2"),
                 .te_metric = 20,
                 .igp_metric = 10,
                 .admin_groups = 0x11,
                 .reservable = 100'000'000'000,
                 .unreserved = 1'000'000'000,
                 .srlgs = {7, 8}});
}

TEST_CASE("the pseudonodes of RFC 9552 sections 5.10 and 5.11 are told from routers") {
  const auto vertex = [](const std::string& protocol, const std::string& id) {
    const auto update = update_with(reach(tlv(1, protocol + "0000000000000000" + tlv(256, tlv(515, id)))));
    return std::get<RouterAdvert>(update.announced.at(0).advert).vertex;
  };
  CHECK(vertex("01", "192000002001") == Vertex{Vertex::Igp::isis, "1920.0000.2001"});
  CHECK(vertex("01", "19200000200102") == Vertex{Vertex::Igp::isis, "1920.0000.2001.02", true});
  CHECK(vertex("03", "c0000201") == Vertex{Vertex::Igp::ospf, "192.0.2.1"});
  CHECK(vertex("03", "c0000201 c6336401") == Vertex{Vertex::Igp::ospf, "198.51.100.1", true});
  CHECK(vertex("06", "c0000201 00000005") == Vertex{Vertex::Igp::ospf, "192.0.2.1-5", true});
}

TEST_CASE("prefixes, segment routing's NLRIs and other families are passed over") {
  const std::string peering =
      tlv(2, "07 0000000000000000" + tlv(256, tlv(516, "0a000001")) + tlv(257, tlv(516, "0a000002")));
  const bgp::Update update =
      update_with(reach(tlv(3, "ff") + tlv(6, "") + tlv(5, "0102") + peering + link_nlri(1, 2)));
  CHECK(update.announced.size() == 1);
  CHECK(update.faults.empty());
  CHECK(update_with(path_attribute(14, "0001 01 ffff")).announced.empty());
  CHECK_FALSE(update_with("").end_of_rib);
  CHECK(update_with(unreach("")).end_of_rib);
  CHECK(update_with(unreach(link_nlri(1, 2))).withdrawn.at(0) == update.announced[0].nlri);
}

TEST_CASE("a bad attribute is discarded whole, and its route stays") {
  const std::string bad =
      GENERATE(as<std::string>(), "0444 0009 00", tlv(1090, "00"), tlv(1096, "000000"), tlv(1095, ""));
  const bgp::Update update =
      update_with(reach(link_nlri(1, 2)) + path_attribute(29, tlv(1092, "00000014") + bad));
  CHECK_FALSE(update.announced.at(0).described);
  CHECK_FALSE(std::get<HalfLink>(update.announced[0].advert).te_metric);
  CHECK(update.faults.size() == 1);
}

TEST_CASE("a bad NLRI is discarded, unless it hides where the next one starts") {
  const bgp::Update update = update_with(reach(link_nlri(1, 2, "0103 0009") + link_nlri(2, 1)) + "801d ff");
  CHECK(update.announced.size() == 1);
  CHECK(update.faults.size() == 2);
  CHECK_THROWS_AS(update_with(reach("0002 00ff 00")), bgp::SessionError);
  CHECK_THROWS_AS(update_with(reach("") + reach("")), bgp::SessionError);
  CHECK_THROWS_AS(bgp::decode_update(from_hex("0000 0005 00")), bgp::SessionError);
}

TEST_CASE("in a capture, a new session replaces the one before it") {
  std::uint32_t sequence = 0;
  const auto frame = [&](bgp::Type type, const Bytes& body) {
    const Bytes message = bgp::encode_message(type, body);
    const auto at = std::exchange(sequence, sequence + static_cast<std::uint32_t>(message.size()));
    return ethernet(
        "0800" + ipv4(6, "c000 06fe" + hex_number(at, 4) + "00000000 5018 ffff 00000000" + to_hex(message)));
  };
  const Reading file =
      read_text(pcap_of({frame(bgp::Type::update, update_body(reach(link_nlri(1, 2) + link_nlri(2, 1)))),
                         frame(bgp::Type::open, from_hex("04 fde8 005a 0a000001 00")),
                         frame(bgp::Type::update, update_body(reach(link_nlri(1, 3) + link_nlri(3, 1))))}));
  REQUIRE(file.network.links.size() == 1);
  CHECK(file.link("0000.0000.0001-0000.0000.0003").up);
}

TEST_CASE("routers' own UPDATEs give what ExaBGP and OpenDaylight read in them", "[shared]") {
  const auto folder = reference_path("data/captures");
  const Reading link = read_paths({folder / "exabgp/bgp-ls-5"});
  CHECK(link.network.links.at(0).forward == LinkDirection{20, 10, 1'000'000'000});
  CHECK(read_paths({folder / "exabgp/bgp-ls-7"}).node("HL5MMT1-107-IXR-R6").router_id ==
        IpAddress::parse("192.168.175.49"));
  CHECK(read_paths({folder / "exabgp/bgp-ls-9"}).node("router").router_id == IpAddress::parse("10.134.0.41"));
  CHECK(read_paths({folder / "exabgp/bgp-ls-1"}).link("10.10.10.10-10.2.2.2").area == "0.0.0.0");
  CHECK_THROWS_WITH(read_paths({folder / "exabgp/bgp-ls-8"}), Contains("no nodes or links"));
  CHECK(read_paths({folder / "opendaylight/bgp_hex.txt"}).link("12K-1-12K-2").up);
}

}  // namespace byway::test
