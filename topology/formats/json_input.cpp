#include "topology/formats/json_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/ranges.hpp"
#include "base/text.hpp"
#include "topology/formats/names.hpp"

namespace byway {
namespace {

using nlohmann::json;

std::string described(const json& value) {
  if (value.is_string()) return in_quotes(value.get_ref<const std::string&>());
  if (value.is_structured()) return value.is_array() ? "a list" : "an object";
  return value.dump();
}

std::optional<double> real_of(const json& value) {
  if (value.is_number()) return value.get<double>();
  if (!value.is_string()) return std::nullopt;
  const std::string_view text = trim(value.get_ref<const std::string&>());
  if (const auto whole = parse_unsigned(text)) return static_cast<double>(*whole);
  return parse_real(text);
}

}  // namespace

JsonFields::JsonFields(const json& value, std::string place) : value_(&value), place_(std::move(place)) {
  if (!value.is_object()) fail("expected an object in braces, found " + described(value));
  constexpr std::size_t kUsualKeys = 24;
  asked_.reserve(kUsualKeys);
}

JsonFields JsonFields::parse(std::string_view text, const std::string& name, const JsonElementSink& sink,
                             const JsonContinuation& more) {
  auto document = std::make_shared<const json>(parse_json(text, name, sink, more));
  JsonFields fields(*document, name);
  fields.document_ = std::move(document);
  return fields;
}

bool JsonFields::has(std::string_view key) {
  if (value_->contains(key)) return true;
  asked_.push_back(key);
  return false;
}

const json* JsonFields::find(std::string_view key) {
  asked_.push_back(key);
  const auto member = value_->find(key);
  return member == value_->end() || member->is_null() ? nullptr : &*member;
}

bool JsonFields::is_null(std::string_view key) const {
  const auto member = value_->find(key);
  return member != value_->end() && member->is_null();
}

bool JsonFields::is_array(std::string_view key) {
  const json* value = find(key);
  return value != nullptr && value->is_array();
}

std::optional<JsonFields> JsonFields::object(std::string_view key) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  return JsonFields(*value, fmt::format("{}, {}", place_, key));
}

std::vector<const json*> JsonFields::array(std::string_view key) {
  std::vector<const json*> elements;
  if (const json* value = find(key)) {
    if (!value->is_array()) expected(key, "a list in square brackets", *value);
    for (const json& element : *value) elements.push_back(&element);
  }
  return elements;
}

std::string JsonFields::name_of(const json& value, std::string_view key) const {
  if (value.is_number_integer()) return value.dump();
  if (!value.is_string()) expected(key, "text", value);
  const std::string_view text = trim(value.get_ref<const std::string&>());
  if (const auto fault = name_fault(text)) fail(in_quotes(key) + " " + *fault);
  return std::string(text);
}

std::optional<std::string> JsonFields::name(std::string_view key) {
  const json* value = find(key);
  return value ? std::optional(name_of(*value, key)) : std::nullopt;
}

std::string JsonFields::required_name(std::string_view key) {
  auto text = name(key);
  if (!text) fail_for_lack_of(key);
  if (text->empty()) fail(in_quotes(key) + " is empty");
  return std::move(*text);
}

std::vector<std::string> JsonFields::names(std::string_view key) {
  const auto elements = array(key);
  std::vector<std::string> result;
  result.reserve(elements.size());
  for (const json* element : elements) result.push_back(name_of(*element, key));
  return result;
}

std::optional<bool> JsonFields::flag(std::string_view key) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (value->is_boolean()) return value->get<bool>();
  const std::string text = value->is_string() ? lower_case(trim(value->get_ref<const std::string&>())) : "";
  if (text == "true" || real_of(*value) == 1.0) return true;
  if (text == "false" || real_of(*value) == 0.0) return false;
  expected(key, "true or false", *value);
}

std::optional<double> JsonFields::real(std::string_view key, double least, double most) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  const auto number = real_of(*value);
  if (!number || *number < least || *number > most) {
    expected(key, fmt::format("a number from {} to {}", least, most), *value);
  }
  return number;
}

