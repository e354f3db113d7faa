#pragma once

// What the readers of routers' show commands share. They look for labels anywhere in a line, so indentation,
// prompts and pagers' leftovers do no harm.

#include <functional>

#include "topology/formats/load.hpp"
#include "topology/linkstate/adverts.hpp"

namespace byway {

inline constexpr std::size_t kMaxShownHops = 1'024;
inline constexpr std::size_t kLongestShownArea = 40;

struct ShownHop {
  IpAddress address;
  bool loose = false;
};

class ShowLine {
 public:
  ShowLine(std::string_view text, const std::string& file, std::size_t number);

  // Labels are given in lower case, and match in any; an underscore counts as a space.
  bool has(std::string_view label) const { return folded_.find(label) != std::string::npos; }
  bool starts_with(std::string_view label) const { return folded_.starts_with(label); }
  /// All that follows the label.
  std::string_view after(std::string_view label) const;
  /// The word after the label, or the nth from there; empty if there is none.
  std::string_view word(std::string_view label, std::size_t skipped = 0) const;

  // Nothing if the label is absent. They throw InputError if what follows it is something else.
  std::optional<std::uint32_t> number(std::string_view label, std::size_t skipped = 0,
                                      std::uint32_t most = UINT32_MAX) const;
  std::optional<Bandwidth> bandwidth(std::string_view label, double unit, std::size_t skipped = 0) const;
  std::optional<IpAddress> address(std::string_view label) const;

  /// Every address in the line, up to one more than kMaxShownHops; one that "*" or " L" follows is loose.
  std::vector<ShownHop> hops() const;
  /// Whether it goes on with a list of addresses from the line above.
  bool continues_route() const;
  /// Whether a command is typed in it, which ends the output of the one before.
  bool is_prompt() const;

  /// A piece of this line, to look for labels in.
  ShowLine part(std::string_view text) const { return {text, file_, number_}; }
  std::string_view text() const { return text_; }
  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail_for_too_many_srlgs() const;

 private:
  std::string_view text_;
  std::string folded_;
  const std::string& file_;
  std::size_t number_;
};

void each_show_line(const Source& source, const std::function<void(const ShowLine&)>& visit);

/// From "10.0.0.1", "0000.0000.0001.00", or a hostname in its place, as "r1.00" or the pseudonode "r1.02".
/// Its `id` is empty if that is too long for a name.
Vertex vertex_shown_as(std::string_view id);

}  // namespace byway
