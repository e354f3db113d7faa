#include "server/settings.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/text.hpp"

namespace byway {

struct SettingsTable::Document {
  toml::table root;
  std::string file_name;
  std::filesystem::path folder;
  /// By full keys, such as "http.listen": what the values that were set from outside the file are called.
  std::map<std::string, std::string> origins;
  /// For each table's full key, the keys that were asked for in it.
  std::map<std::string, std::set<std::string>> asked;

  [[noreturn]] void fail(const std::string& full_key, const toml::node* node,
                         const std::string& cause) const {
    if (const auto origin = origins.find(full_key); origin != origins.end())
      throw InputError(origin->second, cause);
    if (file_name.empty()) throw InputError("setting " + full_key, cause);
    const auto line = node ? node->source().begin.line : 0;
    throw InputError(fmt::format("{}{}: {}", file_name, line ? fmt::format(":{}", line) : "", full_key),
                     cause);
  }
};

namespace {

constexpr std::size_t kMaxSettingsBytes = std::size_t{1} << 20;
constexpr std::size_t kMostKeyParts = 64;

std::string joined_key(const std::string& table, std::string_view key) {
  return table.empty() ? std::string(key) : fmt::format("{}.{}", table, key);
}

std::optional<double> seconds_in(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, double>, 6> kUnits{
      {{"ms", 0.001}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}, {"", 1}}};
  const auto& [suffix, seconds] =
      *std::ranges::find_if(kUnits, [&](auto unit) { return text.ends_with(unit.first); });
  const auto count = parse_real(trim(text.substr(0, text.size() - suffix.size())));
  return count ? std::optional(*count * seconds) : std::nullopt;
}

/// What follows the part of a dotted key with which `text` begins; empty if it begins with none.
std::string_view after_key_part(std::string_view text) {
  if (text.starts_with('"') || text.starts_with('\'')) {
    std::size_t end = 1;
    while (end < text.size() && text[end] != text[0]) end += text[0] == '"' && text[end] == '\\' ? 2 : 1;
    return text.substr(std::min(end + 1, text.size()));
  }
  const std::size_t end = text.find_first_of(".,=\"' \t\n");
  return end == 0 || end == std::string_view::npos ? "" : text.substr(end);
}

/// toml++ 3.3 limits how deep values nest, but overflows the stack on a key such as a.a.a with enough parts.
/// Every dot is tried, so that this need not know where strings and comments are.
void reject_deep_keys(std::string_view toml, const std::string& file_name) {
  const auto after_blanks = [](std::string_view text) {
    return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
  };
  for (std::size_t dot = toml.find('.'); dot != std::string_view::npos; dot = toml.find('.', dot + 1)) {
    std::string_view rest = toml.substr(dot);
    for (std::size_t parts = 1; rest.starts_with('.'); ++parts) {
      if (parts == kMostKeyParts) {
        throw InputError(place_of(file_name, LineCounter(toml).line_at(dot)),
                         fmt::format("a key may have {} parts at most", kMostKeyParts));
      }
      rest = after_blanks(after_key_part(after_blanks(rest.substr(1))));
    }
  }
}

void reject_unread_in(SettingsTable::Document& document, const toml::table& table, const std::string& path) {
  const auto& asked = document.asked[path];
  for (const auto& [key, node] : table) {
    const std::string full_key = joined_key(path, key.str());
    if (!asked.contains(std::string(key.str()))) {
      document.fail(full_key, &node, "there is no such setting" + did_you_mean(key.str(), asked));
    }
    if (node.is_table()) reject_unread_in(document, *node.as_table(), full_key);
    if (!node.is_array_of_tables()) continue;
    for (const auto& element : *node.as_array()) reject_unread_in(document, *element.as_table(), full_key);
  }
}

template <typename Value>
void override_value(SettingsTable::Document& document, std::string_view table, std::string_view key,
                    Value value, std::string origin) {
  toml::node& section = document.root.emplace<toml::table>(table).first->second;
  if (!section.is_table()) document.fail(std::string(table), &section, "expected a table");
  section.as_table()->insert_or_assign(key, std::move(value));
  const std::string full_key = joined_key(std::string(table), key);
  document.origins[full_key] = origin.empty() ? "setting " + full_key : std::move(origin);
}

}  // namespace

struct SettingsTable::Place {
  std::shared_ptr<Document> document;
  /// Null if the file does not have it.
  const toml::table* table;
  std::string path;

