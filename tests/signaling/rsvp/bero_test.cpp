#include "signaling/rsvp/bero.hpp"

#include <catch2/catch.hpp>
#include <set>

#include "signaling/rsvp/describe.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
using namespace rsvp;

namespace {

const BeroOptions kDraft00{.code_points = {.dialect = Dialect::draft00}};

/// The appendix of draft -00, with router IDs as the only addresses: A is 10.255.0.1 and I is 10.255.0.9.
struct Appendix {
  static Network network() {
    Network made = sketch("A-B B-C C-D D-E E-B A-F F-G G-H H-I I-D B-G C-I");
    for (Link& link : made.links) link.from.address = link.to.address = std::nullopt;
    return made;
  }
  Ted ted{network()};
  LspPlan lsp{
      .request = share(lsp_along("A B C D")),
      .path = route_over(ted, "A B C D"),
      .backups = {
          {route_over(ted, "A F G H I D")}, {route_over(ted, "B G H I D")}, {route_over(ted, "C I D")}}};
};

IpAddress numbered(std::size_t number, bool v6 = false) {
  if (!v6) return IpAddress::v4(static_cast<std::uint32_t>(0x0a000000 + number));
  return IpAddress::parse("2001:db8::" + std::to_string(number)).value();
}

PlrMatcher only(const IpAddress& plr) {
  return [plr](const IpAddress& prefix, unsigned length) { return plr.in_prefix(prefix, length); };
}

Hops chain(std::size_t first, std::size_t count, bool v6 = false) {
  Hops hops;
  for (std::size_t i = 0; i < count; ++i) hops.push_back(Subobject::host(numbered(first + i, v6)));
  return hops;
}

/// Each route runs some hops of its own and then joins an earlier one, as merged detours do.
std::vector<PlrRoute> merging_routes(Random& random, std::size_t count, bool v6) {
  std::vector<PlrRoute> routes;
  for (std::size_t i = 0; i < count; ++i) {
    Hops hops = chain(1000 + 50 * i, random.below(random.chance(0.1) ? 45 : 5), v6);
    if (i > 0 && !hops.empty()) {
      const Hops& other = routes[random.below(i)].hops;
      hops.insert(hops.end(), other.begin() + static_cast<std::ptrdiff_t>(random.below(other.size() / 2 + 1)),
                  other.end());
    }
    routes.push_back({numbered(i + 1, v6), hops});
  }
  return routes;
}

Bero through_the_wire(const Bero& bero) {
  const Bytes bytes = encode_bero(bero);
  REQUIRE(bytes.size() == bero.size());
  return decode_bero(bytes, bero.dialect);
}

std::string all_hex(const Field& field) {
  std::string hex = field.hex;
  for (const Field& part : field.parts) hex += all_hex(part);
  return hex;
}

}  // namespace

TEST_CASE_METHOD(Appendix, "the -00 encoder gives the bytes of the draft's appendix") {
  Bero bero = make_bero(ted, lsp, kDraft00);
  bero.trim(only(IpAddress::v4(0x0aff0001)));
  const std::string for_c = "01180aff00032000 01080aff00092000 01080aff00042000";
  CHECK(encode_bero(bero) == from_hex("0044f801 01280aff00022000 01080aff00072000 01080aff00082000"
                                      "01080aff00092000 01080aff00042000" +
                                      for_c));
  bero.trim(only(IpAddress::v4(0x0aff0002)));
  CHECK(encode_bero(bero) == from_hex("001cf801" + for_c));
}

TEST_CASE_METHOD(Appendix, "the -02 encoder writes each shared stretch once") {
  CHECK(encode_bero(ted, lsp) ==
        from_hex("0050f801"
                 "01100400 0aff0001 01080aff00062000"
                 "011c0800 0aff0001 0aff0002 01080aff00072000 01080aff00082000"
                 "01200c00 0aff0001 0aff0002 0aff0003 01080aff00092000 01080aff00042000"));
  lsp.backups[0].route.clear();
  CHECK(make_bero(ted, lsp).route_for(IpAddress::v4(0x0aff0001)) == Hops{});
  CHECK_FALSE(make_bero(ted, lsp).route_for(IpAddress::v4(0x0aff0004)));
  lsp.backups.clear();
  CHECK(encode_bero(ted, lsp).empty());
}

