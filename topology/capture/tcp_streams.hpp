#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "topology/capture/packets.hpp"

namespace byway {

/// Bytes that one end of a TCP connection sent, in order and without a gap.
struct TcpStream {
  /// Where a segment's bytes start in `data`.
  struct Mark {
    std::size_t offset = 0;
    std::size_t frame = 0;
    double seconds = 0;
  };

  IpAddress source;
  IpAddress destination;
  std::uint16_t source_port = 0;
  std::uint16_t destination_port = 0;
  /// Whether the capture holds the SYN just before; if not, `data` may start within a message.
  bool from_start = false;
  /// Whether the capture missed bytes between an earlier stream of this connection and this one.
  bool after_gap = false;
  Bytes data;
  std::vector<Mark> marks;

  /// The segment that carried the byte at `offset`.
  const Mark& mark_at(std::size_t offset) const;
};

/// Puts TCP segments back in order, whatever was repeated, reordered or lost.
class TcpReassembler {
 public:
  /// Passes over packets that are not TCP.
  void add(const Packet& packet);
  /// The streams that hold data, in the order of their first frames.
  std::vector<TcpStream> finish();

 private:
  struct Segment {
    /// From the first byte seen, which need not be the first sent.
    std::int64_t position = 0;
    TcpStream::Mark mark;
    Bytes data;
  };
  struct Flow {
    TcpStream ends;
    std::uint32_t first_sequence = 0;
    std::vector<Segment> segments;
  };

  std::vector<Flow> flows_;
  std::map<std::tuple<IpAddress, IpAddress, std::uint16_t, std::uint16_t>, std::size_t> current_;
};

}  // namespace byway
