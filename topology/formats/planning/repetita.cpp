// REPETITA: tables of a stated length, which name nodes by their position.

#include <fmt/core.h>

#include "topology/formats/planning/planning_data.hpp"
#include "topology/formats/planning/tokens.hpp"

namespace byway {
namespace {

using Words = std::vector<std::string_view>;

bool starts_with_table(std::string_view text, std::string_view title) {
  Tokens tokens(text, "()");
  return tokens.next() == title && parse_unsigned(tokens.next()) && tokens.next() == "label";
}

class RepetitaTables {
 public:
  RepetitaTables(std::string_view text, const PlanningData& data) : lines_(text), data_(data) {}

  void read(std::string_view title, std::string_view columns,
            const std::function<void(const Words&, std::size_t)>& row) {
    const Words heading = next();
    const auto count = heading.size() == 2 && heading[0] == title ? parse_unsigned(heading[1]) : std::nullopt;
    if (!count)
      data_.fail(lines_.number(),
                 fmt::format(R"(expected "{}" and a count; is the count above right?)", title));
    const Words expected = split_words(columns);
    if (next() != expected) data_.fail(lines_.number(), "expected the heading " + in_quotes(columns));
    for (std::size_t i = 0; i < *count; ++i) {
      const Words words = next();
      if (words.size() != expected.size()) {
        data_.fail(lines_.number(),
                   fmt::format("expected row {} of {} {}, as {}", i + 1, *count, title, in_quotes(columns)));
      }
      row(words, lines_.number());
    }
  }

  void expect_end() {
    if (!next().empty()) data_.fail(lines_.number(), "more rows than the count says");
  }

 private:
  Words next() {
    while (const auto line = lines_.next()) {
      if (Words words = split_words(*line); !words.empty() && !words[0].starts_with('#')) return words;
    }
    return {};
  }

  LineReader lines_;
  const PlanningData& data_;
};

void read_demand_table(const Source& source, const Network& network, Import& import) {
  constexpr Bandwidth kKilobitPerSecond = 1000;
  PlanningData data(source.name);
  data.assume_demand_unit(kKilobitPerSecond);
  RepetitaTables tables(source.content, data);
  tables.read("DEMANDS", "label src dest bw", [&](const Words& words, std::size_t line) {
    data.add_demand(line) = {line, std::string(words[0]), std::string(words[1]), std::string(words[2]),
                             data.number(words[3], "bw", line)};
  });
  tables.expect_end();
  const auto node_name = [&](const std::string& id, std::size_t line) {
    const auto position = parse_unsigned(id);
    if (!position || *position >= network.nodes.size()) {
      data.fail(line, fmt::format("no node has the position {}: the network has {}", in_quotes(id),
                                  counted(network.nodes.size(), "node")));
    }
    return network.nodes[id_at<NodeId>(*position)].name;
  };
  data.import_demands(node_name, import);
}

}  // namespace

bool is_repetita_graph(std::string_view text) {
  return starts_with_table(text, "NODES");
}

bool is_repetita_demands(std::string_view text) {
  return starts_with_table(text, "DEMANDS");
}

void read_repetita_graph(const Source& source, Import& import) {
  PlanningData data(source.name);
  data.set_directed(true);
  RepetitaTables tables(source.content, data);
  std::size_t position = 0;
  tables.read("NODES", "label x y", [&](const Words& words, std::size_t line) {
    data.add_site(line).id = std::to_string(position++);
    data.describe_site("label", words[0]);
    data.describe_site("x", words[1]);
    data.describe_site("y", words[2]);
  });
  tables.read("EDGES", "label src dest weight bw delay", [&](const Words& words, std::size_t line) {
    const double delay = data.number(words[5], "delay", line);
    if (delay < 0 || delay > kMaxDelay) data.fail(line, fmt::format("delay must be from 0 to {}", kMaxDelay));
    data.add_span(line) = {.line = line,
                           .name = std::string(words[0]),
                           .source = std::string(words[1]),
                           .target = std::string(words[2]),
                           .delay = delay};
    data.describe_span("weight", words[3]);
  });
  tables.expect_end();
  data.import_into(import);
}

void read_repetita_demands(const Source& source, Import& import) {
  const auto read = [&](const Network& network) { read_demand_table(source, network, import); };
  import.later.emplace_back(read);
}

}  // namespace byway
