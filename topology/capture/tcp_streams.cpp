#include "topology/capture/tcp_streams.hpp"

#include <algorithm>

namespace byway {

const TcpStream::Mark& TcpStream::mark_at(std::size_t offset) const {
  return *std::prev(std::ranges::upper_bound(marks, offset, {}, &Mark::offset));
}

void TcpReassembler::add(const Packet& packet) {
  constexpr std::uint8_t kProtocolTcp = 6;
  constexpr std::size_t kFixedHeader = 20;
  if (packet.layer != Packet::Layer::ip || packet.protocol != kProtocolTcp ||
      packet.payload.size() < kFixedHeader)
    return;
  ByteReader in(packet.payload, "TCP");
  TcpStream ends{packet.source, packet.destination, in.u16(), in.u16()};
  std::uint32_t sequence = in.u32();
  in.skip(4);
  const std::size_t header = std::size_t{4} * (in.u8() >> 4);
  const std::uint8_t flags = in.u8();
  const bool syn = (flags & 0x02) != 0;
  const bool reset = (flags & 0x04) != 0;
  if (header < kFixedHeader || header > packet.payload.size() || reset) return;
  const ByteView data = packet.payload.subspan(header);
  if (!syn && data.empty()) return;
  if (syn) ++sequence;

  auto [entry, is_new] =
      current_.try_emplace({ends.source, ends.destination, ends.source_port, ends.destination_port});
  if (is_new || (syn && flows_[entry->second].first_sequence != sequence)) {
    entry->second = flows_.size();
    ends.from_start = syn;
    flows_.push_back({std::move(ends), sequence});
  }
  Flow& flow = flows_[entry->second];
  if (data.empty()) return;
  // Sequence numbers wrap, so each is taken as near to the one before it.
  const std::int64_t near = flow.segments.empty() ? 0 : flow.segments.back().position;
  const auto step =
      static_cast<std::int32_t>(sequence - flow.first_sequence - static_cast<std::uint32_t>(near));
  flow.segments.push_back({near + step, {0, packet.frame, packet.seconds}, Bytes(data.begin(), data.end())});
}

std::vector<TcpStream> TcpReassembler::finish() {
  std::vector<TcpStream> streams;
  for (Flow& flow : flows_) {
    std::ranges::stable_sort(flow.segments, {}, &Segment::position);
    std::int64_t end = 0;
    for (const Segment& segment : flow.segments) {
      const bool first = &segment == flow.segments.data();
      if (first || segment.position > end) {
        TcpStream& stream = streams.emplace_back(flow.ends);
        stream.from_start = stream.from_start && first && segment.position == 0;
        stream.after_gap = !first || flow.ends.from_start != stream.from_start;
        end = segment.position;
      }
      const std::int64_t known = end - segment.position;
      if (known >= std::ssize(segment.data)) continue;
      TcpStream& stream = streams.back();
      stream.marks.push_back({stream.data.size(), segment.mark.frame, segment.mark.seconds});
      stream.data.insert(stream.data.end(), segment.data.begin() + known, segment.data.end());
      end = segment.position + std::ssize(segment.data);
    }
    flow.segments = {};
  }
  flows_.clear();
  current_.clear();
  std::ranges::stable_sort(streams, {}, [](const TcpStream& stream) { return stream.marks.front().frame; });
  return streams;
}

}  // namespace byway
