#include "base/bytes.hpp"

#include <fmt/core.h>

#include <cctype>

namespace byway {
namespace {
constexpr std::string_view kHexDigits = "0123456789abcdef";
}

std::string to_hex(ByteView bytes) {
  std::string text;
  text.reserve(2 * bytes.size());
  for (const std::uint8_t byte : bytes) {
    text += kHexDigits[byte >> 4];
    text += kHexDigits[byte & 0xf];
  }
  return text;
}

Bytes from_hex(std::string_view text) {
  Bytes bytes;
  bool half = false;
  for (std::size_t at = text.starts_with("0x") || text.starts_with("0X") ? 2 : 0; at < text.size(); ++at) {
    const auto character = static_cast<unsigned char>(text[at]);
    if (std::isspace(character) != 0 || character == ':') continue;
    const std::size_t digit = kHexDigits.find(static_cast<char>(std::tolower(character)));
    if (digit == std::string_view::npos)
      throw InputError(fmt::format("character {} is no hex digit", at + 1));
    if (!half) bytes.push_back(0);
    bytes.back() = static_cast<std::uint8_t>(bytes.back() << 4U | digit);
    half = !half;
  }
  if (half) throw InputError("the number of hex digits is odd");
  return bytes;
}

std::uint64_t ByteReader::number(std::size_t size) {
  std::uint64_t value = 0;
  for (const std::uint8_t byte : take(size)) value = value << 8 | byte;
  return value;
}

ByteView ByteReader::take(std::size_t size) {
  if (size > remaining()) fail(fmt::format("needs {} more bytes, but {} are left", size, remaining()));
  const ByteView taken = bytes_.first(size);
  bytes_ = bytes_.subspan(size);
  offset_ += size;
  return taken;
}

ByteReader ByteReader::part(std::size_t size, std::string_view what) {
  ByteReader inner = *this;
  inner.what_ = what;
  if (size > remaining()) inner.fail(fmt::format("claims {} bytes, but {} are left", size, remaining()));
  inner.bytes_ = take(size);
  return inner;
}

ByteReader ByteReader::body(std::size_t length, std::size_t header, std::string_view what) {
  if (length < header) {
    part(0, what).fail(fmt::format("its length of {} is less than its header of {} bytes", length, header));
  }
  return part(length - header, what);
}

void ByteReader::expect_end() const {
  if (!empty()) fail(fmt::format("{} bytes too many", remaining()));
}

void ByteReader::fail(const std::string& cause) const {
  throw DecodeError(fmt::format("{} at byte {}", what_, offset_), cause);
}

void ByteWriter::number(std::uint64_t value, std::size_t size) {
  while (size-- > 0) bytes_.push_back(static_cast<std::uint8_t>(value >> (8 * size)));
}

void ByteWriter::patch(std::size_t position, std::size_t size, std::uint64_t value) {
  if (size < 8 && value >> (8 * size) != 0) {
    throw std::length_error(fmt::format("{} does not fit in a field of {} bits", value, 8 * size));
  }
  for (; size-- > 0; value >>= 8) bytes_.at(position + size) = static_cast<std::uint8_t>(value);
}

}  // namespace byway
