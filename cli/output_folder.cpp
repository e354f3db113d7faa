#include "cli/output_folder.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include "base/error.hpp"

namespace byway::cli {

namespace fs = std::filesystem;

OutputFolder::OutputFolder(fs::path folder, IsOurs is_ours)
    : folder_(std::move(folder)), is_ours_(std::move(is_ours)) {
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) throw InputError(folder_.string(), "cannot make this folder: " + error.message());
  std::string pattern = (folder_ / ".byway-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr)
    throw InputError(folder_.string(), std::string("cannot write there: ") + std::strerror(errno));
  staging_ = pattern;
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
}

bool OutputFolder::holds_ours(const fs::path& path) const {
  if (!fs::is_regular_file(fs::symlink_status(path))) return false;
  std::string start(64, '\0');
  std::ifstream(path).read(start.data(), static_cast<std::streamsize>(start.size()));
  return is_ours_(path.filename().string(), start);
}

void OutputFolder::add(const std::string& name, const std::function<void(std::ostream&)>& write) {
  const fs::path target = folder_ / name;
  if (fs::exists(fs::symlink_status(target)) && !holds_ours(target)) {
    throw InputError(target.string(), "Byway did not write this file, and will not overwrite it");
  }
  std::ofstream out(staging_ / name, std::ios::binary);
  write(out);
  out.close();
  if (!out) throw InputError(target.string(), std::string("cannot write it: ") + std::strerror(errno));
  names_.push_back(name);
}

void OutputFolder::commit() {
  std::ranges::sort(names_);
  std::vector<fs::path> stale;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
    if (!std::ranges::binary_search(names_, entry.path().filename().string()) && holds_ours(entry.path()))
      stale.push_back(entry.path());
  }
  for (const fs::path& path : stale) fs::remove(path);
  for (const std::string& name : names_) fs::rename(staging_ / name, folder_ / name);
}

}  // namespace byway::cli
