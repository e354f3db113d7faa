#include "topology/formats/json_pieces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <istream>
#include <nlohmann/json.hpp>
#include <system_error>

#include "base/ranges.hpp"
#include "base/text.hpp"

namespace byway {
namespace {

constexpr std::size_t kBlockBytes = std::size_t{1} << 16;
constexpr std::uint64_t kMaxStreamBytes = std::uint64_t{64} << 30;
constexpr std::size_t kWidestCodeUnit = 4;

/// A comma in the encoding of JSON that begins so: with an ASCII letter or a byte-order mark.
std::string_view comma_for(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.size() < kWidestCodeUnit) return ",";
  if (start[2] == 0 && start[3] == 0) return ",\0\0\0"sv;
  if (start[0] == 0 && start[1] == 0) return "\0\0\0,"sv;
  if (start[1] == 0 || start.starts_with("\xff\xfe")) return ",\0"sv;
  if (start[0] == 0 || start.starts_with("\xfe\xff")) return "\0,"sv;
  return ",";
}

/// Cuts a file before commas: that splits no character or line end, and shows each piece's encoding.
class PieceCutter {
 public:
  PieceCutter(std::istream& in, const std::string& name, std::size_t piece_bytes)
      : in_(in), name_(name), piece_bytes_(std::max(piece_bytes, kWidestCodeUnit)) {
    read_block();
    comma_ = comma_for(bytes_);
  }

  /// Empty at the end.
  std::string next() {
    const std::size_t size = next_cut();
    std::string piece = bytes_.substr(0, size);
    bytes_.erase(0, size);
    return piece;
  }

  /// The parser has let go of what came before this line's item.
  void passed_item(std::size_t line) {
    item_line_ = line;
    read_before_item_ = read_;
  }

 private:
  std::size_t next_cut() {
    std::size_t at = piece_bytes_ - piece_bytes_ % comma_.size();
    do {
      for (; at < bytes_.size(); at += comma_.size()) {
        if (bytes_.compare(at, comma_.size(), comma_) == 0) return at;
      }
    } while (read_block());
    return bytes_.size();
  }

  bool read_block() {
    const std::size_t held = bytes_.size();
    bytes_.resize(held + kBlockBytes);
    in_.read(bytes_.data() + held, kBlockBytes);
    if (in_.bad()) throw InputError(name_, std::generic_category().message(errno));
    bytes_.resize(held + in_.gcount());
    read_ += in_.gcount();
    if (read_ > kMaxStreamBytes)
      throw InputError(name_, fmt::format("the file is larger than {} GiB", kMaxStreamBytes >> 30));
    if (read_ - read_before_item_ > kMaxFileBytes) {
      throw InputError(
          place_of(name_, item_line_),
          fmt::format("from here on, more than {} MiB are not a list of items", kMaxFileBytes >> 20));
    }
    return bytes_.size() > held;
  }

  std::istream& in_;
  const std::string& name_;
  std::size_t piece_bytes_;
  std::string_view comma_;
  std::string bytes_;
  std::uint64_t read_ = 0;
  std::uint64_t read_before_item_ = 0;
  std::size_t item_line_ = 1;
};

}  // namespace

JsonFields read_json_pieces(std::istream& in, const std::string& name, const JsonElementSink& sink,
                            Warnings& warnings, std::size_t piece_bytes) {
  PieceCutter pieces(in, name, piece_bytes);
  const auto take = [&](const std::string& key, const nlohmann::json& element, std::size_t line) {
    if (!sink(key, element, line)) return false;
    // The library holds all text since the last string or number, for its messages.
    if (element.is_string() || element.is_number() || (element.is_object() && !element.empty()))
      pieces.passed_item(line);
    return true;
  };
  return JsonFields::parse("", name, take, [&](std::size_t line) {
    Warnings noticed;
    std::string text = to_utf8(pieces.next(), name, noticed, line);
    for (std::string& warning : noticed) {
      if (!holds(warnings, warning)) warnings.push_back(std::move(warning));
    }
    return text;
  });
}

}  // namespace byway
