// GET /backup: a copy of the database, taken while changes go on.

#include <filesystem>
#include <fstream>

#include "api/routes/routes.hpp"
#include "api/views/insights.hpp"
#include "base/descriptor.hpp"
#include "server/store/store_error.hpp"

namespace byway::api {
namespace {

constexpr std::size_t kBackupPieceBytes = 65536;

/// A copy of the database, in a file that has no name any more.
std::shared_ptr<std::ifstream> unnamed_backup(const Controller& controller) {
  namespace fs = std::filesystem;
  // Beside the database, since the folder for temporary files may be in memory.
  const std::string& database = controller.options().database;
  std::string folder =
      (database.empty() ? (fs::temp_directory_path() / "byway").string() : database) + "-backup-XXXXXX";
  if (!mkdtemp(folder.data())) {
    const bool full = errno == ENOSPC;
    throw StoreError(folder, last_system_error(), full);
  }
  const std::shared_ptr<void> clean_up(nullptr, [&](void*) {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  });
  const std::string path = folder + "/copy.db";
  controller.back_up(path);
  auto file = std::make_shared<std::ifstream>(path, std::ios::binary);
  if (!*file) throw StoreError(path, "the copy cannot be read");
  return file;
}

Response get_backup(Insights& insights, const Request& /*request*/) {
  std::shared_ptr<std::ifstream> file;
  insights.run_heavy([&] { file = unnamed_backup(insights.server.controller()); });
  return {.content_type = "application/vnd.sqlite3",
          .headers = {{"Content-Disposition", R"(attachment; filename="byway.db")"}},
          .stream = [file](std::ostream& out) {
            // Inserting the file's buffer would hide a failed read, and pass a cut copy off as whole.
            file->exceptions(std::ios::badbit);
            std::string piece(kBackupPieceBytes, '\0');
            while (file->read(piece.data(), std::ssize(piece)).gcount() > 0)
              out.write(piece.data(), file->gcount());
          }};
}

}  // namespace

void add_backup_routes(Router& router, Insights& insights) {
  router.add("GET", "/api/v1/backup", Role::admin, with(insights, get_backup));
}

}  // namespace byway::api
