#include "topology/formats/json_pieces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <istream>
#include <system_error>

#include "base/text.hpp"

namespace byway {
namespace {

constexpr std::size_t kBlockBytes = std::size_t{1} << 16;
constexpr std::uint64_t kMaxStreamBytes = std::uint64_t{64} << 30;
constexpr char kNotAscii = '\x7f';

/// How wide the code units of a text are, and where each has its low byte.
struct CodeUnits {
  std::size_t width = 1;
  std::size_t low = 0;

  /// JSON begins with an ASCII letter or a byte-order mark.
  static CodeUnits of(std::string_view start) {
    if (start.size() < 4) return {};
    if (start[2] == 0 && start[3] == 0) return {4, 0};
    if (start[0] == 0 && start[1] == 0) return {4, 3};
    if (start[1] == 0 || start.starts_with("\xff\xfe")) return {2, 0};
    if (start[0] == 0 || start.starts_with("\xfe\xff")) return {2, 1};
    return {};
  }

  char letter_at(const char* unit) const {
    if (width == 1) return *unit;
    const bool is_narrow = static_cast<std::size_t>(std::count(unit, unit + width, 0)) + 1 == width;
    return is_narrow && unit[low] != 0 ? unit[low] : kNotAscii;
  }
};

/// Follows strings, comments and brackets, and leaves all other syntax to the parser.
class ListFollower {
 public:
  /// Whether the next letter is a comma in a list that is a member of the document.
  bool parts_elements(char letter) {
    if (mode_ != Mode::structure) {
      pass_over(letter);
      return false;
    }
    switch (letter) {
      case '"':
        mode_ = Mode::string;
        if (depth_ == 1) key_.clear();
        break;
      case '/': mode_ = Mode::slash; break;
      case '{':
      case '[':
        ++depth_;
        if (depth_ == 1) is_object_ = letter == '{';
        if (depth_ == 2) may_cut_ = is_object_ && letter == '[' && is_plain_key();
        break;
      case '}':
      case ']': --depth_; break;
      default: break;
    }
    return letter == ',' && depth_ == 2 && may_cut_;
  }

  /// Of that list.
  const std::string& key() const { return key_; }

 private:
  enum class Mode : std::uint8_t { structure, string, escape, slash, line_comment, comment, comment_star };
  static constexpr std::size_t kLongestKey = 64;

  void pass_over(char letter) {
    switch (mode_) {
      case Mode::string:
        if (letter == '\\') mode_ = Mode::escape;
        if (letter == '"') {
          mode_ = Mode::structure;
        } else if (depth_ == 1 && key_.size() <= kLongestKey) {
          key_ += letter;
        }
        break;
      case Mode::escape: mode_ = Mode::string; break;
      case Mode::slash: mode_ = letter == '*' ? Mode::comment : Mode::line_comment; break;
      case Mode::line_comment:
        if (letter == '\n' || letter == '\r') mode_ = Mode::structure;
        break;
      case Mode::comment_star:
        if (letter != '*') mode_ = letter == '/' ? Mode::structure : Mode::comment;
        break;
      case Mode::comment:
        if (letter == '*') mode_ = Mode::comment_star;
        break;
      case Mode::structure: break;
    }
  }

  /// Only such a key can be written again as it was read.
  bool is_plain_key() const {
    const auto is_plain = [](char letter) { return letter >= ' ' && letter <= '~' && letter != '\\'; };
    return key_.size() <= kLongestKey && std::ranges::all_of(key_, is_plain);
  }

  Mode mode_ = Mode::structure;
  std::int64_t depth_ = 0;
  bool is_object_ = false;
  bool may_cut_ = false;
  std::string key_;
};

/// Takes ":NUMBER" from the front of `text`; 0 if it is not there.
std::size_t take_place_number(std::string_view& text) {
  std::size_t number = 0;
  if (!text.starts_with(':')) return 0;
  const char* end = std::from_chars(text.data() + 1, text.data() + text.size(), number).ptr;
  if (number > 0) text.remove_prefix(end - text.data());
  return number;
}

/// Makes a document of each stretch of the file, and keeps track of where that is.
class PieceMaker {
 public:
  PieceMaker(const std::string& name, const JsonPieceSink& take, Warnings& warnings)
      : name_(name), take_(take), warnings_(warnings) {}

