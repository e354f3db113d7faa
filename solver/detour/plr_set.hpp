#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace byway {

/// A set of a problem's terminals (or of other small numbers), in `Words` machine words.
template <std::size_t Words>
class PlrSet {
 public:
  static constexpr std::size_t kCapacity = 64 * Words;

  static PlrSet of(std::size_t member) {
    PlrSet set;
    set.add(member);
    return set;
  }

  void add(std::size_t member) { words_[word_of(member)] |= bit_of(member); }
  void remove(std::size_t member) { words_[word_of(member)] &= ~bit_of(member); }
  bool has(std::size_t member) const { return (words_[word_of(member)] & bit_of(member)) != 0; }
  bool empty() const { return *this == PlrSet{}; }
  bool within(const PlrSet& other) const { return (*this - other).empty(); }
  bool meets(const PlrSet& other) const { return !(*this & other).empty(); }

  /// The lowest member; kCapacity if there is none.
  std::size_t first() const {
    for (std::size_t w = 0; w < Words; ++w) {
      if (words_[w] != 0) return 64 * w + std::countr_zero(words_[w]);
    }
    return kCapacity;
  }

  /// Whether the members form more than `most` runs of consecutive numbers.
  bool has_more_runs_than(std::size_t most) const {
    std::uint64_t carry = 0;
    for (const std::uint64_t word : words_) {
      for (std::uint64_t starts = word & ~(word << 1 | carry); starts != 0; starts &= starts - 1) {
        if (most-- == 0) return true;
      }
      carry = word >> 63;
    }
    return false;
  }

  template <typename Visit>
  void for_each(Visit visit) const {
    for (std::size_t w = 0; w < Words; ++w) {
      for (std::uint64_t rest = words_[w]; rest != 0; rest &= rest - 1)
        visit(64 * w + std::countr_zero(rest));
    }
  }

  template <typename Test>
  bool any_of(Test test) const {
    for (std::size_t w = 0; w < Words; ++w) {
      for (std::uint64_t rest = words_[w]; rest != 0; rest &= rest - 1) {
        if (test(64 * w + std::countr_zero(rest))) return true;
      }
    }
    return false;
  }

  std::uint64_t hash() const {
    std::uint64_t mixed = 0;
    for (const std::uint64_t word : words_) mixed = (std::rotl(mixed, 29) ^ word) * 0x9e3779b97f4a7c15;
    return mixed;
  }

  friend PlrSet operator&(PlrSet set, const PlrSet& other) {
    for (std::size_t w = 0; w < Words; ++w) set.words_[w] &= other.words_[w];
    return set;
  }
  friend PlrSet operator|(PlrSet set, const PlrSet& other) {
    for (std::size_t w = 0; w < Words; ++w) set.words_[w] |= other.words_[w];
    return set;
  }
  friend PlrSet operator-(PlrSet set, const PlrSet& other) {
    for (std::size_t w = 0; w < Words; ++w) set.words_[w] &= ~other.words_[w];
    return set;
  }
  PlrSet& operator&=(const PlrSet& other) { return *this = *this & other; }
  PlrSet& operator|=(const PlrSet& other) { return *this = *this | other; }
  PlrSet& operator-=(const PlrSet& other) { return *this = *this - other; }
  bool operator==(const PlrSet& other) const {
    std::uint64_t differs = 0;
    for (std::size_t w = 0; w < Words; ++w) differs |= words_[w] ^ other.words_[w];
    return differs == 0;
  }

 private:
  static std::size_t word_of(std::size_t member) { return Words == 1 ? 0 : member / 64; }
  static std::uint64_t bit_of(std::size_t member) { return std::uint64_t{1} << member % 64; }

  std::array<std::uint64_t, Words> words_{};
};

}  // namespace byway
