#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace byway {

/// Positions in one Network. Across networks, only names identify.
enum class NodeId : std::uint32_t {};
enum class LinkId : std::uint32_t {};
/// One direction of a link: twice its LinkId from `from` to `to`, and one more for the way back.
enum class ArcId : std::uint32_t {};

template <typename Id>
concept Identifier = std::is_enum_v<Id>;

template <Identifier Id>
constexpr std::uint32_t index_of(Id id) {
  return static_cast<std::uint32_t>(id);
}

template <Identifier Id>
constexpr Id id_at(std::size_t index) {
  return static_cast<Id>(index);
}

constexpr ArcId forward_arc(LinkId link) {
  return ArcId{2 * index_of(link)};
}
constexpr ArcId opposite(ArcId arc) {
  return ArcId{index_of(arc) ^ 1U};
}
constexpr LinkId link_of(ArcId arc) {
  return LinkId{index_of(arc) / 2};
}
constexpr bool is_forward(ArcId arc) {
  return index_of(arc) % 2 == 0;
}

/// The identifiers below a count, for range-based loops.
template <Identifier Id>
class IdRange {
 public:
  struct Iterator {
    std::uint32_t at;
    constexpr Id operator*() const { return static_cast<Id>(at); }
    constexpr void operator++() { ++at; }
    constexpr bool operator==(const Iterator&) const = default;
  };
  constexpr explicit IdRange(std::size_t count) : count_(static_cast<std::uint32_t>(count)) {}
  constexpr Iterator begin() const { return {0}; }
  constexpr Iterator end() const { return {count_}; }

 private:
  std::uint32_t count_;
};

/// A vector that only one kind of identifier can index.
template <Identifier Id, typename Value>
class IdVector : public std::vector<Value> {
 public:
  using std::vector<Value>::vector;
  decltype(auto) operator[](Id id) { return std::vector<Value>::operator[](index_of(id)); }
  decltype(auto) operator[](Id id) const { return std::vector<Value>::operator[](index_of(id)); }
  IdRange<Id> ids() const { return IdRange<Id>(this->size()); }
  Id add(Value value) {
    this->push_back(std::move(value));
    return id_at<Id>(this->size() - 1);
  }
};

/// Consecutive arcs.
using Route = std::vector<ArcId>;

}  // namespace byway
