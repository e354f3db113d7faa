#include "server/store/documents.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "topology/formats/network_json.hpp"

namespace byway {
namespace {

using Document = nlohmann::json;

std::string element_document(const JsonObject& base, const JsonObject& shaped) {
  JsonObject document{{"base", RawJson{base.spaced()}}};
  if (shaped != base) document.add("shaped", RawJson{shaped.spaced()});
  return document.text();
}

template <typename Enum>
Enum stored_enum(const Document& value) {
  const auto found = enum_named<Enum>(value.get_ref<const std::string&>());
  if (!found) throw InputError("the word " + value.dump() + " is unknown");
  return *found;
}

bool is_of_link(Failure failure) {
  return failure.kind == Failure::Kind::link || failure.kind == Failure::Kind::member;
}

void expect_count(const Document& head, StateTable table, std::size_t count) {
  const std::string name(name_of(table));
  const auto expected = head.at("rows").at(name).get<std::size_t>();
  if (count != expected)
    throw InputError(fmt::format("table {} has {} rows and not {}", name, count, expected));
}

/// Builds a snapshot, table by table.
class StateReader {
 public:
  StateReader(const RowSource& source, RowIds& rows) : source_(source), rows_(rows) {}

  SnapshotRef read() {
    source_(StateTable::state, [&](std::int64_t id, std::string_view text, ByteView) {
      if (id == kHeadRow) head_ = Document::parse(text);
      if (id != kOrderRow) return;
      const Document order = Document::parse(text);
      for (const Document& row : order.at("nodes")) rows_.nodes.push_back(row.get<std::uint32_t>());
      for (const Document& row : order.at("links")) rows_.links.push_back(row.get<std::uint32_t>());
    });
    if (head_.is_null()) head_ = Document::parse(head_document(empty_state()));
    const RowPositions positions(rows_);
    read_network(positions);
    read_bypasses(positions);
    read_lsps(positions);
    read_spare(positions);

    plan_.strategy = stored_enum<Strategy>(head_.at("strategy"));
    plan_.objective = stored_enum<Objective>(head_.at("objective"));
    plan_.bypass_objective = stored_enum<Objective>(head_.value("bypass_objective", head_.at("objective")));
    plan_.reserved = total_reservations(plan_);
    head_.at("warnings").get_to(plan_.warnings);
    head_.at("solve_seconds").get_to(plan_.solve_seconds);
    head_.at("version").get_to(snapshot_.version);
    head_.at("input_version").get_to(snapshot_.input_version);
    head_.at("planned_with").get_to(snapshot_.planned_with);
    snapshot_.steered_by = head_.value("steered_by", "");
    head_.at("improvable").get_to(snapshot_.improvable);
    snapshot_.plan = std::make_shared<const Plan>(std::move(plan_));
    return std::make_shared<const Snapshot>(std::move(snapshot_));
  }

 private:
  static Snapshot empty_state() {
    return {.base = std::make_shared<const Network>(),
            .plan = std::make_shared<const Plan>(Plan{make_ted({})})};
  }

  /// Calls `visit(id, document, routes)`, and gives the number of rows once it has checked it.
  template <typename Visit>
  std::size_t each(StateTable table, const Visit& visit) {
    std::size_t count = 0;
    source_(table, [&](std::int64_t id, std::string_view text, ByteView routes) {
      visit(id, Document::parse(text), routes);
      ++count;
    });
    expect_count(head_, table, count);
    return count;
  }

  void read_network(const RowPositions& positions) {
    Network base;
    base.nodes.resize(rows_.nodes.size());
    base.links.resize(rows_.links.size());
    Network shaped = base;
    std::unordered_map<std::string, NodeId> named;
    const std::size_t nodes =
        each(StateTable::nodes, [&](std::int64_t row, const Document& document, ByteView) {
          const NodeId id = positions.node(static_cast<std::uint32_t>(row));
          shaped.nodes[id] = base.nodes[id] = node_from_json(document.at("base"), "node", ignored_);
          if (document.contains("shaped"))
            shaped.nodes[id] = node_from_json(document["shaped"], "node", ignored_);
          named.emplace(base.nodes[id].name, id);
        });
    const NodeFinder find = [&](std::string_view name) {
      const auto found = named.find(std::string(name));
      return found == named.end() ? std::nullopt : std::optional(found->second);
    };
    const std::size_t links =
        each(StateTable::links, [&](std::int64_t row, const Document& document, ByteView) {
          const LinkId id = positions.link(static_cast<std::uint32_t>(row));
          shaped.links[id] = base.links[id] =
              link_from_json(document.at("base"), base, find, "link", ignored_);
          if (document.contains("shaped"))
            shaped.links[id] = link_from_json(document["shaped"], base, find, "link", ignored_);
        });
    if (nodes != base.nodes.size() || links != base.links.size())
      throw InputError("nodes or links are missing");
    head_.at("draining_srlgs").at("base").get_to(base.draining_srlgs);
    head_.at("draining_srlgs").at("shaped").get_to(shaped.draining_srlgs);
    snapshot_.base = std::make_shared<const Network>(std::move(base));
    plan_.ted = make_ted(std::move(shaped));
  }

