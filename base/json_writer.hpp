#pragma once

// All JSON that Byway writes. Objects and lists hold their text, not a tree, and nest by value:
//   JsonObject{{"name", lsp.name}, {"hops", JsonArray(lsp.path, hop_json)}}.unless("owner", owner).text()
// A document too large to hold goes through JsonStream.

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <type_traits>

#include "base/enum_names.hpp"

namespace byway {

/// A number of so many significant digits, or with 0 all that it needs. A whole one is written in full,
/// without the ".0" that a double gets.
struct Rounded {
  double value;
  int digits = 6;
};

/// Text that is JSON already, such as a stored document.
struct RawJson {
  std::string_view text;
};

/// Refers to a value until it is written, so it serves only as a parameter. The value may be text, in which
/// what is not UTF-8 becomes U+FFFD; a number, a flag or nullptr; an enumeration with names; an address; any
/// of this file's types; or an optional or a range of these.
class JsonValue {
 public:
  template <typename Value>
  JsonValue(const Value& value)
      : value_(static_cast<const void*>(&value)),
        write_([](std::string& out, const void* held) { write(out, *static_cast<const Value*>(held)); }) {}

  void append_to(std::string& out) const { write_(out, value_); }

 private:
  template <typename Value>
  static void write(std::string& out, const Value& value) {
    if constexpr (std::is_null_pointer_v<Value>) {
      out += "null";
    } else if constexpr (std::is_same_v<Value, bool>) {
      out += value ? "true" : "false";
    } else if constexpr (std::is_integral_v<Value>) {
      put(out, std::conditional_t<std::is_signed_v<Value>, std::int64_t, std::uint64_t>{value});
    } else if constexpr (std::is_enum_v<Value>) {
      put(out, name_of(value));
    } else if constexpr (requires { value.text(); }) {
      out += value.text();
    } else if constexpr (requires { value.to_string(); }) {
      put(out, value.to_string());
    } else if constexpr (requires { value.has_value(); }) {
      value ? write(out, *value) : write(out, nullptr);
    } else if constexpr (requires { value.begin(); } && !std::is_convertible_v<Value, std::string_view>) {
      out += '[';
      for (const auto& element : value) write(out.back() == '[' ? out : out += ',', element);
      out += ']';
    } else {
      put(out, value);
    }
  }
  static void put(std::string& out, std::string_view text);
  static void put(std::string& out, std::int64_t number);
  static void put(std::string& out, std::uint64_t number);
  static void put(std::string& out, double number);
  static void put(std::string& out, Rounded number);
  static void put(std::string& out, RawJson json) { out += json.text; }

  const void* value_;
  void (*write_)(std::string&, const void*);
};

struct JsonMember {
  std::string_view key;
  JsonValue value;
};

/// Its members stay in the order given. No key may be given twice.
class JsonObject {
 public:
  JsonObject() = default;
  JsonObject(std::initializer_list<JsonMember> members) { add(members); }

  JsonObject& add(std::string_view key, JsonValue value);
  JsonObject& add(std::initializer_list<JsonMember> members);
  /// Adds the member unless it has its usual value.
  template <typename Value>
  JsonObject& unless(std::string_view key, const Value& value,
                     const std::type_identity_t<Value>& usual = {}) {
    return value == usual ? *this : add(key, value);
  }
  /// Adds the members of another.
  JsonObject& merge(const JsonObject& other);

  /// On one line, without spaces.
  const std::string& text() const { return text_; }
  /// With a space after each comma and colon, for files that people edit.
  std::string spaced() const;
  bool operator==(const JsonObject&) const = default;

 private:
  std::string text_ = "{}";
};

class JsonArray {
 public:
  JsonArray() = default;
  /// Of what `view` gives for each item.
  JsonArray(const auto& items, const auto& view) {
    for (const auto& item : items) add(view(item));
  }

  JsonArray& add(JsonValue value);

  const std::string& text() const { return text_; }
  bool operator==(const JsonArray&) const = default;

 private:
  std::string text_ = "[]";
};

std::string json_text(JsonValue value);

/// One object, sent on as it is made: a plan may run to hundreds of megabytes.
class JsonStream {
 public:
  /// With `items`, each item of a list begins a line; with `lines`, each call too; `indented` is also spaced.
  enum class Layout : std::uint8_t { one_line, items, lines, indented };

  explicit JsonStream(std::ostream& out, Layout layout = Layout::lines) : out_(out), layout_(layout) {}

  JsonStream& add(const JsonObject& members);
  /// A list of what `view` gives for each item. It makes no more of them once the stream has failed.
  JsonStream& list(std::string_view key, const auto& items, const auto& view) {
    open_list(key);
    for (const auto& item : items) {
      if (!add_item(view(item))) break;
    }
    return close_list();
  }
  /// Ends the object and its line.
  void close();

 private:
  void begin_member();
  void open_list(std::string_view key);
  bool add_item(JsonValue item);
  JsonStream& close_list();

  std::ostream& out_;
  Layout layout_;
  std::string unsent_ = "{";
  bool has_members_ = false;
  bool has_items_ = false;
};

}  // namespace byway