  const toml::node* find(std::string_view key) const {
    document->asked[path].emplace(key);
    return table ? table->get(key) : nullptr;
  }

  std::string located(std::string_view key, const std::string& file) const {
    return document->origins.contains(joined_key(path, key)) ? file : (document->folder / file).string();
  }

  /// `parse` gets the text, and throws InputError with the cause alone.
  template <typename Parse>
  auto parsed(std::string_view key, const std::string& text, const Parse& parse) const {
    try {
      return parse(text);
    } catch (const InputError& error) {
      document->fail(joined_key(path, key), find(key), error.what());
    }
  }
};

void SettingsTable::fail(std::string_view key, const std::string& cause) const {
  const toml::node* node = place_->find(key);
  place_->document->fail(joined_key(place_->path, key), node ? node : place_->table, cause);
}

std::optional<bool> SettingsTable::flag(std::string_view key) const {
  const toml::node* node = place_->find(key);
  if (node && !node->is_boolean()) fail(key, "expected true or false, without quotes");
  return node ? node->value<bool>() : std::nullopt;
}

std::optional<std::int64_t> SettingsTable::integer(std::string_view key, std::int64_t least,
                                                   std::int64_t most) const {
  const toml::node* node = place_->find(key);
  if (!node) return std::nullopt;
  const auto value = node->value_exact<std::int64_t>();
  if (!value || *value < least || *value > most) {
    fail(key, fmt::format("expected a whole number from {} to {}", least, most));
  }
  return value;
}

std::optional<double> SettingsTable::number(std::string_view key, double least, double most) const {
  const toml::node* node = place_->find(key);
  if (!node) return std::nullopt;
  const auto value = node->value<double>();
  if (!value || std::isnan(*value) || *value < least || *value > most) {
    fail(key, fmt::format("expected a number from {} to {}", least, most));
  }
  return value;
}

std::optional<std::string> SettingsTable::number_or_text(std::string_view key) const {
  const toml::node* node = place_->find(key);
  if (!node || node->is_string()) return text(key);
  const auto value = node->value<double>();
  if (!value) fail(key, "expected a number");
  return fmt::format("{}", *value);
}

std::optional<std::chrono::milliseconds> SettingsTable::duration(std::string_view key) const {
  constexpr double kTenYears = 3650.0 * 86400;
  const toml::node* node = place_->find(key);
  if (!node) return std::nullopt;
  const auto seconds = node->is_string() ? seconds_in(node->as_string()->get()) : node->value<double>();
  if (!seconds || std::isnan(*seconds) || *seconds < 0 || *seconds > kTenYears) {
    fail(key, R"(expected a time of up to ten years, such as "500ms", "30s", "5m", "2h" or "7d")");
  }
  return std::chrono::milliseconds(std::llround(*seconds * 1000));
}

std::optional<std::string> SettingsTable::text(std::string_view key) const {
  const toml::node* node = place_->find(key);
  if (node && !node->is_string()) fail(key, "expected text in quotes");
  return node ? node->value<std::string>() : std::nullopt;
}

std::vector<std::string> SettingsTable::texts(std::string_view key) const {
  const toml::node* node = place_->find(key);
  if (!node) return {};
  if (!node->is_array()) return {*text(key)};
  std::vector<std::string> all;
  for (const toml::node& element : *node->as_array()) {
    if (!element.is_string()) fail(key, "expected a list of texts in quotes");
    all.push_back(element.as_string()->get());
  }
  return all;
}

std::optional<std::string> SettingsTable::path(std::string_view key) const {
  const auto given = text(key);
  if (!given || given->empty()) return std::nullopt;
  return place_->located(key, *given);
}

std::vector<std::string> SettingsTable::paths(std::string_view key) const {
  std::vector<std::string> all = texts(key);
  std::erase(all, "");
  for (std::string& file : all) file = place_->located(key, file);
  return all;
}

std::optional<std::string> SettingsTable::secret(std::string_view key) const {
  const std::string file_key = std::string(key) + "_file";
  auto given = text(key);
  const auto file = path(file_key);
  if (!file) return given;
  if (given) fail(key, "give this or " + file_key + ", not both");
  return place_->parsed(file_key, *file, [](const std::string& name) {
    Warnings ignored;
    return std::string(trim(to_utf8(read_file(name), name, ignored)));
  });
}