  /// All but the first `bytes` begin with the comma at the cut. `open_list` is the key of the list that goes
  /// on, or null at the end.
  void give(std::string bytes, const std::string* open_list) {
    Warnings noticed;
    std::string text;
    try {
      text = to_utf8(std::move(bytes), name_, noticed);
      take_(opening_.empty() ? text + closing(open_list) : opening_ + text.substr(1) + closing(open_list));
    } catch (const InputError& error) {
      throw InputError(with_place_in_file(error.what()));
    }
    for (std::string& warning : noticed) {
      if (std::ranges::count(warnings_, warning) == 0) warnings_.push_back(std::move(warning));
    }
    lines_before_ += std::ranges::count(text, '\n');
    const std::size_t line_end = text.rfind('\n');
    columns_before_ =
        line_end == std::string::npos ? columns_before_ + text.size() : text.size() - line_end - 1;
    if (open_list != nullptr) opening_ = fmt::format("{{\"{}\":[", *open_list);
  }

  std::string place() const { return place_of(name_, lines_before_ + 1); }

 private:
  static const char* closing(const std::string* open_list) { return open_list != nullptr ? "]}" : ""; }

  std::string with_place_in_file(std::string_view message) const {
    if (opening_.empty() || !message.starts_with(name_)) return std::string(message);
    std::string_view rest = message.substr(name_.size());
    const std::size_t line = take_place_number(rest);
    if (line == 0) return std::string(message);
    std::size_t column = take_place_number(rest);
    // The opening stands in for one letter of the file, the comma.
    if (line == 1 && column >= opening_.size()) column = column - (opening_.size() - 1) + columns_before_;
    return fmt::format("{}{}{}", place_of(name_, lines_before_ + line),
                       column > 0 ? fmt::format(":{}", column) : "", rest);
  }

  const std::string& name_;
  const JsonPieceSink& take_;
  Warnings& warnings_;
  std::string opening_;
  std::size_t lines_before_ = 0;
  std::size_t columns_before_ = 0;
};

/// Adds a block to `bytes`, and gives its size.
std::size_t read_block(std::istream& in, const std::string& name, std::string& bytes) {
  const std::size_t held = bytes.size();
  bytes.resize(held + kBlockBytes);
  in.read(bytes.data() + held, kBlockBytes);
  if (in.bad()) throw InputError(name, std::generic_category().message(errno));
  bytes.resize(held + in.gcount());
  return bytes.size() - held;
}

}  // namespace

void read_json_pieces(std::istream& in, const std::string& name, const JsonPieceSink& take,
                      Warnings& warnings, std::size_t piece_bytes) {
  PieceMaker pieces(name, take, warnings);
  ListFollower lists;
  std::string bytes;
  std::uint64_t total = 0;
  CodeUnits units;
  std::size_t at = 0;
  while (const std::size_t size = read_block(in, name, bytes)) {
    if (total == 0) units = CodeUnits::of(bytes);
    total += size;
    if (total > kMaxStreamBytes)
      throw InputError(name, fmt::format("the file is larger than {} GiB", kMaxStreamBytes >> 30));
    for (; at + units.width <= bytes.size(); at += units.width) {
      if (!lists.parts_elements(units.letter_at(&bytes[at])) || at < piece_bytes) continue;
      pieces.give(bytes.substr(0, at), &lists.key());
      bytes.erase(0, at);
      at = 0;
    }
    if (bytes.size() > kMaxFileBytes) {
      throw InputError(pieces.place(), fmt::format("from here on, more than {} MiB are not a list of items",
                                                   kMaxFileBytes >> 20));
    }
  }
  pieces.give(std::move(bytes), nullptr);
}

}  // namespace byway
