#pragma once

#include <memory>
#include <string>

#include "signaling/lsr/lsr.hpp"

struct pcap;
struct pcap_dumper;

namespace byway::lab {

/// Writes a lab's messages as Ethernet frames in a pcap file. A router's MAC address is 02:00 and its
/// position.
class CaptureFile {
 public:
  /// Throws InputError.
  explicit CaptureFile(std::string path);

  void write(lsr::Time time, NodeId from, const lsr::Datagram& datagram);
  /// Throws InputError if not all could be written.
  void finish();

 private:
  std::string path_;
  std::unique_ptr<pcap, void (*)(pcap*)> handle_;
  std::unique_ptr<pcap_dumper, void (*)(pcap_dumper*)> dumper_;
};

}  // namespace byway::lab
