#include "server/store/store.hpp"

#include <sqlite3.h>

#include <atomic>
#include <catch2/catch.hpp>

#include "server/log.hpp"
#include "server/store/schema.hpp"
#include "tests/server/support.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

/// Stands between SQLite and the disk: counts its writes, and fails them from a given one on.
class FaultyDisk {
 public:
  FaultyDisk() {
    real = reinterpret_cast<Write>(vfs_->xGetSystemCall(vfs_, "pwrite64"));
    vfs_->xSetSystemCall(vfs_, "pwrite64", reinterpret_cast<sqlite3_syscall_ptr>(&write));
  }
  ~FaultyDisk() { vfs_->xSetSystemCall(vfs_, "pwrite64", nullptr); }

  static void fail_after(long count, int code) {
    allowed = count;
    error = code;
    written = 0;
  }
  static inline std::atomic<std::size_t> written;

 private:
  using Write = ssize_t (*)(int, const void*, size_t, off_t);
  static ssize_t write(int file, const void* data, size_t size, off_t offset) {
    if (allowed-- <= 0) {
      errno = error;
      return -1;
    }
    written += size;
    return real(file, data, size, offset);
  }

  static inline Write real;
  static inline std::atomic<long> allowed = LONG_MAX;
  static inline std::atomic<int> error;
  sqlite3_vfs* vfs_ = sqlite3_vfs_find(nullptr);
};

Scenario seeded_scenario(std::size_t lsps) {
  Random random(7);
  return random_scenario(random, {30, 40, lsps});
}

void note_at(Store& store, const SnapshotRef& state, const std::string& summary, std::int64_t unix_ms) {
  Transaction transaction(state);
  transaction.apply([&](Draft& draft) { draft.note({"test", "", summary}); });
  Difference difference = transaction.finish({}, {});
  store.write(difference, unix_ms);
}

}  // namespace

TEST_CASE("whichever write fails, the change is refused whole and the store goes on") {
  const int code = GENERATE(ENOSPC, EIO);
  logging::configure(logging::Level::off, logging::Format::text);
  const ScratchFolder folder;
  const FaultyDisk disk;
  FaultyDisk::fail_after(LONG_MAX, 0);
  const Change change = [](Draft& draft) {
    Network network = draft.network();
    network.links.erase(network.links.begin());
    draft.set_network(std::move(network));
    draft.remove_lsp("lsp1");
    draft.put_record("t", "k", "v");
  };
  std::optional<Running> running(std::in_place, folder.file("db"));
  const std::string before = state_text(*(*running)->apply(put_scenario(seeded_scenario(5))));
  long allowed = 0;
  for (;; ++allowed) {
    CAPTURE(code, allowed);
    FaultyDisk::fail_after(allowed, code);
    try {
      (*running)->apply(change);
      break;
    } catch (const StoreError& error) {
      CHECK(error.disk_full == (code == ENOSPC));
    }
    FaultyDisk::fail_after(LONG_MAX, 0);
    REQUIRE(state_text(*(*running)->snapshot()) == before);
    if (allowed % 2 == 0) running.emplace(folder.file("db"));
    REQUIRE(state_text(*(*running)->snapshot()) == before);
  }
  FaultyDisk::fail_after(LONG_MAX, 0);
  CHECK(allowed > 5);
  const std::string after = state_text(*(*running)->snapshot());
  CHECK(after != before);
  running.emplace(folder.file("db"));
  CHECK(state_text(*(*running)->snapshot()) == after);
}

TEST_CASE("a write costs what it changes, even when every link's position shifts") {
  const ScratchFolder folder;
  const FaultyDisk disk;
  FaultyDisk::fail_after(LONG_MAX, 0);
  Running running(folder.file("db"));
  Scenario scenario = seeded_scenario(2000);
  scenario.network.links.insert(scenario.network.links.begin(),
                                Link{.name = "unused", .to = {NodeId{1}}, .up = false});
  running->apply(put_scenario(scenario));
  const std::size_t whole = FaultyDisk::written.exchange(0);
  running->apply([](Draft& draft) {
    Network network = draft.network();
    network.links.erase(network.links.begin());
    draft.set_network(std::move(network));
  });
  CHECK(FaultyDisk::written > 0);
  CHECK(FaultyDisk::written < whole / 10);
}

TEST_CASE("records keep any bytes, and cause no version") {
  const ScratchFolder folder;
  const std::string awkward("'; \0\xff", 5);
  Running(folder.file("db"))->apply([&](Draft& draft) {
    for (const std::string& key : {awkward, std::string("gone"), std::string()})
      draft.put_record("mine", key, key);
    draft.put_record("other", "k", "v");
    draft.erase_record("mine", "gone");
  });
  Running running(folder.file("db"));
  std::vector<std::string> found;
  running->read_records("mine", [&](std::string_view key, std::string_view value) {
    CHECK(key == value);
    found.emplace_back(key);
  });
  CHECK(found == std::vector<std::string>{"", awkward});
  CHECK(running->snapshot()->version == 0);
}

TEST_CASE("the history is bounded by count and by age") {
  Store store("", {3, std::chrono::seconds(10)});
  const SnapshotRef state = store.take_state();
  const auto kept = [&] {
    std::string all;
    for (const HistoryEntry& entry : store.history({})) all += entry.summary;
    return all;
  };
  for (int i = 1; i <= 5; ++i) note_at(store, state, std::to_string(i), std::int64_t{1000} * i);
  CHECK(kept() == "543");
  note_at(store, state, "6", 14'500);
  CHECK(kept() == "65");
}

TEST_CASE("migrations run in order, once, and all or not at all") {
  const ScratchFolder folder;
  sql::Database database(folder.file("db"), "db");
  const auto run = [&](const std::vector<std::string_view>& scripts) {
    check_database(database, scripts.size());
    sql::WriteTransaction transaction(database);
    migrate(database, scripts);
    transaction.commit();
  };
  const std::string_view create = "CREATE TABLE t (x); INSERT INTO t VALUES (1)";
  const std::string_view triple = "UPDATE t SET x = 3 * x";
  run({create});
  CHECK_THROWS_AS(run({create, triple, "nonsense"}), StoreError);
  CHECK(database.integer("SELECT x FROM t") == 1);
  run({create, triple});
  run({create, triple});
  CHECK(database.integer("SELECT x FROM t") == 3);
  CHECK_THROWS_WITH(run({create}), Catch::Contains("a newer Byway"));
}

}  // namespace byway::test
