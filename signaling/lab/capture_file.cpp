#include "signaling/lab/capture_file.hpp"

#include <pcap/pcap.h>

#include <cerrno>
#include <cstring>

#include "signaling/lsr/ip_packet.hpp"

namespace byway::lab {
namespace {

constexpr int kLongestFrame = 262'144;
constexpr std::uint16_t kLocalMacPrefix = 0x0200;
constexpr std::uint16_t kIpv4EtherType = 0x0800;
constexpr std::uint16_t kIpv6EtherType = 0x86dd;
constexpr std::uint16_t kMplsEtherType = 0x8847;
constexpr std::uint32_t kBottomOfStackAndTtl = 0x1ff;

}  // namespace

CaptureFile::CaptureFile(std::string path)
    : path_(std::move(path)),
      handle_(pcap_open_dead(DLT_EN10MB, kLongestFrame), pcap_close),
      dumper_(nullptr, pcap_dump_close) {
  // Not pcap_dump_open, to which "-" is the standard output that the report goes to.
  if (FILE* file = std::fopen(path_.c_str(), "wb")) dumper_.reset(pcap_dump_fopen(handle_.get(), file));
  if (!dumper_) throw InputError(path_, std::string("cannot write it: ") + std::strerror(errno));
}

void CaptureFile::write(lsr::Time time, NodeId from, const lsr::Datagram& datagram) {
  const Bytes packet = lsr::ip_packet(datagram);
  ByteWriter frame;
  frame.u16(kLocalMacPrefix);
  frame.u32(0xffffffff);
  frame.u16(kLocalMacPrefix);
  frame.u32(index_of(from));
  if (datagram.tunnel_label && datagram.tunnel_label != rsvp::kImplicitNull) {
    frame.u16(kMplsEtherType);
    frame.u32(*datagram.tunnel_label << 12 | kBottomOfStackAndTtl);
  } else {
    frame.u16(packet[0] >> 4 == 6 ? kIpv6EtherType : kIpv4EtherType);
  }
  frame.append(packet);
  const auto size = static_cast<bpf_u_int32>(frame.size());
  const pcap_pkthdr header{{time.count() / 1'000'000, time.count() % 1'000'000}, size, size};
  pcap_dump(reinterpret_cast<u_char*>(dumper_.get()), &header, frame.view().data());
}

void CaptureFile::finish() {
  if (pcap_dump_flush(dumper_.get()) != 0 || std::ferror(pcap_dump_file(dumper_.get())) != 0) {
    throw InputError(path_, std::string("cannot write it: ") + std::strerror(errno));
  }
}

}  // namespace byway::lab
