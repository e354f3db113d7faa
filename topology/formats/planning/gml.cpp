// GML: nested lists of keys and values.

#include <pugixml.hpp>

#include "topology/formats/planning/planning_data.hpp"
#include "topology/formats/planning/tokens.hpp"

namespace byway {
namespace {

/// GML writes special characters as XML does.
std::string without_entities(std::string_view text) {
  pugi::xml_document holder;
  if (text.find('&') == std::string_view::npos ||
      !holder.load_string(("<s v=\"" + std::string(text) + "\"/>").c_str())) {
    return std::string(text);
  }
  return holder.first_child().first_attribute().value();
}

class GmlReader {
 public:
  GmlReader(const Source& source, PlanningData& data) : tokens_(source.content, "[]"), data_(data) {}

  void read() {
    while (!tokens_.peek().empty()) {
      if (tokens_.next() == "graph" && tokens_.accept("[")) {
        read_graph();
      } else {
        value();
      }
    }
  }

 private:
  /// Nothing at the end of the list.
  std::optional<std::string_view> key() {
    const std::string_view token = tokens_.next();
    if (token == "]") return std::nullopt;
    if (token.empty()) data_.fail(tokens_.line(), R"(the file ends before a closing "]")");
    if (std::isalpha(static_cast<unsigned char>(token[0])) == 0 && token[0] != '_') {
      data_.fail(tokens_.line(), "expected a key, found " + in_quotes(token));
    }
    return token;
  }

  /// Empty for a list, which it passes over.
  std::string value() {
    const std::size_t line = tokens_.line();
    const std::string_view token = tokens_.next();
    if (token.empty() || token == "]") data_.fail(line, "a key has no value");
    if (token == "[") {
      if (!tokens_.skip_group()) data_.fail(line, R"(this "[" is never closed)");
      return "";
    }
    if (token[0] != '"') return std::string(token);
    if (token.size() < 2 || token.back() != '"') data_.fail(line, "this string is never closed");
    return without_entities(token.substr(1, token.size() - 2));
  }

  void read_graph() {
    while (const auto name = key()) {
      if (name == "node" && tokens_.accept("[")) {
        read_node();
      } else if (name == "edge" && tokens_.accept("[")) {
        read_edge();
      } else if (const std::string text = value(); name == "directed") {
        data_.set_directed(text == "1");
      }
    }
  }

  void read_node() {
    Site& site = data_.add_site(tokens_.line());
    while (const auto name = key()) {
      const std::string text = value();
      if (name == "id") site.id = text;
      data_.describe_site(*name, text);
    }
  }

  void read_edge() {
    Span& span = data_.add_span(tokens_.line());
    while (const auto name = key()) {
      const std::string text = value();
      if (name == "source") span.source = text;
      if (name == "target") span.target = text;
      data_.describe_span(*name, text);
    }
  }

  Tokens tokens_;
  PlanningData& data_;
};

}  // namespace

bool is_gml(std::string_view text) {
  Tokens tokens(text, "[]");
  for (int pair = 0; pair < 8; ++pair) {  // "Creator" and the like may come first
    const std::string_view key = tokens.next();
    if (tokens.next() == "[") return key == "graph";
  }
  return false;
}

void read_gml(const Source& source, Import& import) {
  PlanningData data(source.name);
  GmlReader(source, data).read();
  data.import_into(import);
}

}  // namespace byway
