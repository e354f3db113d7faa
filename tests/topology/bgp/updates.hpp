#pragma once

// BGP-LS in hexadecimal, written from the figures of RFC 9552.

#include "tests/topology/pcap_writing.hpp"
#include "topology/bgp/update.hpp"

namespace byway::test {

inline std::string tlv(std::uint16_t type, const std::string& value) {
  return hex_number(type, 2) + hex_length(value, 2) + value;
}

inline std::string path_attribute(std::uint8_t type, const std::string& value) {
  return "90" + hex_number(type, 1) + hex_length(value, 2) + value;
}

/// Of IS-IS level 2, between systems with these numbers.
inline std::string link_nlri(int from, int to, const std::string& descriptors = "") {
  return tlv(2, "02 0000000000000000" + tlv(256, tlv(515, hex_number(from, 6))) +
                    tlv(257, tlv(515, hex_number(to, 6))) + descriptors);
}

inline std::string reach(const std::string& nlris) {
  return path_attribute(14, "4004 47 04 0a000001 00" + nlris);
}

inline std::string unreach(const std::string& nlris) {
  return path_attribute(15, "4004 47" + nlris);
}

inline Bytes update_body(const std::string& attributes) {
  return from_hex("0000" + hex_length(attributes, 2) + attributes);
}

inline bgp::Update update_with(const std::string& attributes) {
  return bgp::decode_update(update_body(attributes));
}

}  // namespace byway::test
