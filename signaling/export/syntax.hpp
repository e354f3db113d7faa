#pragma once

// Each vendor's commands for a tunnel. docs/export.md names the sources.

#include <fmt/core.h>

#include <iterator>

#include "signaling/export/tunnel.hpp"

namespace byway {

class Script {
 public:
  explicit Script(std::string loopback) : loopback_(std::move(loopback)) {}

  template <typename... Values>
  void line(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
    text_ += '\n';
  }
  const std::string& loopback() const { return loopback_; }
  const std::string& text() const { return text_; }

 private:
  std::string loopback_;
  std::string text_;
};

struct Syntax {
  std::string_view title;
  std::string_view comment;
  /// The last line of a file, if any.
  std::string_view commit;
  std::string_view loopback;
  /// Of bandwidth, in bit/s, and the most of them that can be written.
  Bandwidth unit;
  Bandwidth most_units;
  std::size_t most_hops;
  /// 0 if tunnels have only names.
  std::uint32_t last_number;
  bool binds_interface;
  bool has_admission_limit;
  bool bypass_can_reserve;
  bool has_detours;

  void (*add)(Script&, const ConfiguredTunnel&);
  void (*remove)(Script&, const ConfiguredTunnel&);
  /// Sets whichever of `signalled` and `admitted` are not zero.
  void (*resize)(Script&, const ConfiguredTunnel&);
  /// After an interface's first bypass is added, and after its last is removed. May be null.
  void (*claim_interface)(Script&, const std::string&) = nullptr;
  void (*release_interface)(Script&, const std::string&) = nullptr;
};

const Syntax& syntax_of(Vendor vendor);

/// The greatest `subscription` of Junos, in percent.
inline constexpr Bandwidth kJunosSubscription = 65000;

}  // namespace byway
