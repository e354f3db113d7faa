#include "topology/formats/json_pieces.hpp"

#include <catch2/catch.hpp>
#include <sstream>

#include "report/json/plan_builder.hpp"
#include "report/json/plan_json.hpp"
#include "signaling/export/record.hpp"
#include "solver/planner.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

using Texts = std::vector<std::string>;

/// Cuts wherever it can.
void read_small_pieces(const std::string& file, const JsonPieceSink& take, Warnings& warnings) {
  std::istringstream in(file);
  read_json_pieces(in, "f", take, warnings, 1);
}

Texts pieces_of(const std::string& file) {
  Texts pieces;
  Warnings warnings;
  read_small_pieces(
      file, [&](std::string_view piece) { pieces.emplace_back(piece); }, warnings);
  return pieces;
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
    PlanBuilder builder(plan.ted, scenario.lsps, "f", budget);
    Warnings warnings;
    read_small_pieces(
        text, [&](std::string_view piece) { builder.add_document(piece); }, warnings);
    return builder.finish();
  }

  Scenario scenario;
  Plan plan;
};

}  // namespace

TEST_CASE("a document is cut only between the elements of its own lists") {
  CHECK(pieces_of(R"({"a":{"x":1,"y":[1,2]},"b":[[3,4],"\",]",{"c":5,"d":6}],"e":[7,8]})") ==
        Texts{R"({"a":{"x":1,"y":[1,2]},"b":[[3,4]]})", R"({"b":["\",]"]})",
              R"({"b":[{"c":5,"d":6}],"e":[7]})", R"({"e":[8]})"});
  CHECK(pieces_of("{\"a\"/* \"b\" **/:[1// ,\"\n,2]}") ==
        Texts{"{\"a\"/* \"b\" **/:[1// ,\"\n]}", "{\"a\":[2]}"});
  for (const char* whole : {"[[1,2],3]", R"({"\u0061":[1,2]})", ""}) CHECK(pieces_of(whole) == Texts{whole});
}

TEST_CASE("pieces come alike from any encoding") {
  // In UTF-16 this letter has the bytes of a comma and a quotation mark.
  const Texts expected{"{\"a\":[\"\u222c\"]}", "{\"a\":[\n2]}"};
  const std::size_t mark = GENERATE(0, 1);
  const bool big_endian = GENERATE(false, true);
  CHECK(pieces_of(wide_bytes(std::u16string_view(u"\ufeff{\"a\":[\"\u222c\",\r\n2]}").substr(mark),
                             big_endian)) == expected);
  CHECK(pieces_of(wide_bytes(std::u32string_view(U"\ufeff{\"a\":[\"\u222c\",\r\n2]}").substr(mark),
                             big_endian)) == expected);
  CHECK(pieces_of("\ufeff{\"a\":[\"\u222c\",\r\n2]}") == expected);

  Warnings warnings;
  read_small_pieces(
      "{\"a\":[\"\xe9\",\"\xe8\"]}", [](std::string_view /*piece*/) {}, warnings);
  CHECK(warnings.size() == 1);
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
  const std::string piece =
      R"({"tunnels":[{"router":"A","vendor":"sros","lsp":"x","name":"x","to":"10.0.0.1"}]})";
  record.add_piece(piece, "f");
  CHECK(record.tunnels()->size() == 1);
  CHECK_THROWS_WITH(record.add_piece(piece, "f"), Catch::Contains("MiB of memory"));
}

}  // namespace byway::test
