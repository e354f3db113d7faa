#include "topology/formats/json_pieces.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <sstream>

#include "report/json/plan_builder.hpp"
#include "report/json/plan_file.hpp"
#include "report/json/plan_json.hpp"
#include "signaling/export/record.hpp"
#include "solver/planner.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

using Texts = std::vector<std::string>;

/// Cuts wherever it can.
JsonFields read_small_pieces(const std::string& file, const JsonElementSink& take, Warnings& warnings) {
  std::istringstream in(file);
  return read_json_pieces(in, "f", take, warnings, 1);
}

/// The elements of its lists, each with its key and line, and then the warnings.
Texts elements_of(const std::string& file) {
  Texts elements;
  Warnings warnings;
  const auto take = [&](const std::string& key, const nlohmann::json& element, std::size_t line) {
    elements.push_back(key + " " + std::to_string(line) + " " + element.dump());
    return true;
  };
  read_small_pieces(file, take, warnings);
  elements.insert(elements.end(), warnings.begin(), warnings.end());
  return elements;
}

template <typename Unit>
std::string wide_bytes(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof unit; ++i)
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
  }
  return bytes;
}

std::string refusal_of(const std::function<void()>& read) {
  try {
    read();
  } catch (const InputError& error) {
    return error.what();
  }
  return "taken";
}

struct RandomPlan {
  explicit RandomPlan(std::uint64_t seed) {
    Random random(seed);
    scenario =
        random_scenario(random, {.lsps = 4, .method = seed % 2 == 0 ? Method::detour : Method::bypass});
    plan = make_plan(make_ted(scenario.network), scenario.lsps, {.threads = 1, .effort = 0.01});
  }

  Plan read_in_pieces(const std::string& text, MemoryBudget budget = MemoryBudget()) const {
    PlanBuilder builder(plan.ted, scenario.lsps, "f", nullptr, budget);
    Warnings warnings;
    return builder.finish(read_small_pieces(text, builder.sink(), warnings));
  }

  Scenario scenario;
  Plan plan;
};

}  // namespace

TEST_CASE("a document may be cut at any comma, also in a string or a comment") {
  CHECK(elements_of(R"({"a":{"x":1,"y":[1,2]},"b":[[3,4],"\",]",{"c":5,"d":6}],"\u0065":[7,8]})") ==
        Texts{"b 1 [3,4]", R"(b 1 "\",]")", R"(b 1 {"c":5,"d":6})", "e 1 7", "e 1 8"});
  CHECK(elements_of("{\"a\"/* \"b\", **/:[1// ,\"\n,2]}") == Texts{"a 1 1", "a 2 2"});
  CHECK_THROWS_WITH(elements_of("{\"a\":[1,\n2,3, ]}"),
                    "f:2:6: not valid JSON: a comma before the closing bracket");
  CHECK_THROWS_WITH(elements_of("{\"a\":[1,2],\n\"a\":[3]}"), R"(f:2: the key "a" is given twice)");
  CHECK_THROWS_WITH(elements_of(""), Catch::StartsWith("f:1:1: not valid JSON"));
}

TEST_CASE("pieces come alike from any encoding") {
  // In UTF-16 this letter has the bytes of a comma and a quotation mark.
  const Texts expected{"a 1 \"\u222c\"", "a 2 2"};
  const std::size_t mark = GENERATE(0, 1);
  const bool big_endian = GENERATE(false, true);
  CHECK(elements_of(wide_bytes(std::u16string_view(u"\ufeff{\"a\":[\"\u222c\",\r\n2]}").substr(mark),
                               big_endian)) == expected);
  CHECK(elements_of(wide_bytes(std::u32string_view(U"\ufeff{\"a\":[\"\u222c\",\r\n2]}").substr(mark),
                               big_endian)) == expected);
  CHECK(elements_of("\ufeff{\"a\":[\"\u222c\",\r\n2]}") == expected);
}

TEST_CASE("bytes that are not UTF-8 are told once, or at their line in the file") {
  CHECK(elements_of("{\"a\":[\"\xe9\",\"\xe8\"]}") ==
        Texts{"a 1 \"\u00e9\"", "a 1 \"\u00e8\"", "f: not UTF-8, so read as Windows-1252 (Latin-1)"});
  CHECK_THAT(elements_of("{\"a\":[1,\n2,\n\"\u00e9\xe9\"]}").back(),
             Catch::StartsWith("f:3: not UTF-8 like the rest"));
}

TEST_CASE("a plan reads from pieces as it was written") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    CAPTURE(seed);
    const RandomPlan made(seed);
    const std::string text = plan_to_json(made.plan);
    CHECK(plan_to_json(made.read_in_pieces(text)) == text);
  }
}

TEST_CASE("a fault in a later piece is told at its place in the file") {
  const RandomPlan made(0);
  std::string text = plan_to_json(made.plan);
  if (GENERATE(false, true)) std::erase(text, '\n');
  text.replace(text.rfind("\"backups\":"), 10, GENERATE("\"backups\";", "\"back_up\":"));
  const std::string whole = refusal_of([&] { read_plan(text, "f", made.plan.ted, made.scenario.lsps); });
  CHECK_THAT(whole, Catch::StartsWith("f:"));
  CHECK(refusal_of([&] { made.read_in_pieces(text); }) == whole);
}

TEST_CASE("a plan or a record that would fill the memory is refused") {
  const RandomPlan made(1);
  CHECK_THROWS_WITH(made.read_in_pieces(plan_to_json(made.plan), MemoryBudget(1000)),
                    Catch::Contains("LSP") && Catch::Contains("MiB of memory"));

  RecordReader record(MemoryBudget(sizeof(ConfiguredTunnel) * 3 / 2));
  const std::string tunnel = R"({"router":"A","vendor":"sros","lsp":"x","name":"x","to":"10.0.0.1"})";
  record.add_tunnel(JsonFields::parse(tunnel, "f"));
  CHECK(record.tunnels()->size() == 1);
  CHECK_THROWS_WITH(record.add_tunnel(JsonFields::parse(tunnel, "f")), Catch::Contains("MiB of memory"));
}

}  // namespace byway::test
