#include "solver/bypass/neighbourhoods.hpp"

#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "tests/support/networks.hpp"

namespace byway::test {

TEST_CASE("a neighbourhood of very many parallel links takes only the tunnels that its tables can hold") {
  using namespace bypass;
  const auto members_among = [](std::size_t links) {
    Network network = sketch("A-B");
    for (std::size_t i = 1; i < links; ++i) {
      network.links.push_back(network.links.front());
      network.links.back().name = fmt::format("l{}", i);
    }
    const TedRef ted = make_ted(std::move(network));
    Tunnels tunnels;
    std::vector<TunnelId> ids;
    for (std::size_t i = 1; i < links; ++i) {
      ids.push_back(tunnels.add({.rules = {forward_arc(id_at<LinkId>(i)), NodeId{1}},
                                 .route = {forward_arc(id_at<LinkId>(i - 1))},
                                 .demand = 100}));
    }
    const Plan plan{ted};
    const TrafficCases cases(plan);
    LoadTable loads(*ted, cases, tunnels);
    const SpareTable table(loads, {});
    return Neighbourhoods(table, ids, ids, 800).next_wave().at(0).members.size();
  };
  CHECK(members_among(1000) == 999);
  // 1 GiB over 20,000 arcs, at 34 bytes for each tunnel and its link, less the far node's row.
  CHECK(members_among(10'000) == 1578);
}

}  // namespace byway::test
