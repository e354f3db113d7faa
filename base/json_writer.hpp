#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>

namespace byway {

/// Appends compact JSON to a string. A plan may run to hundreds of megabytes, too much to build as a tree.
class JsonWriter {
 public:
  /// `bracket` is '{' or '[', and the same one turned round to close.
  JsonWriter& open(char bracket);
  JsonWriter& close(char bracket);
  JsonWriter& key(std::string_view name);

  JsonWriter& value(std::string_view text);
  /// Whole values are written without a fraction or an exponent.
  JsonWriter& value(double number);
  template <std::integral Number>
  JsonWriter& value(Number number) {
    if constexpr (std::same_as<Number, bool>) {
      return raw(number ? "true" : "false");
    } else {
      return raw(std::to_string(number));
    }
  }
  /// A value that is JSON already.
  JsonWriter& raw(std::string_view json);

  template <typename Value>
  JsonWriter& member(std::string_view name, const Value& content) {
    return key(name).value(content);
  }

  std::string take() { return std::move(text_); }

 private:
  void separate();

  std::string text_;
};

}  // namespace byway
