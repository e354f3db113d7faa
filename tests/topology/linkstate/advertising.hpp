#pragma once

#include "topology/linkstate/adverts.hpp"

namespace byway::test {

/// A vertex whose name starts with "lan" is a pseudonode.
inline Vertex vertex_called(const std::string& name) {
  return {Vertex::Igp::isis, name, name.starts_with("lan")};
}

/// Adds one direction, with a bandwidth of 1000.
inline HalfLink& advertise(LinkState& state, const std::string& from, const std::string& to,
                           const std::string& local = "", const std::string& remote = "") {
  HalfLink& half = state.add_link({vertex_called(from), vertex_called(to)});
  half.local_ids.offer(IpAddress::parse(local).value_or(IpAddress()));
  half.remote_ids.offer(IpAddress::parse(remote).value_or(IpAddress()));
  half.area = "level-2";
  half.reservable = 1000;
  return half;
}

/// Adds both directions, with the addresses SUBNET1 and SUBNET2.
inline void advertise_link(LinkState& state, const std::string& from, const std::string& to,
                           const std::string& subnet) {
  advertise(state, from, to, subnet + "1", subnet + "2");
  advertise(state, to, from, subnet + "2", subnet + "1");
}

}  // namespace byway::test
