#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

namespace byway::cli {

/// Replaces one set of files in a folder with another. Nothing there changes until all are written, and the
/// user's own files never do. Everything throws InputError.
class OutputFolder {
 public:
  /// Tells from a file's name and its first bytes whether an earlier run wrote it.
  using IsOurs = std::function<bool(const std::string& name, std::string_view start)>;

  /// Makes the folder if need be.
  OutputFolder(std::filesystem::path folder, IsOurs is_ours);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  void add(const std::string& name, const std::function<void(std::ostream&)>& write);
  /// Also removes what an earlier run left, which would pass for part of this one.
  void commit();

 private:
  bool holds_ours(const std::filesystem::path& path) const;

  std::filesystem::path folder_;
  IsOurs is_ours_;
  std::filesystem::path staging_;
  std::vector<std::string> names_;
};

}  // namespace byway::cli