  void read_bypasses(const RowPositions& positions) {
    each(StateTable::bypasses, [&](std::int64_t row, const Document& document, ByteView routes) {
      Bypass& bypass = plan_.bypasses.emplace_back();
      bypass.id = static_cast<BypassId>(row);
      bypass.protected_arc = positions.arc(document.at("protected_arc").get<std::uint32_t>());
      bypass.route = unpack_route(routes, positions);
      bypass.protects = stored_enum<Protects>(document.at("protects"));
      document.at("name").get_to(bypass.name);
      document.at("srlg_disjoint").get_to(bypass.srlg_disjoint);
      document.at("bandwidth_guaranteed").get_to(bypass.bandwidth_guaranteed);
      document.at("bandwidth").get_to(bypass.bandwidth);
      document.at("protected_bandwidth").get_to(bypass.protected_bandwidth);
      document.at("lsps").get_to(bypass.lsp_count);
    });
  }

  void read_lsps(const RowPositions& positions) {
    each(StateTable::lsps, [&](std::int64_t row, const Document& document, ByteView routes) {
      LspEntry entry{static_cast<std::uint64_t>(row), document.value("owner", ""),
                     document.at("revision").get<Version>()};
      entry.request =
          std::make_shared<const LspRequest>(lsp_from_json(document.at("request"), "LSP", ignored_));
      LspPlan plan = unpack_lsp_plan(routes, positions);
      plan.request = entry.request;
      entry.plan = plan_.lsps.emplace_back(std::make_shared<const LspPlan>(std::move(plan)));
      if (document.contains("broken")) {
        BrokenPath broken;
        document["broken"].at("nodes").get_to(broken.nodes);
        document["broken"].at("links").get_to(broken.links);
        document["broken"].at("backups").get_to(broken.backups);
        entry.broken = std::make_shared<const BrokenPath>(std::move(broken));
      }
      snapshot_.lsps.set(plan_.lsps.back()->request->name, std::move(entry));
    });
    expect_count(head_, StateTable::lsps, snapshot_.lsps.size());
  }

  void read_spare(const RowPositions& positions) {
    each(StateTable::spare, [&](std::int64_t row, const Document& document, ByteView) {
      Failure failure{stored_enum<Failure::Kind>(document.at("failure")),
                      document.at("subject").get<std::uint32_t>()};
      if (is_of_link(failure)) failure.subject = index_of(positions.link(failure.subject));
      if (failure.kind == Failure::Kind::node) failure.subject = index_of(positions.node(failure.subject));
      plan_.spare.push_back({positions.arc(static_cast<std::uint32_t>(row)),
                             document.at("bandwidth").get<Bandwidth>(), failure,
                             document.at("overload").get<Bandwidth>()});
    });
    std::ranges::sort(plan_.spare, {}, &Spare::arc);
  }

