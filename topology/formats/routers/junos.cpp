// Junos: `show ted database extensive`, and `show mpls lsp extensive` or `detail`.

#include <utility>

#include "base/text.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/routers/shown_lsps.hpp"

namespace byway {
namespace {

/// From "r1.00(10.0.0.1)", or an identifier alone.
RouterAdvert junos_node(std::string_view text, const ShowLine& line) {
  const std::size_t bracket = std::min(text.find('('), text.size());
  RouterAdvert node{vertex_shown_as(text.substr(0, bracket))};
  if (node.vertex.id.empty()) line.fail("a node's identifier is missing or too long");
  if (text.ends_with(')') && bracket < text.size()) {
    const auto address = IpAddress::parse(text.substr(bracket + 1, text.size() - bracket - 2));
    if (address) offer_router_id(node.router_id, *address);
  }
  if (node.vertex.igp == Vertex::Igp::other) node.name = node.vertex.id;
  return node;
}

class JunosTed {
 public:
  explicit JunosTed(Import& import) : state_(import.link_state), warnings_(import.warnings) {}

  void read(const ShowLine& line) {
    if (line.is_prompt() || line.starts_with("nodeid:") || line.starts_with("protocol:")) link_ = nullptr;
    if (line.starts_with("nodeid:")) {
      node_ = state_.add_router(junos_node(line.word("nodeid:"), line)).vertex;
    } else if (line.starts_with("protocol:")) {
      const std::string_view area = line.after("(").substr(0, line.after("(").find(')'));
      area_ = clean_name(line.has("is-is") ? "level-" + std::string(area.substr(0, 1))
                                           : area.substr(0, kLongestShownArea));
    } else if (line.starts_with("to:") && line.has("local:") && node_) {
      start_link(line);
    } else if (link_ != nullptr) {
      read_link_detail(line);
    }
  }

 private:
  void start_link(const ShowLine& line) {
    const RouterAdvert neighbour = junos_node(line.word("to:"), line);
    state_.add_router(neighbour);
    link_ = &state_.add_link({*node_, neighbour.vertex});
    link_->area = area_;
    link_->local_ids.offer(line.address("local:").value());
    link_->remote_ids.offer(line.address("remote:").value_or(IpAddress()));
    in_available_ = false;
  }

  void read_link_detail(const ShowLine& line) {
    link_->local_ids.offer_index(line.number("local interface index:").value_or(0));
    link_->remote_ids.offer_index(line.number("remote interface index:").value_or(0));
    if (line.starts_with("color:")) link_->admin_groups = line.number("color:");
    if (line.starts_with("metric:")) link_->te_metric = line.number("metric:");
    if (line.starts_with("igp metric:")) link_->igp_metric = line.number("igp metric:");
    if (line.starts_with("average delay:")) link_->average_delay = line.number("average delay:");
    if (line.starts_with("minimum delay:")) link_->min_delay = line.number("minimum delay:");
    if (line.starts_with("static bw:")) link_->max_bandwidth = line.bandwidth("static bw:", 1);
    if (line.starts_with("reservable bw:")) link_->reservable = line.bandwidth("reservable bw:", 1);
    if (line.has("bw [")) in_available_ = line.starts_with("available bw [priority]");
    if (in_available_ && line.has("[7]")) link_->unreserved = line.bandwidth("[7]", 1);
    if (!line.starts_with("srlg:")) return;
    for (const std::string_view name : split_words(line.after("srlg:"))) {
      if (link_->srlgs.size() == kMaxSrlgsPerLink) line.fail_for_too_many_srlgs();
      link_->srlgs.push_back(srlg_named(name.substr(0, name.find(',')), line.place(), warnings_));
    }
  }

  LinkState& state_;
  Warnings& warnings_;
  std::optional<Vertex> node_;
  std::string area_;
  HalfLink* link_ = nullptr;
  bool in_available_ = false;
};

class JunosLsps {
 public:
  explicit JunosLsps(Warnings& warnings) : warnings_(warnings) {}

