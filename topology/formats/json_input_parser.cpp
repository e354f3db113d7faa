// From JSON text to a document, within limits, and knowing the line of each list's elements.

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/limits.hpp"

namespace byway {
namespace {

using nlohmann::json;

/// The most values held at once, which bounds the memory of a document.
constexpr std::size_t kMaxJsonValues = 8'000'000;

/// The text that the parser reads, and how far it has got.
class ParsedText {
 public:
  /// All that the parser asks of an iterator. Any other stands for the end.
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = const char&;

    ParsedText* text;

    reference operator*() const { return text->piece_[text->read_]; }
    Iterator& operator++() {
      ++text->read_;
      return *this;
    }
    bool operator==(const Iterator& /*end*/) const {
      return text->read_ == text->piece_.size() && !text->take_more();
    }
  };

  ParsedText(std::string_view text, const JsonContinuation& more) : piece_(text), more_(more), lines_(text) {}

  // Of the letter last read.
  std::size_t line() { return lines_.line_at(before().size()); }
  std::size_t column() const { return columns_in(before()) + 1; }
  bool follows_comma() const { return trim(before()).ends_with(','); }

 private:
  std::string_view before() const { return piece_.substr(0, std::max<std::size_t>(read_, 1) - 1); }

  /// Of the line in which this start of the piece ends.
  std::size_t columns_in(std::string_view start) const {
    const std::size_t line_end = start.rfind('\n');
    return line_end == std::string_view::npos ? columns_before_ + start.size() : start.size() - line_end - 1;
  }

  bool take_more() {
    if (!more_) return false;
    const std::size_t next_line = LineCounter(lines_).line_at(piece_.size());
    std::string next = more_(next_line);
    if (next.empty()) return false;
    columns_before_ = columns_in(piece_);
    piece_ = held_ = std::move(next);
    lines_ = LineCounter(piece_, next_line);
    read_ = 0;
    return true;
  }

  std::string_view piece_;
  std::size_t read_ = 0;
  const JsonContinuation& more_;
  std::string held_;
  LineCounter lines_;
  std::size_t columns_before_ = 0;
};

/// Builds the document from the parser's events.
class DocumentBuilder {
 public:
  DocumentBuilder(std::string_view text, const std::string& name, const JsonElementSink& sink,
                  const JsonContinuation& more)
      : text_(text, more), name_(name), sink_(sink) {}

  json parse() {
    json::sax_parse(ParsedText::Iterator{&text_}, ParsedText::Iterator{}, this, json::input_format_t::json,
                    true, true);
    return std::move(root_);
  }

  bool null() { return scalar(nullptr); }
  bool boolean(bool value) { return scalar(value); }
  bool number_integer(json::number_integer_t value) { return scalar(value); }
  bool number_unsigned(json::number_unsigned_t value) { return scalar(value); }
  bool number_float(double value, const std::string& /*text*/) { return scalar(value); }
  bool string(std::string& value) { return scalar(value); }
  static bool binary(json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(json::object()); }
  bool start_array(std::size_t /*size*/) { return open(json::array()); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(std::string& name) {
    const auto [member, added] = open_.back()->get_ref<json::object_t&>().try_emplace(name);
    if (!added) fail("the key " + in_quotes(name) + " is given twice");
    member_ = &member->second;
    if (open_.size() == 1) list_key_ = name;
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& token, const json::exception& error) {
    constexpr std::size_t kLongestCause = 200;
    std::string cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.erase(0, dash == std::string::npos ? cause.find("] ") + 2 : dash + 3);
    cause = cause.substr(0, std::min(cause.find("; last read"), kLongestCause));
    if ((token.ends_with(']') || token.ends_with('}')) && text_.follows_comma()) {
      cause = "a comma before the closing bracket";
    }
    throw InputError(fmt::format("{}:{}:{}", name_, text_.line(), text_.column()),
                     "not valid JSON: " + clean_name(cause));
  }

 private:
  [[noreturn]] void fail(const std::string& cause) { throw InputError(place_of(name_, text_.line()), cause); }

  bool in_top_list() const {
    return sink_ && !open_.empty() && open_.back()->is_array() && open_.size() == (root_.is_array() ? 1 : 2);
  }

  json& put(json value) {
    if (in_top_list()) {
      element_line_ = text_.line();
      values_before_element_ = values_;
    }
    if (++values_ > kMaxJsonValues) fail(fmt::format("more than {} JSON values", kMaxJsonValues));
    if (open_.empty()) return root_ = std::move(value);
    if (open_.back()->is_object()) return *member_ = std::move(value);
    return open_.back()->emplace_back(std::move(value));
  }

  bool offer() {
    if (in_top_list() && sink_(list_key_, open_.back()->back(), element_line_)) {
      open_.back()->get_ref<json::array_t&>().pop_back();
      values_ = values_before_element_;
    }
    return true;
  }

  bool scalar(json value) {
    put(std::move(value));
    return offer();
  }

  bool open(json container) {
    if (open_.size() == kMaxNesting) fail(fmt::format("nested more than {} deep", kMaxNesting));
    open_.push_back(&put(std::move(container)));
    return true;
  }

  bool close() {
    open_.pop_back();
    return offer();
  }

  ParsedText text_;
  const std::string& name_;
  const JsonElementSink& sink_;
  json root_;
  std::vector<json*> open_;
  json* member_ = nullptr;
  std::string list_key_;
  std::size_t element_line_ = 0;
  std::size_t values_ = 0;
  std::size_t values_before_element_ = 0;
};

}  // namespace

bool looks_like_json(std::string_view text) {
  return text.starts_with('{') || text.starts_with('[') || text.starts_with("//") || text.starts_with("/*");
}

json parse_json(std::string_view text, const std::string& name, const JsonElementSink& sink,
                const JsonContinuation& more) {
  return DocumentBuilder(text, name, sink, more).parse();
}

}  // namespace byway
