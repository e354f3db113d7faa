#pragma once

#include <cstdint>
#include <string_view>

#include "base/random.hpp"

namespace byway {

/// A hash that, unlike std::hash, is the same in every build, so that it may be stored. It is not for
/// security.
class Digest {
 public:
  Digest& add(std::uint64_t number) {
    state_ = Random(state_ ^ number).next();
    return *this;
  }
  Digest& add(std::string_view text) {
    for (const char letter : text) add(static_cast<unsigned char>(letter));
    return add(text.size());
  }
  std::uint64_t value() const { return state_; }

 private:
  std::uint64_t state_ = 0;
};

}  // namespace byway