std::optional<IpAddress> SettingsTable::address(std::string_view key) const {
  const auto given = text(key);
  if (!given) return std::nullopt;
  const auto parsed = IpAddress::parse(*given);
  if (!parsed) fail(key, in_quotes(*given) + " is not an IP address");
  return parsed;
}

std::optional<net::Endpoint> SettingsTable::endpoint(std::string_view key, std::uint16_t default_port) const {
  const auto given = text(key);
  if (!given) return std::nullopt;
  return place_->parsed(key, *given,
                        [&](std::string_view value) { return net::Endpoint::parse(value, default_port); });
}

net::AllowList SettingsTable::prefixes(std::string_view key) const {
  net::AllowList all;
  for (const std::string& given : texts(key)) all.push_back(place_->parsed(key, given, net::Prefix::parse));
  return all;
}

std::optional<std::size_t> SettingsTable::one_of(std::string_view key,
                                                 std::span<const std::string_view> choices) const {
  const auto given = text(key);
  if (!given) return std::nullopt;
  const auto found = std::ranges::find(choices, *given);
  if (found != choices.end()) return found - choices.begin();
  std::string listed;
  for (const std::string_view name : choices) listed += (listed.empty() ? "" : ", ") + in_quotes(name);
  fail(key, fmt::format("{} is not one of {}", in_quotes(*given), listed));
}

SettingsTable SettingsTable::table(std::string_view key) const {
  const toml::node* node = place_->find(key);
  const std::string full_key = joined_key(place_->path, key);
  if (node && !node->is_table()) fail(key, "expected a table, as [" + full_key + "] begins one");
  return SettingsTable(
      std::make_shared<Place>(place_->document, node ? node->as_table() : nullptr, full_key));
}

std::vector<SettingsTable> SettingsTable::tables(std::string_view key) const {
  const toml::node* node = place_->find(key);
  if (!node || (node->is_array() && node->as_array()->empty())) return {};
  const std::string full_key = joined_key(place_->path, key);
  if (!node->is_array_of_tables()) fail(key, "expected tables, each begun by [[" + full_key + "]]");
  std::vector<SettingsTable> all;
  for (const toml::node& element : *node->as_array()) {
    all.push_back(SettingsTable(std::make_shared<Place>(place_->document, element.as_table(), full_key)));
  }
  return all;
}

Settings::Settings() : document_(std::make_shared<SettingsTable::Document>()) {}

Settings Settings::load(const std::filesystem::path& file) {
  Warnings ignored;
  Settings settings = parse(to_utf8(read_file(file), file, ignored), file);
  settings.document_->folder = file.parent_path();
  return settings;
}

Settings Settings::parse(std::string_view toml, const std::string& file_name) {
  if (toml.size() > kMaxSettingsBytes) throw InputError(file_name, "settings may be 1 MiB long at most");
  reject_deep_keys(toml, file_name);
  Settings settings;
  settings.document_->file_name = file_name;
  try {
    settings.document_->root = toml::parse(toml);
  } catch (const toml::parse_error& error) {
    throw InputError(place_of(file_name, error.source().begin.line), clean_name(error.description()));
  }
  return settings;
}

void Settings::set(std::string_view table, std::string_view key, const std::string& value,
                   std::string origin) {
  override_value(*document_, table, key, value, std::move(origin));
}

void Settings::set(std::string_view table, std::string_view key, double value, std::string origin) {
  if (value == std::trunc(value) && std::abs(value) < 0x1p53) {
    return override_value(*document_, table, key, static_cast<std::int64_t>(value), std::move(origin));
  }
  override_value(*document_, table, key, value, std::move(origin));
}

void Settings::set_list(std::string_view table, std::string_view key, std::span<const std::string> texts,
                        std::string origin) {
  toml::array list;
  for (const std::string& text : texts) list.push_back(text);
  override_value(*document_, table, key, std::move(list), std::move(origin));
}

void Settings::set_flag(std::string_view table, std::string_view key, bool value) {
  override_value(*document_, table, key, value, {});
}

SettingsTable Settings::table(std::string_view name) const {
  return SettingsTable(std::make_shared<SettingsTable::Place>(document_, &document_->root, "")).table(name);
}

void Settings::reject_unread() const {
  reject_unread_in(*document_, document_->root, "");
}

}  // namespace byway
