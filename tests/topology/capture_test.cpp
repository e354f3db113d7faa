#include <catch2/catch.hpp>

#include "tests/topology/pcap_writing.hpp"
#include "topology/capture/tcp_streams.hpp"

namespace byway::test {
namespace {

using Catch::Contains;
using Texts = std::vector<std::string>;

Texts payloads_in(const std::string& file, Warnings& warnings) {
  Texts found;
  read_packets(
      bytes_of(file), "f", [&](const Packet& packet) { found.push_back(to_hex(packet.payload)); }, warnings);
  return found;
}

std::string tcp_frame(std::uint32_t sequence, const std::string& data, bool syn = false) {
  return ethernet("0800" + ipv4(6, "00b3 c000" + hex_number(sequence, 4) + "00000000 50" +
                                       (syn ? "02" : "18") + "ffff 0000 0000" + to_hex(bytes_of(data))));
}

std::vector<TcpStream> streams_in(const Texts& frames) {
  TcpReassembler tcp;
  Warnings warnings;
  read_packets(
      bytes_of(pcap_of(frames)), "f", [&](const Packet& packet) { tcp.add(packet); }, warnings);
  return tcp.finish();
}

}  // namespace

TEST_CASE("a payload is found under every usual link layer") {
  const std::string packet = ipv4(89, "cafe");
  const auto [link_type, frame] = GENERATE_COPY(table<std::uint32_t, std::string>({
      {1, ethernet("0800" + packet + "00000000")},
      {1, ethernet("88a8 0001 8100 0002 0800" + packet)},
      {1, ethernet("8847 00010040 00011140" + packet)},
      {1, ethernet("0800" + ipv4(47, "2000 0800 0000002a" + packet))},
      {1, ethernet("0005 fefe03 cafe")},
      {1, ethernet("86dd 60000000 000a 00 01" + std::string(64, '1') + "2e00 05020000 0100 cafe")},
      {113, "0000 0001 0006 0200000000010000 0800" + packet},
      {276, "0800 0000 00000001 0001 00 06 0200000000010000" + packet},
      {0, "02000000" + packet},
      {101, packet},
      {9, "ff03 0021" + packet},
      {104, "0f00 0800" + packet},
  }));
  Warnings warnings;
  CHECK(payloads_in(pcap_of({frame}, link_type), warnings) == Texts{"cafe"});
  CHECK(warnings.empty());
}

TEST_CASE("fragments are joined in any order") {
  Warnings warnings;
  const std::string file = pcap_of({ipv4(89, "cc", "0002"), ipv4(89, std::string(16, 'a'), "2000"),
                                    ipv4(89, std::string(16, 'b'), "2001")},
                                   101);
  CHECK(payloads_in(file, warnings) == Texts{std::string(16, 'a') + std::string(16, 'b') + "cc"});
}

TEST_CASE("a damaged capture gives what it has, and says what it lacks") {
  Warnings warnings;
  std::string file = pcap_of({"45", ipv4(89, "01"), ipv4(89, "02")}, 101);
  file.pop_back();
  CHECK(payloads_in(file, warnings) == Texts{"01"});
  REQUIRE(warnings.size() == 2);
  CHECK_THAT(warnings[0], Contains("frame 1"));
  CHECK_THAT(warnings[1], Contains("frame 3"));
  CHECK_THROWS_WITH(payloads_in(pcap_of({"00"}, 105), warnings), Contains("link type 105"));
}

TEST_CASE("TCP is put in order across repeats, overlaps and the wrap of its numbers") {
  const auto streams =
      streams_in({tcp_frame(0xfffffffc, "", true), tcp_frame(2, "fgh"), tcp_frame(0xfffffffd, "abc"),
                  tcp_frame(0xfffffffd, "abc"), tcp_frame(0xffffffff, "cdef")});
  REQUIRE(streams.size() == 1);
  CHECK(text_of(streams[0].data) == "abcdefgh");
  CHECK(streams[0].from_start);
  CHECK(streams[0].source_port == 179);
  CHECK(streams[0].mark_at(3).frame == 5);
}

TEST_CASE("a gap, or a new connection on the same ports, starts another stream") {
  const auto streams =
      streams_in({tcp_frame(100, "ab"), tcp_frame(110, "cd"), tcp_frame(7, "", true), tcp_frame(8, "ef")});
  REQUIRE(streams.size() == 3);
  CHECK((!streams[0].from_start && !streams[0].after_gap));
  CHECK(streams[1].after_gap);
  CHECK((streams[2].from_start && text_of(streams[2].data) == "ef"));
}

}  // namespace byway::test
