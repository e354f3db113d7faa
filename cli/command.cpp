#include "cli/command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace byway::cli {

std::string Option::value_syntax() const {
  if (!choices.empty()) return fmt::format("{}", fmt::join(choices, "|"));
  return bare_value ? "[" + value_name + "]" : value_name;
}

Option& Option::required() {
  is_required = true;
  return *this;
}

Option& Option::repeatable() {
  is_repeatable = true;
  return *this;
}

Option& Option::one_of(std::vector<std::string> names) {
  choices = std::move(names);
  return *this;
}

Option& Option::between(double low, double high) {
  least = low;
  most = high;
  return *this;
}

Option& Option::excludes(std::string other) {
  excluded.push_back(std::move(other));
  return *this;
}

Option& Option::when_bare(std::string value) {
  bare_value = std::move(value);
  return *this;
}

double Option::number(const std::string& text, bool whole, double low, double high) const {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value) ||
      (whole && value != std::floor(value))) {
    throw InputError(fmt::format("\"{}\" is not a {}number", text, whole ? "whole " : ""));
  }
  constexpr double kLargestExact = 0x1p53;
  low = std::max({low, least, -kLargestExact});
  high = std::min({high, most, kLargestExact});
  if (value < low) throw InputError(fmt::format("{} is too small: the least is {}", text, low));
  if (value > high) throw InputError(fmt::format("{} is too large: the most is {}", text, high));
  return value;
}

Option& Options::flag(std::string name, bool& target, std::string help) {
  return custom(
      std::move(name), "", [&target](const std::string&) { target = true; }, std::move(help));
}

Option& Options::custom(std::string name, std::string value_name,
                        std::function<void(const std::string&)> store, std::string help) {
  return options_.emplace_back(
      Option{std::move(name), std::move(value_name), std::move(help), std::move(store), heading_});
}

std::string_view version() {
  return BYWAY_VERSION;
}

}  // namespace byway::cli
