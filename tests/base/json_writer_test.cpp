#include "base/json_writer.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/address.hpp"
#include "base/random.hpp"

namespace byway::test {

TEST_CASE("JSON members keep their order, and values nest") {
  JsonObject object{{"z", std::vector<std::vector<int>>{{}, {-1, 2}}}, {"none", std::optional<int>()}};
  object.unless("usual", 7, 7).unless("empty", JsonArray()).unless("a\"", IpAddress::v4(1)).merge({});
  object.merge({{"raw", RawJson{"[1, 2]"}}}).add("list", JsonArray().add(true).add("[").add(JsonObject()));
  CHECK(object.text() ==
        R"({"z":[[],[-1,2]],"none":null,"a\"":"0.0.0.1","raw":[1, 2],"list":[true,"[",{}]})");
  CHECK(JsonObject{{"a,\\", std::array{"\":", ","}}}.spaced() == R"({"a,\\": ["\":", ","]})");
}

TEST_CASE("JSON numbers are exact unless they are rounded, and whole ones stay whole") {
  CHECK(json_text(std::array{52.0, 13.404954, 1e-5, std::nan("")}) == "[52.0,13.404954,1e-05,null]");
  CHECK(json_text(std::array<Rounded, 2>{{{52, 0}, {13.404954, 0}}}) == "[52,13.404954]");
  CHECK(json_text(std::array<Rounded, 3>{{{2e19}, {1.0 / 3}, {HUGE_VAL}}}) ==
        "[20000000000000000000,0.333333,null]");
  CHECK(json_text(UINT64_MAX) == "18446744073709551615");
  CHECK(json_text(std::uint8_t{65}) == "65");
}

TEST_CASE("any bytes are escaped as nlohmann/json escapes them") {
  using namespace std::string_view_literals;
  constexpr auto kBytes =
      "a/\"\\\0\b\t\n\f\r\x1f\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc3\xe0\xe2\xed\xf0\xf4\xf5"sv;
  Random random(1);
  for (int round = 0; round < 20'000; ++round) {
    std::string text(random.below(7), ' ');
    for (char& byte : text) byte = kBytes[random.below(kBytes.size())];
    REQUIRE(json_text(text) ==
            nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
  }
}

TEST_CASE("a JSON stream has each layout") {
  const auto written = [](JsonStream::Layout layout) {
    std::ostringstream out;
    const auto item = [](int number) { return JsonObject{{"n", number}}; };
    JsonStream json(out, layout);
    json.add({{"a", 1}})
        .add({})
        .list("b", std::array{1, 2}, item)
        .list("c", std::vector<int>(), item)
        .close();
    return out.str();
  };
  CHECK(written(JsonStream::Layout::one_line) == "{\"a\":1,\"b\":[{\"n\":1},{\"n\":2}],\"c\":[]}\n");
  CHECK(written(JsonStream::Layout::lines) == "{\"a\":1,\n\"b\":[\n{\"n\":1},\n{\"n\":2}],\n\"c\":[]}\n");
  CHECK(written(JsonStream::Layout::indented) ==
        "{\n  \"a\": 1,\n  \"b\": [\n    {\"n\": 1},\n    {\"n\": 2}\n  ],\n  \"c\": []\n}\n");
}

TEST_CASE("a JSON stream sends a long list on as it goes, and gives up when nobody listens") {
  std::ostringstream out;
  std::size_t made = 0;
  JsonStream(out).list("items", std::vector<int>(100'000), [&](int /*item*/) {
    if (out.tellp() > 0) out.setstate(std::ios::badbit);
    ++made;
    return std::string(1000, 'x');
  });
  CHECK(made < 100);
}

}  // namespace byway::test
