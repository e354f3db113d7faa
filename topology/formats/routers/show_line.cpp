#include "topology/formats/routers/show_line.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "topology/formats/limits.hpp"

namespace byway {
namespace {

constexpr std::string_view kAddressLetters = "0123456789abcdefABCDEF.:";
/// The longest name, with a pseudonode's number.
constexpr std::size_t kMaxShownIdBytes = kMaxNameBytes + 3;

/// What is left of a line after a pager has wiped its prompt off it.
std::string_view without_pager(std::string_view line) {
  line.remove_prefix(line.rfind('\b') + 1);
  for (const std::string_view prompt : {"--More--", ")---"}) {
    if (const std::size_t at = line.rfind(prompt); at != std::string_view::npos)
      line.remove_prefix(at + prompt.size());
  }
  return trim(line);
}

}  // namespace

ShowLine::ShowLine(std::string_view text, const std::string& file, std::size_t number)
    : text_(without_pager(text)), folded_(lower_case(text_)), file_(file), number_(number) {
  std::ranges::replace(folded_, '_', ' ');
}

std::string_view ShowLine::after(std::string_view label) const {
  const std::size_t at = folded_.find(label);
  return at == std::string::npos ? std::string_view() : trim(text_.substr(at + label.size()));
}

std::string_view ShowLine::word(std::string_view label, std::size_t skipped) const {
  const auto words = split_words(after(label));
  return skipped < words.size() ? words[skipped].substr(0, words[skipped].find(',')) : std::string_view();
}

std::optional<std::uint32_t> ShowLine::number(std::string_view label, std::size_t skipped,
                                              std::uint32_t most) const {
  if (!has(label)) return std::nullopt;
  const auto value = parse_unsigned(word(label, skipped));
  if (!value || *value > most)
    fail(fmt::format("expected a number up to {} after {}", most, in_quotes(label)));
  return static_cast<std::uint32_t>(*value);
}

std::optional<Bandwidth> ShowLine::bandwidth(std::string_view label, double unit, std::size_t skipped) const {
  if (!has(label)) return std::nullopt;
  try {
    return parse_bandwidth(word(label, skipped), unit);
  } catch (const InputError& error) {
    fail(error.what());
  }
}

std::optional<IpAddress> ShowLine::address(std::string_view label) const {
  if (!has(label)) return std::nullopt;
  const auto value = IpAddress::parse(word(label));
  if (!value) fail("expected an address after " + in_quotes(label));
  return value;
}

std::vector<ShownHop> ShowLine::hops() const {
  std::vector<ShownHop> found;
  for (std::string_view rest = text_; !rest.empty() && found.size() <= kMaxShownHops;) {
    const std::string_view token = rest.substr(0, rest.find_first_not_of(kAddressLetters));
    rest.remove_prefix(std::max<std::size_t>(token.size(), 1));
    if (const auto address = token.size() > 2 ? IpAddress::parse(token) : std::nullopt) {
      found.push_back({*address, rest.starts_with('*') || rest.starts_with(" L ") || rest == " L"});
    }
  }
  return found;
}

bool ShowLine::continues_route() const {
  return starts_with("<self>") || IpAddress::parse(text_.substr(0, text_.find_first_not_of(kAddressLetters)));
}

bool ShowLine::is_prompt() const {
  return starts_with("show ") || has("> show ") || has("#sh") || has("# sh");
}

std::string ShowLine::place() const {
  return place_of(file_, number_);
}

void ShowLine::fail(const std::string& cause) const {
  throw InputError(place(), cause);
}

void ShowLine::fail_for_too_many_srlgs() const {
  fail(fmt::format("a link is in more than {} SRLGs", kMaxSrlgsPerLink));
}

void each_show_line(const Source& source, const std::function<void(const ShowLine&)>& visit) {
  LineReader lines(source.content);
  while (const auto line = lines.next()) visit(ShowLine(*line, source.name, lines.number()));
}

Vertex vertex_shown_as(std::string_view id) {
  if (id.size() > kMaxShownIdBytes) return {};
  if (const auto address = IpAddress::parse(id)) return ospf_vertex(*address);
  // Junos calls an OSPF LAN by its designated router's address and a number.
  if (const auto address = IpAddress::parse(id.substr(0, id.rfind('-')))) return ospf_vertex(*address, true);
  const bool numbered = id.size() > 3 && id[id.size() - 3] == '.' &&
                        parse_unsigned("0x" + std::string(id.substr(id.size() - 2)));
  const bool pseudonode = numbered && !id.ends_with(".00");
  const std::string_view system = numbered ? id.substr(0, id.size() - 3) : id;
  const bool is_system_id = system.size() == 14 && system[4] == '.' && system[9] == '.';
  const std::string text = clean_name(pseudonode ? id : system);
  return {is_system_id ? Vertex::Igp::isis : Vertex::Igp::other, is_system_id ? lower_case(text) : text,
          pseudonode};
}

}  // namespace byway
