// SNDlib's native format: sections of records in round brackets.

#include "topology/formats/planning/planning_data.hpp"
#include "topology/formats/planning/tokens.hpp"

namespace byway {
namespace {

constexpr std::string_view kSndlibMark = "?SNDlib";

class SndlibReader {
 public:
  SndlibReader(const Source& source, PlanningData& data) : tokens_(source.content, "()"), data_(data) {}

  void read() {
    if (tokens_.accept(kSndlibMark)) tokens_.rest_of_line();
    while (!tokens_.peek().empty()) {
      const std::string section = word("a section's name");
      expect("(");
      if (section == "META") {
        read_records(&SndlibReader::read_meta);
      } else if (section == "NODES") {
        read_records(&SndlibReader::read_node);
      } else if (section == "LINKS") {
        read_records(&SndlibReader::read_link);
      } else if (section == "DEMANDS") {
        read_records(&SndlibReader::read_demand);
      } else if (section == "ADMISSIBLE_PATHS") {
        skip_group();
      } else {
        data_.fail(tokens_.line(), "unknown section " + in_quotes(section) +
                                       did_you_mean(section, names("NODES", "LINKS", "DEMANDS")));
      }
    }
  }

 private:
  [[noreturn]] void expected(const std::string& what, std::string_view found) {
    data_.fail(tokens_.line(),
               "expected " + what + ", found " + (found.empty() ? "the end of the file" : in_quotes(found)));
  }

  void expect(std::string_view bracket) {
    if (!tokens_.accept(bracket)) expected(in_quotes(bracket), tokens_.peek());
  }

  std::string word(const char* what) {
    const std::string_view token = tokens_.next();
    if (token.empty() || token == "(" || token == ")") expected(what, token);
    return std::string(token);
  }

  double number(const char* what) {
    const std::string text = word(what);
    return data_.number(text, what, tokens_.line());
  }

  void skip_group() {
    if (!tokens_.skip_group()) expected(in_quotes(")"), "");
  }

  void read_records(void (SndlibReader::*read_record)()) {
    while (!tokens_.accept(")")) (this->*read_record)();
  }

  void read_meta() {
    const std::string key = word("an attribute");
    const std::string_view value = tokens_.rest_of_line();
    if (key == "unit") data_.set_demand_unit(value.substr(value.find('=') + 1), tokens_.line());
  }

  void read_node() {
    Site& site = data_.add_site(tokens_.line());
    site.id = word("a node");
    if (!tokens_.accept("(")) return;
    site.x = number("the longitude");
    site.y = number("the latitude");
    expect(")");
  }

  template <typename Item>
  void read_ends(Item& item) {
    item.name = word("a name");
    expect("(");
    item.source = word("the source");
    item.target = word("the target");
    expect(")");
  }

  void read_link() {
    read_ends(data_.add_span(tokens_.line()));
    for (const char* field : {"the capacity", "the capacity's cost", "the routing cost", "the setup cost"})
      number(field);
    expect("(");
    skip_group();
  }

  void read_demand() {
    Demand& demand = data_.add_demand(tokens_.line());
    read_ends(demand);
    number("the routing unit");
    demand.volume = number("the demand");
    demand.max_hops = hop_bound(word("the longest path"));
  }

  Tokens tokens_;
  PlanningData& data_;
};

}  // namespace

std::optional<std::uint32_t> hop_bound(std::string_view text) {
  const auto hops = parse_unsigned(text);
  if (!hops || *hops == 0 || *hops > UINT32_MAX) return std::nullopt;
  return static_cast<std::uint32_t>(*hops);
}

bool is_sndlib_native(std::string_view text) {
  Tokens tokens(text, "()");
  const std::string_view first = tokens.next();
  return first == kSndlibMark || ((first == "META" || first == "NODES") && tokens.accept("("));
}

void read_sndlib_native(const Source& source, Import& import) {
  PlanningData data(source.name);
  SndlibReader(source, data).read();
  if (import.matrix == nullptr) data.guess_direction(import.warnings);
  data.import_into(import);
}

}  // namespace byway
