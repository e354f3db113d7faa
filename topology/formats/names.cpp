#include "topology/formats/names.hpp"

#include <fmt/core.h>

#include "base/random.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "topology/formats/limits.hpp"

namespace byway {

std::optional<std::string> name_fault(std::string_view text) {
  if (text.size() > kMaxNameBytes) return fmt::format("is longer than {} bytes", kMaxNameBytes);
  if (std::ranges::any_of(text, [](unsigned char code) { return code < 0x20 || code == 0x7f; })) {
    return "holds a control character: " + in_quotes(text);
  }
  if (!is_utf8(text)) return "is not valid Unicode: " + in_quotes(text);
  return std::nullopt;
}

std::optional<IpAddress> parse_interface_address(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto address = IpAddress::parse(text.substr(0, slash));
  if (!address || slash == std::string_view::npos) return address;
  const auto length = parse_unsigned(text.substr(slash + 1));
  return length && *length <= address->bits() ? address : std::nullopt;
}

std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0;
  for (const char letter : text) hash = Random(hash + static_cast<unsigned char>(letter)).next();
  return hash;
}

std::uint32_t srlg_named(std::string_view name, const std::string& place, Warnings& warnings) {
  if (const auto number = parse_unsigned(name); number && *number <= UINT32_MAX)
    return static_cast<std::uint32_t>(*number);
  warn_once(warnings, place, "SRLGs that are given by name get numbers made from their names");
  return static_cast<std::uint32_t>(stable_hash(lower_case(composed(name)))) | 1U << 31;
}

std::string UniqueNames::make(std::string wish) {
  if (wish.size() <= kMaxNameBytes && claim(wish)) return wish;
  constexpr std::size_t kSuffixBytes = 8;
  wish = std::string(trim(cut_to(wish, kMaxNameBytes - kSuffixBytes)));
  std::string name = wish;
  while (!claim(name)) name = fmt::format("{}#{}", wish, next_suffix_[wish]++);
  return name;
}

}  // namespace byway
