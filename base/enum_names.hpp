#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace byway {

// An enumeration counted from zero gets its names in files, flags and JSON from a function beside it:
//   constexpr auto enum_names(Colour) { return names("red", "green"); }

template <typename... Texts>
constexpr auto names(Texts... texts) {
  return std::array{std::string_view(texts)...};
}

template <typename Enum>
inline constexpr auto kNamesOf = enum_names(Enum{});

template <typename Enum>
constexpr std::string_view name_of(Enum value) {
  return enum_names(value)[static_cast<std::size_t>(value)];
}

template <typename Enum>
constexpr std::optional<Enum> enum_named(std::string_view name) {
  const auto all = enum_names(Enum{});
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i] == name) return static_cast<Enum>(i);
  }
  return std::nullopt;
}

}  // namespace byway
