#pragma once

#include <fmt/core.h>

#include "base/enum_names.hpp"
#include "base/text.hpp"
#include "topology/formats/json_input.hpp"

namespace byway {

template <typename Enum>
std::optional<Enum> read_choice(JsonFields& fields, std::string_view key) {
  const auto name = fields.name(key);
  if (!name) return std::nullopt;
  const auto value = enum_named<Enum>(*name);
  if (!value) fields.fail(fmt::format("{} is no known value of \"{}\"", in_quotes(*name), key));
  return value;
}

}  // namespace byway
