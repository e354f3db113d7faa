#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "base/text.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/support/paths.hpp"

namespace byway::test {
namespace {

constexpr int kMutations = 100;

Bytes mutated(ByteView input, Random& random) {
  Bytes bytes(input.begin(), input.end());
  for (std::size_t edits = 1 + random.below(3); edits > 0 && !bytes.empty(); --edits) {
    const auto at = bytes.begin() + static_cast<std::ptrdiff_t>(random.below(bytes.size()));
    switch (random.below(4)) {
      case 0: bytes.erase(at, bytes.end()); break;
      case 1: bytes.erase(at); break;
      case 2: *at = bytes[random.below(bytes.size())]; break;
      default: *at = static_cast<std::uint8_t>(random.next());
    }
  }
  return bytes;
}

}  // namespace

TEST_CASE("every parser takes or cleanly refuses its saved inputs, and mutations of them") {
  for (const auto& [name, target] : FuzzTarget::all()) {
    CAPTURE(name);
    int accepted = 0;
    for (const auto& file : std::filesystem::directory_iterator(source_path("tests/fuzz/inputs/" + name))) {
      CAPTURE(file.path());
      const std::string input = read_file(file.path());
      accepted += target->accepts(bytes_of(input)) ? 1 : 0;
      Random random(1);
      for (int mutation = 0; mutation < kMutations; ++mutation) {
        CAPTURE(mutation);
        REQUIRE_NOTHROW(target->accepts(mutated(bytes_of(input), random)));
      }
    }
    CHECK(accepted > 0);
  }
}

}  // namespace byway::test
