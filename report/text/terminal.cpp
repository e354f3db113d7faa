#include "report/text/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

namespace byway {

void print_warnings(const Warnings& warnings) {
  constexpr std::size_t kShown = 20;
  for (std::size_t i = 0; i < std::min(warnings.size(), kShown); ++i) {
    std::cerr << "warning: " << printable(warnings[i]) << '\n';
  }
  if (warnings.size() > kShown)
    std::cerr << "warning: and " << grouped(warnings.size() - kShown) << " more\n";
}

std::string grouped(std::uint64_t number) {
  return fmt::format("{}", fmt::group_digits(number));
}

std::string percentage(double part, double whole) {
  if (part == 0 || whole == 0) return "0%";
  if (part == whole) return "100%";
  const double share = 100 * part / whole;
  return fmt::format("{:.1f}%", share > 100 ? std::max(share, 100.1) : std::clamp(share, 0.1, 99.9));
}

std::string wrapped(std::string_view text, std::size_t indent, std::size_t width) {
  std::string result;
  std::size_t column = indent;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    if (column > indent && column + 1 + columns_of(word) > width) {
      result += '\n' + std::string(indent, ' ');
      column = indent;
    } else if (column > indent) {
      result += ' ';
      ++column;
    }
    result += word;
    column += columns_of(word);
  }
  return result;
}

bool is_capable_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");
  return isatty(descriptor) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

void print_heading(std::ostream& out, std::string_view text) {
  const bool bold = is_capable_terminal(STDOUT_FILENO) && std::getenv("NO_COLOR") == nullptr;
  out << (bold ? "\033[1m" : "") << printable(text) << (bold ? "\033[0m\n" : "\n");
}

void print_paragraph(std::ostream& out, std::string_view text) {
  out << "  " << wrapped(printable(text), 2) << '\n';
}

void print_item(std::ostream& out, std::string_view text) {
  out << "  " << wrapped(printable(text), 4) << '\n';
}

void TextTable::add(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = printable(cell);
  cells.resize(alignments_.size());
  rows_.push_back({std::move(cells), ""});
}

void TextTable::add_note(std::string_view text) {
  rows_.push_back({{}, printable(text)});
}

void TextTable::print(std::ostream& out, std::size_t indent) const {
  std::vector<std::size_t> widths(alignments_.size());
  for (const Row& row : rows_) {
    for (std::size_t i = 0; i < row.cells.size(); ++i)
      widths[i] = std::max(widths[i], columns_of(row.cells[i]));
  }
  for (const Row& row : rows_) {
    std::string line(indent, ' ');
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (widths[i] == 0) continue;
      const std::string padding(widths[i] - columns_of(row.cells[i]), ' ');
      line += (alignments_[i] == 'r' ? padding + row.cells[i] : row.cells[i] + padding) + "  ";
    }
    if (row.cells.empty()) line += "  " + wrapped(row.note, indent + 2);
    line.erase(line.find_last_not_of(' ') + 1);
    out << line << '\n';
  }
}

}  // namespace byway
