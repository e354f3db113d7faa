#pragma once

#include <functional>
#include <map>
#include <stdexcept>
#include <string>

#include "base/bytes.hpp"

namespace byway::test {

/// Defining one registers it. See README.md.
class FuzzTarget {
 public:
  using Parser = std::function<void(ByteView)>;

  FuzzTarget(const char* name, Parser parser) noexcept : parser_(std::move(parser)) { all()[name] = this; }

  static std::map<std::string, const FuzzTarget*>& all() {
    static std::map<std::string, const FuzzTarget*> targets;
    return targets;
  }

  /// Returns whether the parser took the input.
  bool accepts(ByteView input) const {
    try {
      parser_(input);
      return true;
    } catch (const InputError&) {
      return false;
    }
  }

 private:
  Parser parser_;
};

inline void fuzz_check(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

}  // namespace byway::test
