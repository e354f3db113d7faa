#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace byway {

/// Splits text into records of trimmed cells (RFC 4180).
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}
  /// False at the end. Throws InputError, with the cause alone, for a quote that is never closed.
  bool next(std::vector<std::string>& cells);
  /// Where the last record started.
  std::size_t line() const { return line_; }
  char separator() const { return separator_; }

 private:
  std::string quoted_cell();

  std::string_view rest_;
  char separator_;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
};

}  // namespace byway