std::uint64_t JsonFields::whole_of(const json& value, std::string_view key, std::uint64_t most,
                                   std::uint64_t least) const {
  std::optional<std::uint64_t> whole;
  if (value.is_number_unsigned()) {
    whole = value.get<std::uint64_t>();
  } else if (const auto real = real_of(value);
             real && *real >= 0 && *real < 0x1p63 && *real == std::floor(*real)) {
    whole = static_cast<std::uint64_t>(*real);
  }
  if (!whole || *whole < least || *whole > most)
    expected(key, fmt::format("a whole number from {} to {}", least, most), value);
  return *whole;
}

std::optional<std::uint32_t> JsonFields::count(std::string_view key, std::uint32_t most) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  return static_cast<std::uint32_t>(whole_of(*value, key, most, 1));
}

std::vector<std::uint32_t> JsonFields::number_set(std::string_view key) {
  std::vector<std::uint32_t> numbers;
  const json* single = find(key);
  for (const json* element : single && single->is_primitive() ? std::vector{single} : array(key)) {
    numbers.push_back(static_cast<std::uint32_t>(whole_of(*element, key, UINT32_MAX)));
  }
  sort_unique(numbers);
  return numbers;
}

std::optional<Bandwidth> JsonFields::bandwidth(std::string_view key, bool may_be_unlimited) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (!value->is_number() && !value->is_string()) expected(key, R"(bit/s, or text such as "10G")", *value);
  try {
    if (value->is_number()) {
      const auto number = value->get<double>();
      return may_be_unlimited && number >= static_cast<double>(kUnlimited) ? kUnlimited
                                                                           : checked_bandwidth(number);
    }
    const auto& text = value->get_ref<const std::string&>();
    return may_be_unlimited && lower_case(trim(text)) == "unlimited" ? kUnlimited : parse_bandwidth(text);
  } catch (const InputError& error) {
    fail(fmt::format("{} is {}: {}", in_quotes(key), described(*value), error.what()));
  }
}

std::optional<Bandwidth> JsonFields::capacity(std::string_view key) {
  const auto rate = bandwidth(key);
  if (rate == 0) expected(key, R"(bit/s above 0, or text such as "400G")", *find(key));
  return rate;
}

std::optional<std::uint32_t> JsonFields::delay(std::string_view key) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  // A bare fraction is most likely meant as milliseconds.
  const auto bare = real_of(*value);
  if (bare ? *bare != std::floor(*bare) : !value->is_string())
    expected(key, R"(whole microseconds, or text such as "4.2 ms")", *value);
  try {
    return parse_delay(bare ? fmt::format("{}", *bare) : value->get<std::string>());
  } catch (const InputError& error) {
    fail(fmt::format("{} is {}: {}", in_quotes(key), described(*value), error.what()));
  }
}

std::optional<IpAddress> JsonFields::address(std::string_view key) {
  const auto text = name(key);
  if (!text || text->empty()) return std::nullopt;
  const auto parsed = parse_interface_address(*text);
  if (!parsed) expected(key, "an IPv4 or IPv6 address", *find(key));
  return parsed;
}

void JsonFields::warn_of_others(Warnings& warnings, bool is_patch) const {
  for (const auto& [key, member] : value_->get_ref<const json::object_t&>()) {
    if (holds(asked_, key) || (is_patch && member.is_null())) continue;
    if (key == "description" || key == "comment" || key.starts_with('_') || key.starts_with('$')) continue;
    warn_once(warnings, place_,
              "the unknown key " + in_quotes(key) + " is ignored" + did_you_mean(key, asked_));
  }
}

void JsonFields::call_it(std::string_view name) {
  if (!name.empty()) place_ += " " + in_quotes(name);
}

void JsonFields::fail(const std::string& cause) const {
  throw InputError(place_, cause);
}

void JsonFields::fail_for_lack_of(std::string_view key) const {
  NearMatch match(key);
  for (const auto& [other, member] : value_->get_ref<const json::object_t&>()) {
    if (other != key) match.consider(other);
  }
  fail(in_quotes(key) + " is missing" +
       (match.best() ? "; is " + in_quotes(*match.best()) + " a slip for it?" : ""));
}

void JsonFields::expected(std::string_view key, const std::string& what, const json& found) const {
  fail(fmt::format("{} must be {}, not {}", in_quotes(key), what, described(found)));
}

}  // namespace byway
