#pragma once

// Small rules that every reader shares.

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/address.hpp"
#include "base/error.hpp"

#include "base/ranges.hpp"

namespace byway {

/// What makes a text unfit as a name, as the end of a sentence about it.
std::optional<std::string> name_fault(std::string_view text);

/// An address, which may be followed by a prefix length.
std::optional<IpAddress> parse_interface_address(std::string_view text);

/// The same for the same text on every machine.
std::uint64_t stable_hash(std::string_view text);

/// An SRLG's number, or for a name one that follows from it, from 2^31 up, with a warning.
std::uint32_t srlg_named(std::string_view name, const std::string& place, Warnings& warnings);

/// Hands out names that differ from one another.
class UniqueNames {
 public:
  /// False if it is taken.
  bool claim(const std::string& name) { return next_suffix_.try_emplace(name, 2).second; }
  /// `wish`, cut if it is too long for a name, or else the first free of "wish#2", "wish#3" and so on.
  std::string make(std::string wish);

 private:
  std::unordered_map<std::string, std::size_t> next_suffix_;
};

}  // namespace byway
