#pragma once

// The settings file (TOML). Each part of the server reads its own table; a key that nobody reads is an error.

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/enum_names.hpp"
#include "base/error.hpp"
#include "server/net/endpoint.hpp"

namespace byway {

/// One table, which may be absent. A bad value throws InputError with the file, the line and the key.
class SettingsTable {
 public:
  std::optional<bool> flag(std::string_view key) const;
  std::optional<std::int64_t> integer(std::string_view key, std::int64_t least, std::int64_t most) const;
  std::optional<double> number(std::string_view key, double least, double most) const;
  /// Text as it is, or a number as text.
  std::optional<std::string> number_or_text(std::string_view key) const;
  /// A number of seconds, or text such as "500ms", "30s", "5m", "2h" or "7d".
  std::optional<std::chrono::milliseconds> duration(std::string_view key) const;
  std::optional<std::string> text(std::string_view key) const;
  /// A list of strings, or one.
  std::vector<std::string> texts(std::string_view key) const;
  /// A relative path counts from the settings file's folder.
  std::optional<std::string> path(std::string_view key) const;
  /// A list of such paths, or one.
  std::vector<std::string> paths(std::string_view key) const;
  /// `key` itself, or the content of the file that KEY_file names, less white space at its ends.
  std::optional<std::string> secret(std::string_view key) const;
  std::optional<IpAddress> address(std::string_view key) const;
  std::optional<net::Endpoint> endpoint(std::string_view key, std::uint16_t default_port) const;
  net::AllowList prefixes(std::string_view key) const;

  template <typename Enum>
  std::optional<Enum> choice(std::string_view key) const {
    const auto position = one_of(key, enum_names(Enum{}));
    return position ? std::optional(static_cast<Enum>(*position)) : std::nullopt;
  }

  std::optional<std::size_t> one_of(std::string_view key, std::span<const std::string_view> choices) const;

  SettingsTable table(std::string_view key) const;
  /// An array of tables, as [[bgp.peers]] makes.
  std::vector<SettingsTable> tables(std::string_view key) const;

  [[noreturn]] void fail(std::string_view key, const std::string& cause) const;

  struct Document;
  struct Place;

 private:
  friend class Settings;
  explicit SettingsTable(std::shared_ptr<const Place> place) : place_(std::move(place)) {}

  std::shared_ptr<const Place> place_;
};

/// Copies share one document.
class Settings {
 public:
  /// All defaults.
  Settings();
  static Settings load(const std::filesystem::path& file);
  static Settings parse(std::string_view toml, const std::string& file_name);

  /// Overrides a value, as command-line flags do: set("bgp", "asn", 65000). Errors then name `origin`.
  void set(std::string_view table, std::string_view key, const std::string& value, std::string origin = {});
  void set(std::string_view table, std::string_view key, double value, std::string origin = {});
  void set_list(std::string_view table, std::string_view key, std::span<const std::string> texts,
                std::string origin);
  void set_flag(std::string_view table, std::string_view key, bool value);

  SettingsTable table(std::string_view name) const;
  /// Throws InputError for the first key that nothing has read, with a near match.
  void reject_unread() const;

 private:
  std::shared_ptr<SettingsTable::Document> document_;
};

}  // namespace byway