TEST_CASE_METHOD(Appendix, "a description names the nodes and accounts for every byte") {
  const Bero bero = make_bero(ted, lsp, GENERATE(BeroOptions{}, kDraft00));
  const Field field = describe_bero(bero, {}, &ted);
  CHECK(all_hex(field) == to_hex(encode_bero(bero)));
  CHECK_THAT(to_text(field), Catch::Contains("route of 10.255.0.3 (C): 10.255.0.9 (I), 10.255.0.4 (D)\n"));
}

TEST_CASE("every PLR reads back its own route, however long the lists") {
  Random random(2);
  for (int round = 0; round < 60; ++round) {
    const auto routes = merging_routes(random, 1 + random.below(round % 10 == 0 ? 90 : 12), round % 3 == 0);
    Bero bero = through_the_wire(make_bero(routes));
    for (const PlrRoute& route : routes) {
      REQUIRE(bero.route_for(route.plr) == route.hops);
      bero.trim(only(route.plr));
    }
    CHECK(bero.entries.empty());
  }
}

TEST_CASE("routes that cross in any order, of both families, stay whole") {
  Random random(3);
  for (int round = 0; round < 200; ++round) {
    std::vector<PlrRoute> routes;
    for (std::size_t i = 1; i <= 5; ++i) {
      routes.push_back({numbered(i, random.chance(0.3))});
      for (std::size_t n = random.below(6); n > 0; --n)
        routes.back().hops.push_back(chain(random.below(7), 1)[0]);
    }
    const Bero bero = through_the_wire(make_bero(routes));
    for (const PlrRoute& route : routes) REQUIRE(bero.route_for(route.plr) == route.hops);
  }
}

TEST_CASE("a long unknown hop fits beside any number of PLRs") {
  const Hops hops{{.kind = Subobject::Kind::unknown, .unknown = {99, Bytes(238)}}};
  std::vector<PlrRoute> routes;
  for (std::size_t i = 1; i <= 5; ++i) routes.push_back({numbered(i), hops});
  CHECK(plr_routes(through_the_wire(make_bero(routes))) == routes);
}

TEST_CASE("no hop of merged detours is written twice") {
  Random random(4);
  for (int round = 0; round < 50; ++round) {
    std::set<IpAddress> seen;
    for (const BeroEntry& entry : make_bero(merging_routes(random, 12, false)).entries) {
      for (const Subobject& hop : entry.hops) REQUIRE(seen.insert(hop.address).second);
    }
  }
}

TEST_CASE("a -00 route that is too long leaves its PLR listed, with a warning") {
  const bool v6 = GENERATE(false, true);
  const std::size_t most = v6 ? 11 : 30;
  const std::vector<PlrRoute> routes{{numbered(1, v6), chain(100, most + 1, v6)},
                                     {numbered(2, v6), chain(101, most, v6)}};
  Warnings warnings;
  const Bero bero = through_the_wire(make_bero(routes, kDraft00, &warnings));
  CHECK(plr_routes(bero) == std::vector<PlrRoute>{{routes[0].plr}, routes[1]});
  CHECK(warnings.size() == 1);
}

