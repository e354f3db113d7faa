#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/address.hpp"
#include "base/error.hpp"

namespace byway {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

inline ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}
inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::string to_hex(ByteView bytes);
/// Passes over white space, colons and a leading 0x. Throws InputError.
Bytes from_hex(std::string_view text);

/// Bytes that break their protocol's format.
class DecodeError : public InputError {
 public:
  using InputError::InputError;
};

/// The one way to read from the wire: big-endian, and never past the end.
class ByteReader {
 public:
  /// `what` names the structure in errors, and must outlive the reader.
  ByteReader(ByteView bytes, std::string_view what) : bytes_(bytes), what_(what) {}

  bool empty() const { return bytes_.empty(); }
  std::size_t remaining() const { return bytes_.size(); }
  /// The position in the outermost reader's bytes.
  std::size_t offset() const { return offset_; }

  std::uint8_t u8() { return take(1)[0]; }
  std::uint16_t u16() { return static_cast<std::uint16_t>(number(2)); }
  std::uint32_t u24() { return static_cast<std::uint32_t>(number(3)); }
  std::uint32_t u32() { return static_cast<std::uint32_t>(number(4)); }
  std::uint64_t u64() { return number(8); }
  float f32() { return std::bit_cast<float>(u32()); }
  IpAddress ipv4() { return IpAddress::from_bytes(take(4)); }
  IpAddress ipv6() { return IpAddress::from_bytes(take(16)); }
  IpAddress address(bool v6) { return v6 ? ipv6() : ipv4(); }
  /// An unsigned number of up to 8 bytes.
  std::uint64_t number(std::size_t size);

  ByteView take(std::size_t size);
  ByteView rest() { return take(remaining()); }
  void skip(std::size_t size) { take(size); }
  /// A reader over the next `size` bytes, which this one passes over.
  ByteReader part(std::size_t size, std::string_view what);
  /// The same for a stated `length` that includes `header` bytes which are already read.
  ByteReader body(std::size_t length, std::size_t header, std::string_view what);

  void expect_end() const;
  /// Throws a DecodeError that names the structure and the position.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  ByteView bytes_;
  std::string_view what_;
  std::size_t offset_ = 0;
};

/// Builds big-endian bytes.
class ByteWriter {
 public:
  void u8(std::uint8_t value) { bytes_.push_back(value); }
  void u16(std::uint16_t value) { number(value, 2); }
  void u24(std::uint32_t value) { number(value, 3); }
  void u32(std::uint32_t value) { number(value, 4); }
  void u64(std::uint64_t value) { number(value, 8); }
  void f32(float value) { u32(std::bit_cast<std::uint32_t>(value)); }
  void address(const IpAddress& value) { append(value.bytes()); }
  void number(std::uint64_t value, std::size_t size);
  void append(ByteView more) { bytes_.insert(bytes_.end(), more.begin(), more.end()); }
  void zeros(std::size_t count) { bytes_.resize(bytes_.size() + count); }
  void pad_to(std::size_t multiple) { zeros((multiple - size() % multiple) % multiple); }

  /// Fills in a field of `size` bytes at `position`. Throws std::length_error if the value does not fit.
  void patch(std::size_t position, std::size_t size, std::uint64_t value);

  std::size_t size() const { return bytes_.size(); }
  ByteView view() const { return bytes_; }
  Bytes finish() { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

}  // namespace byway
