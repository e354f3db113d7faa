#include "base/json_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <utility>

#include "base/unicode.hpp"

namespace byway {
namespace {

constexpr auto stands_for_itself = [](char letter) {
  return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
};

/// How many bytes one U+FFFD replaces: all that could begin a character (Unicode, section 3.9).
std::size_t broken_bytes(std::string_view text) {
  for (std::size_t size = std::min<std::size_t>(text.size(), 3); size > 1; --size) {
    if (leading_code_point(std::string(text.substr(0, size)) + "\x80\x80")) return size;
  }
  return 1;
}

/// RFC 8259, section 7.
void append_escaped(std::string& out, std::string_view text) {
  constexpr std::string_view kEscaped = "\"\\\b\f\n\r\t";
  constexpr std::string_view kEscapes = R"("\bfnrt)";
  while (!text.empty()) {
    const auto code = leading_code_point(text);
    if (const std::size_t at = kEscaped.find(text.front()); at != std::string_view::npos) {
      out += {'\\', kEscapes[at]};
    } else if (code && code->value < ' ') {
      out += fmt::format("\\u{:04x}", code->value);
    } else {
      out += code ? text.substr(0, code->bytes) : "\ufffd";
    }
    text.remove_prefix(code ? code->bytes : broken_bytes(text));
  }
}

void append_spaced(std::string& out, std::string_view json) {
  bool in_string = false;
  std::size_t copied = 0;
  for (std::size_t at = 0; at < json.size(); ++at) {
    if (json[at] == '"') in_string = !in_string;
    if (json[at] == '\\') ++at;
    if (in_string || (json[at] != ',' && json[at] != ':')) continue;
    out.append(json.substr(copied, at + 1 - copied)) += ' ';
    copied = at + 1;
  }
  out += json.substr(copied);
}

/// Takes the closing bracket off an object or a list, for one more entry.
std::string& reopened(std::string& text) {
  constexpr std::size_t kUsualBytes = 256;
  if (text.size() == 2) {
    text.reserve(kUsualBytes);
    text.pop_back();
  } else {
    text.back() = ',';
  }
  return text;
}

std::string_view members_of(const JsonObject& object) {
  return std::string_view(object.text()).substr(1, object.text().size() - 2);
}

}  // namespace

void JsonValue::put(std::string& out, std::string_view text) {
  if (std::ranges::all_of(text, stands_for_itself)) {
    // Most of a plan is short names, so the text grows once for each, with its quotes.
    out.append(text.size() + 2, '"');
    std::ranges::copy(text, out.end() - std::ssize(text) - 1);
    return;
  }
  append_escaped(out += '"', text);
  out += '"';
}

void JsonValue::put(std::string& out, std::int64_t number) {
  out += fmt::format_int(number).c_str();
}

void JsonValue::put(std::string& out, std::uint64_t number) {
  out += fmt::format_int(number).c_str();
}

void JsonValue::put(std::string& out, double number) {
  const char* fraction = number == std::floor(number) && std::abs(number) < 1e16 ? ".0" : "";
  out += std::isfinite(number) ? fmt::format("{}{}", number, fraction) : "null";
}

void JsonValue::put(std::string& out, Rounded number) {
  const auto [value, digits] = number;
  if (!std::isfinite(value) || (digits == 0 && value != std::floor(value))) return put(out, value);
  out += value == std::floor(value) ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value, digits);
}

JsonObject& JsonObject::add(std::string_view key, JsonValue value) {
  JsonValue(key).append_to(reopened(text_));
  value.append_to(text_ += ':');
  text_ += '}';
  return *this;
}

JsonObject& JsonObject::add(std::initializer_list<JsonMember> members) {
  for (const auto& [key, value] : members) add(key, value);
  return *this;
}

JsonObject& JsonObject::merge(const JsonObject& other) {
  if (!members_of(other).empty()) reopened(text_).append(other.text_, 1);
  return *this;
}

std::string JsonObject::spaced() const {
  std::string text;
  append_spaced(text, text_);
  return text;
}

JsonArray& JsonArray::add(JsonValue value) {
  value.append_to(reopened(text_));
  text_ += ']';
  return *this;
}

std::string json_text(JsonValue value) {
  std::string text;
  value.append_to(text);
  return text;
}

void JsonStream::begin_member() {
  if (std::exchange(has_members_, true)) unsent_ += layout_ == Layout::lines ? ",\n" : ",";
  if (layout_ == Layout::indented) unsent_ += "\n  ";
}

JsonStream& JsonStream::add(const JsonObject& members) {
  if (members_of(members).empty()) return *this;
  begin_member();
  if (layout_ == Layout::indented) {
    append_spaced(unsent_, members_of(members));
  } else {
    unsent_ += members_of(members);
  }
  return *this;
}

void JsonStream::open_list(std::string_view key) {
  begin_member();
  unsent_ += json_text(key) + (layout_ == Layout::indented ? ": [" : ":[");
  has_items_ = false;
}

bool JsonStream::add_item(JsonValue item) {
  constexpr std::size_t kSentAtOnce = 65536;
  if (std::exchange(has_items_, true)) unsent_ += ',';
  if (layout_ != Layout::one_line) unsent_ += '\n';
  if (layout_ == Layout::indented) {
    append_spaced(unsent_ += "    ", json_text(item));
  } else {
    item.append_to(unsent_);
  }
  if (unsent_.size() >= kSentAtOnce) {
    out_ << unsent_;
    unsent_.clear();
  }
  return out_.good();
}

JsonStream& JsonStream::close_list() {
  unsent_ += layout_ == Layout::indented && has_items_ ? "\n  ]" : "]";
  return *this;
}

void JsonStream::close() {
  out_ << unsent_ << (layout_ == Layout::indented ? "\n}\n" : "}\n");
}

}  // namespace byway
