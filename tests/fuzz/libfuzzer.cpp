#include <cstdlib>

#include "tests/fuzz/target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const byway::test::FuzzTarget* const target = [] {
    const char* name = std::getenv("BYWAY_FUZZ_TARGET");
    return byway::test::FuzzTarget::all().at(name != nullptr ? name : "");
  }();
  target->accepts({data, size});
  return 0;
}