  void read(const ShowLine& line) {
    if (line.is_prompt()) lsp_ = nullptr;
    if (line.starts_with("from:") && line.has("state:") && lone_address_) start_lsp(line);
    // An LSP starts with its egress alone on a line, which is also how a long route may end.
    const bool after_blank = std::exchange(blank_, line.text().empty());
    if (!blank_) lone_address_ = IpAddress::parse(line.text());
    if (lsp_ == nullptr) return;
    if (route_ != nullptr && line.continues_route() && !(after_blank && lone_address_))
      return ShownLsps::extend(*route_, line);
    if (!blank_) route_ = nullptr;
    read_wishes(line);
    if (lsp_->at_head_end && line.has("state:") && starts_path(line)) start_path(line);
    if (in_wanted_path_) read_path(line);
  }

  ShownLsps lsps;

 private:
  static bool starts_path(const ShowLine& line) {
    return line.starts_with("*") || line.starts_with("primary") || line.starts_with("secondary") ||
           line.starts_with("standby");
  }

  void start_lsp(const ShowLine& line) {
    lsp_ = &lsps.add(line, *lone_address_);
    lsp_->source = line.address("from:");
    lsp_->at_head_end = !line.has("lspstate:");
    // Junos's defaults.
    lsp_->request.hold_priority = 0;
    route_ = nullptr;
    in_wanted_path_ = true;
    has_path_ = false;
  }

  /// The active path counts, or else the first.
  void start_path(const ShowLine& line) {
    in_wanted_path_ = line.starts_with("*") || !has_path_;
    has_path_ = true;
    if (!in_wanted_path_) return;
    lsp_->explicit_route.clear();
    lsp_->recorded_route.clear();
    lsp_->request.bandwidth = 0;
  }

  void read_wishes(const ShowLine& line) {
    Protection& protection = lsp_->request.protection;
    if (line.has("lspname:")) {
      const std::string_view name = line.after("lspname:");
      lsp_->request.name = clean_name(name.substr(0, name.find(", LSP")));
      lsp_->ignored = lsp_->ignored || name.starts_with("Bypass->");
    }
    if (line.has("type: bypass") || line.has("lsppath: secondary")) lsp_->ignored = true;
    if (line.has("fastreroute desired")) protection.method = Method::detour;
    if (line.has("link protection desired")) {
      protection.method = Method::bypass;
      protection.node = line.has("node/link");
    }
    if (line.starts_with("detour ")) in_wanted_path_ = false;  // what follows describes the detour
  }

  void read_path(const ShowLine& line) {
    LspRequest& request = lsp_->request;
    if (line.starts_with("priorities:")) {
      request.setup_priority = static_cast<std::uint8_t>(*line.number("priorities:", 0, kLowestPriority));
      request.hold_priority = static_cast<std::uint8_t>(*line.number("priorities:", 1, kLowestPriority));
    }
    if (line.starts_with("bandwidth:")) request.bandwidth = *line.bandwidth("bandwidth:", 1);
    if (line.starts_with("tspec: rate")) request.bandwidth = *line.bandwidth("tspec: rate", 1);
    if (line.starts_with("include") || line.starts_with("exclude:")) {
      warn_once(warnings_, line.place(), "an LSP's admin groups are shown by name, and so are ignored");
    }
    if (line.starts_with("computed ero")) route_ = &lsp_->explicit_route;
    if (line.starts_with("received rro") || line.starts_with("record route:")) route_ = &lsp_->recorded_route;
    if (line.starts_with("record route:")) ShownLsps::extend(*route_, line);
  }

  Warnings& warnings_;
  ShownLsp* lsp_ = nullptr;
  std::vector<ShownHop>* route_ = nullptr;
  std::optional<IpAddress> lone_address_;
  bool blank_ = false;
  bool in_wanted_path_ = false;
  bool has_path_ = false;
};

}  // namespace

bool is_junos_output(std::string_view text) {
  return contains_any(text, {"NodeID:", "TED database:", "LSPname:", "Ingress LSP:", "RSVP neighbor:"});
}

void read_junos_output(const Source& source, Import& import) {
  const std::size_t routers_before = import.link_state.routers.size();
  JunosTed ted(import);
  JunosLsps reader(import.warnings);
  each_show_line(source, [&](const ShowLine& line) {
    ted.read(line);
    reader.read(line);
  });
  const bool none_to_show = contains_any(source.content, {"Ingress LSP: 0 sessions"});
  if (import.link_state.routers.size() == routers_before && reader.lsps.all.empty() && !none_to_show) {
    throw InputError(
        source.name,
        R"(this Junos output has no metrics or routes; use "show ted database extensive" or "show mpls lsp extensive")");
  }
  reader.lsps.import_later(source.name, import);
}

}  // namespace byway
