#pragma once

#include <map>

#include "topology/bgp/update.hpp"
#include "topology/capture/tcp_streams.hpp"
#include "topology/formats/load.hpp"
#include "topology/linkstate/isis.hpp"
#include "topology/linkstate/ospf.hpp"

namespace byway {

/// What OSPF, IS-IS and BGP-LS said in any number of captures, given in any order.
class Captures {
 public:
  /// A pcap or pcapng file.
  void add_capture(const Source& source, Warnings& warnings);
  /// Text with BGP messages in hexadecimal, as debug logs print them.
  void add_hex_log(const Source& source, Warnings& warnings);

  void describe(LinkState& state, Warnings& warnings);

 private:
  /// An UPDATE, or without one the start of a session.
  struct BgpEvent {
    double seconds = 0;
    std::pair<IpAddress, IpAddress> speakers;
    std::optional<bgp::Update> update;
  };

  void add_bgp_stream(const TcpStream& stream, const std::string& name, Warnings& warnings);
  void add_update(BgpEvent event, const std::string& place, Warnings& warnings);
  void describe_bgp(LinkState& state);

  OspfDatabase ospf_;
  IsisDatabase isis_;
  std::vector<BgpEvent> bgp_;
  std::size_t bgp_routes_ = 0;
  std::size_t bgp_bytes_ = 0;
};

bool is_bgp_hex_log(std::string_view text);

}  // namespace byway
