#include "server/settings.hpp"

#include <catch2/catch.hpp>

namespace byway::test {

TEST_CASE("settings give their values") {
  using namespace std::chrono_literals;
  const Settings settings = Settings::parse(R"(
    [a]
    times = { bare = 1.5, quick = "250 ms", long = "2h" }
    allow = "192.0.2.0/24"
    [[a.peers]]
    at = "2001:db8::1"
    [[a.peers]]
    at = "[::1]:99"
  )",
                                            "s.toml");
  const SettingsTable table = settings.table("a");
  CHECK(table.table("times").duration("bare") == 1500ms);
  CHECK(table.table("times").duration("quick") == 250ms);
  CHECK_THROWS_WITH(settings.reject_unread(), "s.toml:4: a.allow: there is no such setting");
  CHECK(table.table("times").duration("long") == 2h);
  CHECK(table.prefixes("allow").at(0).contains(*IpAddress::parse("192.0.2.77")));
  CHECK(table.tables("peers").at(0).endpoint("at", 179)->to_string() == "[2001:db8::1]:179");
  CHECK(table.tables("peers").at(1).endpoint("at", 179)->to_string() == "[::1]:99");
  CHECK_FALSE(settings.table("absent").flag("x"));
  CHECK_NOTHROW(settings.reject_unread());
}

TEST_CASE("a bad setting is named by its line, or by its flag") {
  Settings settings = Settings::parse("[a]\nn = 7\nt = nan\ne = '192.0.2.1:70000'", "s.toml");
  const SettingsTable table = settings.table("a");
  CHECK_THROWS_WITH(table.integer("n", 0, 5), "s.toml:2: a.n: expected a whole number from 0 to 5");
  CHECK_THROWS_WITH(table.duration("t"), Catch::StartsWith("s.toml:3: a.t: expected a time"));
  CHECK_THROWS_WITH(table.endpoint("e", 1), Catch::Contains("\"70000\" is not a port"));
  settings.set("a", "n", 9, "--number");
  CHECK_THROWS_WITH(table.integer("n", 0, 5), Catch::StartsWith("--number: "));
  CHECK_THROWS_AS(Settings::parse("a = " + std::string(100'000, '['), "s.toml"), InputError);
}

TEST_CASE("a key of very many parts is refused, but a long list of addresses is not") {
  const auto repeated = [](const std::string& text) {
    std::string all;
    for (int i = 0; i < 50'000; ++i) all += text;
    return all;
  };
  for (const std::string& line : {"a" + repeated(".a") + " = 1", "[a" + repeated(" . 'b,'") + "]",
                                  R"(x = {y = ".", a)" + repeated(R"(."\"")") + " = 1}"}) {
    CHECK_THROWS_WITH(Settings::parse("\n" + line, "s.toml"), "s.toml:2: a key may have 64 parts at most");
  }
  const Settings listed = Settings::parse("a.allow = [" + repeated("'192.0.2.1',") + "]", "s.toml");
  CHECK(listed.table("a").texts("allow").size() == 50'000);
}

}  // namespace byway::test
