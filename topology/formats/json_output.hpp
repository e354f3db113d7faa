#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/address.hpp"

namespace byway {

/// One JSON object as a line of text, with its members in the order given.
class JsonLine {
 public:
  template <typename Value>
  JsonLine& add(std::string_view key, const Value& value) {
    text_ += text_.empty() ? "\"" : ", \"";
    text_.append(key).append("\": ");
    write(value);
    return *this;
  }

  /// Adds the member unless it has its usual value.
  template <typename Value>
  JsonLine& unless(std::string_view key, const Value& value, const std::type_identity_t<Value>& usual = {}) {
    return value == usual ? *this : add(key, value);
  }

  std::string text() const { return "{" + text_ + "}"; }
  bool operator==(const JsonLine&) const = default;

 private:
  void write(std::string_view value);
  void write(double value);
  void write(const IpAddress& value) { write(value.to_string()); }
  void write(const JsonLine& value) { text_ += value.text(); }
  template <std::integral Number>
  void write(Number value) {
    if constexpr (std::same_as<Number, bool>) {
      text_ += value ? "true" : "false";
    } else {
      text_ += std::to_string(value);
    }
  }
  template <typename Value>
  void write(const std::optional<Value>& value) {
    if (value) return write(*value);
    text_ += "null";
  }
  template <typename Value>
  void write(const std::vector<Value>& values) {
    text_ += '[';
    for (const Value& value : values) {
      if (&value != values.data()) text_ += ", ";
      write(value);
    }
    text_ += ']';
  }

  std::string text_;
};

}  // namespace byway