TEST_CASE("a BERO is cut by loose hops, then whole routes, and keeps every PLR") {
  BeroOptions options = GENERATE(BeroOptions{}, kDraft00);
  std::vector<PlrRoute> routes{{numbered(1), chain(100, 4)}, {numbered(2), chain(200, 4)}};
  for (PlrRoute& route : routes) std::ranges::copy(chain(300, 5), std::back_inserter(route.hops));
  bool some_left_out = false;
  for (options.max_size = make_bero(routes, options).size() - 1; options.max_size >= 20; --options.max_size) {
    Warnings warnings;
    const Bero bero = through_the_wire(make_bero(routes, options, &warnings));
    REQUIRE(bero.size() <= options.max_size);
    REQUIRE(warnings.size() == 1);
    const Hops first = bero.route_for(numbered(1)).value();
    const Hops second = bero.route_for(numbered(2)).value();
    some_left_out |= first.empty();
    if (!first.empty() || second.empty()) continue;
    // The merge node is loose, the hop after it strict, and the merge point loose.
    Hops expected{chain(203, 1)[0], chain(300, 1)[0], chain(304, 1)[0]};
    expected[0].loose = expected[2].loose = true;
    REQUIRE(second == expected);
  }
  CHECK(some_left_out);
}

TEST_CASE("the BERO of a very long LSP is cut little more than it must be") {
  std::vector<PlrRoute> routes;
  for (std::size_t i = 1; i <= 400; ++i) routes.push_back({numbered(i), chain(1000 + 3 * i, 3)});
  const std::size_t limit = GENERATE(10'000, 4'000);
  const Bero bero = make_bero(routes, {.max_size = limit});
  CHECK((bero.size() <= limit && bero.size() > limit - 100));
  CHECK(plr_routes(bero).size() == routes.size());
}

TEST_CASE("unknown subobjects are ignored and passed on") {
  Bero bero = GENERATE(
      decode_bero(from_hex("0018f801 6304beef 01100400 0a000001 01080a0000022000")),
      decode_bero(from_hex("0018f801 6304beef 01100a00 00012000 01080a0000022000"), Dialect::draft00));
  CHECK(bero.route_for(numbered(1)) == chain(2, 1));
  bero.trim(only(numbered(1)));
  CHECK(to_hex(encode_bero(bero)) == "0008f8016304beef");
}

TEST_CASE("a -00 PLR may be a prefix, and takes its first subobject with hops") {
  const Bytes bytes = from_hex("001cf801 01080a0000012000 01100a0000001800 01080a0000022000");
  const Bero bero = decode_bero(bytes, Dialect::draft00);
  CHECK(bero.route_for(numbered(1)) == chain(2, 1));
  CHECK(encode_bero(bero) == bytes);
  CHECK_THROWS_WITH(decode_bero(bytes),
                    Catch::Contains("BERO subobject at byte 8") && Catch::Contains("-00"));
}

TEST_CASE("a BRRO holds a PLR and its backup's RRO") {
  const Bytes bytes = from_hex(
      "0034f901 01180a0000012009 01080a0000022000 0308010100000011 6304beef"
      "021420010db80000000000000000000000018000");
  const Brro brro = decode_brro(bytes);
  REQUIRE(brro.entries.size() == 3);
  CHECK(brro.entries[0] == BrroEntry{numbered(1), 9, {chain(2, 1)[0], Subobject::label(17, 1)}});
  CHECK(brro.entries[2] == BrroEntry{numbered(1, true)});
  CHECK(encode_brro(brro) == bytes);
  CHECK(all_hex(describe_brro(brro)) == to_hex(bytes));
}

TEST_CASE("a BRRO that is too long drops labels, then hops past the merge point, then all") {
  const auto [hops, to_merge_point, kept] = GENERATE(table<std::size_t, std::size_t, std::size_t>(
      {{15, 5, 30}, {16, 5, 16}, {30, 5, 30}, {31, 5, 5}, {40, 31, 0}}));
  BrroEntry entry{numbered(1)};
  for (const Subobject& hop : chain(100, hops))
    entry.route.insert(entry.route.end(), {hop, Subobject::label(16)});
  fit_brro_entry(entry, 2 * to_merge_point);
  CHECK(entry.route.size() == kept);
  CHECK(decode_brro(encode_brro({{entry}})).entries[0] == entry);
}

}  // namespace byway::test