  const RowSource& source_;
  RowIds& rows_;
  Document head_;
  Snapshot snapshot_;
  Plan plan_;
  Warnings ignored_;
};

/// `read` gives the element that a document holds.
template <typename Element, typename Read>
void expect_readable(const char* kind, const Element& element, const JsonObject& json, const Read& read) {
  const auto reads_back = [&] {
    const Element stored = read(Document::parse(json.text()));
    // The writer puts U+FFFD for what is not UTF-8.
    return json.text().find("\ufffd") == std::string::npos ? stored.name == element.name : stored == element;
  };
  if (element.name.empty() || !reads_back()) {
    throw InputError(fmt::format("{} {}", kind, in_quotes(element.name)),
                     "names must be UTF-8, not empty, and without white space at their ends");
  }
}

}  // namespace

std::vector<StoredSpare> stored_spare(const Plan& plan, const RowIds& rows) {
  std::vector<StoredSpare> all;
  all.reserve(plan.spare.size());
  for (const Spare& spare : plan.spare) {
    Failure failure = spare.failure;
    if (is_of_link(failure)) failure.subject = rows.links[LinkId{failure.subject}];
    if (failure.kind == Failure::Kind::node) failure.subject = rows.nodes[NodeId{failure.subject}];
    all.push_back({rows.stored(spare.arc), spare.bandwidth, spare.overload, failure});
  }
  std::ranges::sort(all);
  return all;
}

std::string head_document(const Snapshot& snapshot) {
  const Plan& plan = *snapshot.plan;
  const JsonObject draining{{"base", snapshot.base->draining_srlgs},
                            {"shaped", plan.ted->network().draining_srlgs}};
  const JsonObject rows{{"bypasses", plan.bypasses.size()},
                        {"links", plan.ted->link_count()},
                        {"lsps", plan.lsps.size()},
                        {"nodes", plan.ted->node_count()},
                        {"spare", plan.spare.size()}};
  return json_text(JsonObject{{"draining_srlgs", draining},
                              {"improvable", snapshot.improvable},
                              {"input_version", snapshot.input_version},
                              {"objective", plan.objective},
                              {"planned_with", snapshot.planned_with},
                              {"rows", rows},
                              {"solve_seconds", plan.solve_seconds},
                              {"strategy", plan.strategy},
                              {"version", snapshot.version},
                              {"warnings", plan.warnings}}
                       .unless("bypass_objective", plan.bypass_objective, plan.objective)
                       .unless("steered_by", snapshot.steered_by));
}

std::string order_document(const RowIds& rows) {
  return json_text(JsonObject{{"links", rows.links}, {"nodes", rows.nodes}});
}

std::string node_document(const Snapshot& snapshot, NodeId id) {
  return element_document(node_json(snapshot.base->nodes[id]), node_json(snapshot.ted().node(id)));
}

std::string link_document(const Snapshot& snapshot, LinkId id) {
  const Network& base = *snapshot.base;
  return element_document(link_json(base.links[id], base), link_json(snapshot.ted().link(id), base));
}

std::string lsp_document(const LspEntry& entry) {
  JsonObject document{{"revision", entry.revision}, {"request", RawJson{lsp_json(*entry.request).spaced()}}};
  document.unless("owner", entry.owner);
  if (const auto& broken = entry.broken)
    document.add(
        "broken",
        JsonObject{{"backups", broken->backups}, {"links", broken->links}, {"nodes", broken->nodes}});
  return document.text();
}

std::string bypass_document(const Bypass& bypass, const RowIds& rows) {
  return json_text(JsonObject{{"name", bypass.name},
                              {"protected_arc", rows.stored(bypass.protected_arc)},
                              {"protects", bypass.protects},
                              {"srlg_disjoint", bypass.srlg_disjoint},
                              {"bandwidth_guaranteed", bypass.bandwidth_guaranteed},
                              {"bandwidth", bypass.bandwidth},
                              {"protected_bandwidth", bypass.protected_bandwidth},
                              {"lsps", bypass.lsp_count}});
}

std::string spare_document(const StoredSpare& spare) {
  return json_text(JsonObject{{"bandwidth", spare.bandwidth},
                              {"overload", spare.overload},
                              {"failure", spare.failure.kind},
                              {"subject", spare.failure.subject}});
}

std::string read_details(std::string_view stored) {
  return std::string(stored.starts_with('{') && Document::accept(stored) ? stored : "");
}

SnapshotRef read_state(const RowSource& source, RowIds& rows) {
  try {
    return StateReader(source, rows).read();
  } catch (const Document::exception& error) {
    throw InputError(error.what());
  }
}

void check_storable(const LspRequest& request) {
  Warnings ignored;
  expect_readable("LSP", request, lsp_json(request),
                  [&](const Document& document) { return lsp_from_json(document, "LSP", ignored); });
}

void check_storable(const Network& network, const Network& checked) {
  Warnings ignored;
  for (const NodeId id : network.nodes.ids()) {
    const Node& node = network.nodes[id];
    if (index_of(id) < checked.nodes.size() && checked.nodes[id] == node) continue;
    expect_readable("node", node, node_json(node),
                    [&](const Document& document) { return node_from_json(document, "node", ignored); });
  }
  for (const LinkId id : network.links.ids()) {
    const Link& link = network.links[id];
    if (index_of(id) < checked.links.size() && checked.links[id] == link) continue;
    const NodeFinder find = [&](std::string_view name) {
      return std::optional(name == network.nodes[link.from.node].name ? link.from.node : link.to.node);
    };
    expect_readable("link", link, link_json(link, network), [&](const Document& document) {
      return link_from_json(document, network, find, "link", ignored);
    });
  }
}

}  // namespace byway
