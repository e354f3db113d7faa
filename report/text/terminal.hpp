#pragma once

// Text for people. Whatever comes from a file or a peer goes through printable(), which the print functions
// and TextTable call.

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"
#include "base/unicode.hpp"

namespace byway {

/// To stderr. Of a long list, the first few and a count of the rest.
void print_warnings(const Warnings& warnings);

/// "12,345".
std::string grouped(std::uint64_t number);
/// "99.9%". Only none is "0%" and only all is "100%".
std::string percentage(double part, double whole);

/// `text` in lines of at most `width` columns, each but the first indented by `indent`, as the first is
/// taken to be.
std::string wrapped(std::string_view text, std::size_t indent, std::size_t width = 100);

bool is_capable_terminal(int descriptor);
/// Bold if stdout is a terminal that wants it.
void print_heading(std::ostream& out, std::string_view text);
void print_paragraph(std::ostream& out, std::string_view text);
/// A paragraph whose later lines are indented further.
void print_item(std::ostream& out, std::string_view text);

/// Columns as wide as their cells.
class TextTable {
 public:
  /// One letter for each column: 'l' or 'r', for how it is aligned.
  explicit TextTable(std::string alignments) : alignments_(std::move(alignments)) {}
  void add(std::vector<std::string> cells);
  /// A remark under the last row, which does not widen any column.
  void add_note(std::string_view text);
  void print(std::ostream& out, std::size_t indent = 2) const;

 private:
  struct Row {
    std::vector<std::string> cells;
    std::string note;
  };
  std::string alignments_;
  std::vector<Row> rows_;
};

}  // namespace byway
