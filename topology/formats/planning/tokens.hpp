#pragma once

#include <algorithm>
#include <string_view>

#include "base/text.hpp"

namespace byway {

/// Splits bracketed text into words, quoted strings and brackets, passing over comments from "#".
class Tokens {
 public:
  /// `brackets` is the opening and the closing one.
  Tokens(std::string_view text, std::string_view brackets) : text_(text), brackets_(brackets), lines_(text) {}

  /// Empty at the end. A string keeps its quotes.
  std::string_view peek() {
    constexpr std::string_view kSpaces = " \t\n\f\v";
    while ((at_ = std::min(text_.find_first_not_of(kSpaces, at_), text_.size())) < text_.size() &&
           text_[at_] == '#') {
      at_ = text_.find('\n', at_);
    }
    const std::string_view rest = text_.substr(at_);
    if (rest.empty() || brackets_.find(rest[0]) != std::string_view::npos) return rest.substr(0, 1);
    if (rest[0] == '"') return rest.substr(0, std::min(rest.find('"', 1), rest.size()) + 1);
    const auto* const end = std::ranges::find_if(rest, [&](char letter) {
      return kSpaces.find(letter) != std::string_view::npos ||
             brackets_.find(letter) != std::string_view::npos;
    });
    return {rest.begin(), end};
  }

  std::string_view next() {
    const std::string_view token = peek();
    at_ += token.size();
    return token;
  }

  /// Passes over the next token if it is this one.
  bool accept(std::string_view token) { return peek() == token && !next().empty(); }

  /// Passes over everything up to the bracket that closes one already read. False if the text ends first.
  bool skip_group() {
    for (std::size_t depth = 1; depth > 0;) {
      const std::string_view token = next();
      if (token.empty()) return false;
      depth += token[0] == brackets_[0] ? 1 : token[0] == brackets_[1] ? -1 : 0;
    }
    return true;
  }

  std::string_view rest_of_line() {
    const std::string_view rest = text_.substr(at_, text_.find('\n', at_) - at_);
    at_ += rest.size();
    return rest;
  }

  /// Of the token last looked at.
  std::size_t line() { return lines_.line_at(at_); }

 private:
  std::string_view text_;
  std::string_view brackets_;
  LineCounter lines_;
  std::size_t at_ = 0;
};

}  // namespace byway
