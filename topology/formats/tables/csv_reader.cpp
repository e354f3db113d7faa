#include "topology/formats/tables/csv_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace byway {

std::string CsvReader::quoted_cell() {
  std::string cell;
  do {
    const std::size_t end = rest_.find('"', 1);
    if (end == std::string_view::npos) throw InputError("a quote is never closed");
    cell += rest_.substr(1, end);
    rest_.remove_prefix(end + 1);
  } while (rest_.starts_with('"'));
  cell.pop_back();
  next_line_ += std::ranges::count(cell, '\n');
  return cell;
}

bool CsvReader::next(std::vector<std::string>& cells) {
  constexpr std::size_t kMostCells = 10'000;
  cells.clear();
  if (rest_.empty()) return false;
  line_ = next_line_++;
  const std::string ends{separator_, '\n'};
  for (bool more = true; more;) {
    if (cells.size() == kMostCells) throw InputError(fmt::format("a row has more than {} cells", kMostCells));
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
    std::string cell = rest_.starts_with('"') ? quoted_cell() : "";
    const std::size_t end = std::min(rest_.find_first_of(ends), rest_.size());
    cells.emplace_back(trim(cell.append(rest_.substr(0, end))));
    more = end < rest_.size() && rest_[end] == separator_;
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
  }
  return true;
}

}  // namespace byway
