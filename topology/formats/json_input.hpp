#pragma once

// JSON from users: parsed within limits, and read with messages that name the place and the cause.

#include <functional>
#include <limits>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/address.hpp"
#include "base/bandwidth.hpp"
#include "base/error.hpp"

namespace byway {

/// Offered each element of an array that is the document (`key` is empty) or a member of it. An element that
/// it takes, by returning true, is not kept, so a long list needs no memory.
using JsonElementSink =
    std::function<bool(const std::string& key, const nlohmann::json& element, std::size_t line)>;

/// Gives more of a text, from this line on and beginning with a comma; nothing at its end.
using JsonContinuation = std::function<std::string(std::size_t line)>;

/// By its first letters, without white space before them.
bool looks_like_json(std::string_view text);

/// Parses UTF-8, passing over comments. Throws InputError for bad syntax, repeated keys, and documents that
/// are too deep or too large.
nlohmann::json parse_json(std::string_view text, const std::string& name, const JsonElementSink& sink = {},
                          const JsonContinuation& more = {});

/// The members of one object. Null counts as absent, and numbers and booleans may be written as strings.
class JsonFields {
 public:
  /// Throws unless `value` is an object. It must outlive this, and so must the keys that are asked for.
  JsonFields(const nlohmann::json& value, std::string place);
  /// Of the document that parse_json() gives, which it keeps.
  static JsonFields parse(std::string_view text, const std::string& name, const JsonElementSink& sink = {},
                          const JsonContinuation& more = {});

  /// Whether the member is there, if only as null.
  bool has(std::string_view key);
  const nlohmann::json* find(std::string_view key);
  bool is_null(std::string_view key) const;
  bool is_array(std::string_view key);
  std::optional<JsonFields> object(std::string_view key);
  /// Nothing for an absent member.
  std::vector<const nlohmann::json*> array(std::string_view key);

  /// Trimmed, at most kMaxNameBytes long and without control characters. A whole number will do.
  std::optional<std::string> name(std::string_view key);
  std::string required_name(std::string_view key);
  std::vector<std::string> names(std::string_view key);
  std::optional<bool> flag(std::string_view key);
  std::optional<double> real(std::string_view key, double least, double most);
  template <typename Number>
  std::optional<Number> whole(std::string_view key, Number most = std::numeric_limits<Number>::max()) {
    const nlohmann::json* value = find(key);
    return value ? std::optional(static_cast<Number>(whole_of(*value, key, most))) : std::nullopt;
  }
  /// From 1.
  std::optional<std::uint32_t> count(std::string_view key, std::uint32_t most);
  /// Sorted, without repeats.
  std::vector<std::uint32_t> number_set(std::string_view key);
  /// Bit/s, or text such as "10G". A link's may also be "unlimited".
  std::optional<Bandwidth> bandwidth(std::string_view key, bool may_be_unlimited = false);
  /// A bandwidth above 0.
  std::optional<Bandwidth> capacity(std::string_view key);
  /// Whole microseconds, or text such as "4.2 ms".
  std::optional<std::uint32_t> delay(std::string_view key);
  std::optional<IpAddress> address(std::string_view key);

  /// Warns of each member that was not asked for, with a near match among those that were.
  /// In a merge patch, one that is null asks for nothing.
  void warn_of_others(Warnings& warnings, bool is_patch = false) const;
  const std::string& place() const { return place_; }
  /// Adds the object's name to its place, once that is known.
  void call_it(std::string_view name);
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail_for_lack_of(std::string_view key) const;

 private:
  std::string name_of(const nlohmann::json& value, std::string_view key) const;
  std::uint64_t whole_of(const nlohmann::json& value, std::string_view key, std::uint64_t most,
                         std::uint64_t least = 0) const;
  [[noreturn]] void expected(std::string_view key, const std::string& what,
                             const nlohmann::json& found) const;

  std::shared_ptr<const nlohmann::json> document_;
  const nlohmann::json* value_;
  std::string place_;
  std::vector<std::string_view> asked_;
};

}  // namespace byway
