#include "server/transaction.hpp"

#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "server/narration.hpp"
#include "tests/server/support.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

/// 1,152 of these are just within the limit on the sum of bandwidths.
Change put_largest_lsps(int first, int end) {
  return [=](Draft& draft) {
    LspRequest lsp = lsp_between("A", "B");
    lsp.bandwidth = kMaxBandwidth;
    for (int i = first; i < end; ++i) {
      lsp.name = std::to_string(i);
      draft.put_lsp(share(lsp));
    }
  };
}

}  // namespace

TEST_CASE("the change that takes the LSPs beyond their limit is refused, and not its burst") {
  Transaction transaction(Running()->apply(put_largest_lsps(0, 1150)));
  transaction.apply(put_largest_lsps(1149, 1151));
  CHECK_THROWS_WITH(transaction.apply(put_largest_lsps(1151, 1153)), Catch::Contains("check their unit"));
  transaction.apply([](Draft& draft) {
    put_largest_lsps(1151, 1153)(draft);
    draft.remove_lsp("0");
  });
  CHECK_THROWS_AS(transaction.apply(put_largest_lsps(0, 1)), InputError);
  CHECK(transaction.finish({}, {.threads = 1}).commit.after->lsps.size() == 1152);
}

TEST_CASE("a long summary is cut between letters") {
  const std::string start = GENERATE("", "x");
  std::string summary = start;
  while (summary.size() <= kLongestSummary) summary += "é";
  Running running;
  running->apply([&](Draft& draft) { draft.note({"test", "", summary}); });
  const std::string kept = running->history({}).at(0).summary;
  CHECK(kept.size() <= kLongestSummary);
  CHECK(kept.ends_with("é..."));
  CHECK(is_utf8(kept));
}

}  // namespace byway::test
