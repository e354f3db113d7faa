#include <catch2/catch.hpp>

#include <cmath>

#include "base/bandwidth.hpp"
#include "base/bytes.hpp"

namespace byway::test {

TEST_CASE("round bandwidths survive the wire's float") {
  for (const Bandwidth bandwidth : {0L, 64'000L, 155'520'000L, 9'953'280'000L, 100'000'000'000L}) {
    CHECK(bandwidth_from_wire(bandwidth_to_wire(bandwidth)) == bandwidth);
  }
  CHECK(bandwidth_from_wire(NAN) == 0);
  CHECK(bandwidth_from_wire(INFINITY) == kMaxBandwidth);
  CHECK(format_bandwidth(2'500'000'000) == "2.5 Gbit/s");
  CHECK(format_bandwidth(999'999'999) == "1 Gbit/s");
}

TEST_CASE("a reader names the structure and the position that it cannot read") {
  const Bytes bytes = from_hex("0x0102 03:04 05");
  ByteReader reader(bytes, "message");
  CHECK(reader.u16() == 0x0102);
  CHECK_THROWS_WITH(reader.part(4, "object"), "object at byte 2: claims 4 bytes, but 3 are left");
  CHECK_THROWS_AS(reader.body(2, 4, "object"), DecodeError);
  CHECK(reader.u24() == 0x030405);
  CHECK_THROWS_AS(reader.u8(), DecodeError);
  CHECK_THROWS_WITH(from_hex("0g"), "character 2 is no hex digit");
}

TEST_CASE("a writer refuses a length that its field cannot hold") {
  ByteWriter writer;
  writer.u24(0);
  writer.pad_to(4);
  writer.patch(1, 2, 0xabcd);
  CHECK(to_hex(writer.view()) == "00abcd00");
  CHECK_THROWS_AS(writer.patch(0, 1, 256), std::length_error);
}

TEST_CASE("addresses match prefixes of their own family") {
  const IpAddress address = *IpAddress::parse("10.1.130.7");
  CHECK(address.v4_value() == 0x0a018207);
  CHECK(address.in_prefix(*IpAddress::parse("10.1.128.0"), 17));
  CHECK_FALSE(address.in_prefix(*IpAddress::parse("10.1.128.0"), 23));
  CHECK_FALSE(address.in_prefix(*IpAddress::parse("::"), 0));
  CHECK(IpAddress::parse("::1")->is_loopback());
  CHECK_FALSE(IpAddress::parse("10.1.130"));
}

}  // namespace byway::test
