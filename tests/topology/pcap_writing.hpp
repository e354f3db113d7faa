#pragma once

#include <string>
#include <vector>

#include "base/bytes.hpp"

namespace byway::test {

inline std::string hex_number(std::uint64_t value, std::size_t size) {
  ByteWriter out;
  out.number(value, size);
  return to_hex(out.view());
}

/// The number of bytes in `hex`, plus `more`, as a field of `size` bytes.
inline std::string hex_length(const std::string& hex, std::size_t size, std::size_t more = 0) {
  return hex_number(from_hex(hex).size() + more, size);
}

inline std::string ethernet(const std::string& type_and_payload) {
  return "020000000002 020000000001 " + type_and_payload;
}

/// From 10.0.0.1 to 10.0.0.2.
inline std::string ipv4(std::uint8_t protocol, const std::string& payload,
                        const std::string& fragment = "0000") {
  return "4500" + hex_length(payload, 2, 20) + "0007" + fragment + "40" + hex_number(protocol, 1) +
         "0000 0a000001 0a000002" + payload;
}

/// A pcap file of frames in hexadecimal, one a second from `start`.
inline std::string pcap_of(const std::vector<std::string>& frames, std::uint32_t link_type = 1,
                           std::uint32_t start = 0) {
  std::string hex = "a1b2c3d4 0002 0004 00000000 00000000 0000ffff" + hex_number(link_type, 4);
  for (const std::string& frame : frames) {
    hex.append(hex_number(start++, 4))
        .append("00000000")
        .append(hex_length(frame, 4))
        .append(hex_length(frame, 4))
        .append(frame);
  }
  return std::string(text_of(from_hex(hex)));
}

}  // namespace byway::test
