// IOS, IOS XE and IOS XR: `show mpls traffic-eng topology` and `show mpls traffic-eng tunnels`.

#include "base/text.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/routers/shown_lsps.hpp"

namespace byway {
namespace {

constexpr double kKilobit = 1000;

class CiscoTopology {
 public:
  explicit CiscoTopology(LinkState& state) : state_(state) {}

  void read(const ShowLine& line) {
    if (line.is_prompt()) link_ = nullptr;
    if (line.starts_with("igp id:")) start_node(line);
    if (line.starts_with("link[") && node_) start_link(line);
    if (link_ == nullptr) return;
    read_interfaces(line);
    read_values(line);
    read_srlgs(line);
  }

 private:
  static Vertex vertex_after(const ShowLine& line, std::string_view label, bool pseudonode) {
    Vertex vertex = vertex_shown_as(line.word(label));
    if (vertex.id.empty()) line.fail("expected a router's identifier after " + in_quotes(label));
    vertex.pseudonode = vertex.pseudonode || pseudonode;
    return vertex;
  }

  void start_node(const ShowLine& line) {
    link_ = nullptr;
    node_ = vertex_after(line, "igp id:", line.has("network node"));
    state_.add_router({*node_, "", IpAddress::parse(line.word("mpls te id:"))});
    const std::string_view label = line.has("level-") ? "level-" : " area ";
    const std::string_view shown = line.word(label);
    const std::string word(shown.substr(0, std::min(shown.find(')'), kLongestShownArea)));
    const auto number = parse_unsigned(word);
    area_ = label == "level-" ? "level-" + word
            : number          ? IpAddress::v4(static_cast<std::uint32_t>(*number)).to_string()
                              : word;
  }

  void start_link(const ShowLine& line) {
    const bool lan = line.has("dr:");
    link_ = &state_.add_link(
        {*node_, vertex_after(line, lan ? "dr:" : "nbr igp id:", lan && !node_->pseudonode)});
    link_->area = clean_name(area_);
    in_srlgs_ = false;
  }

  void read_interfaces(const ShowLine& line) {
    // The neighbour's labels hold the router's own, so only what stands before them can be the router's.
    const std::string_view text = line.text();
    const ShowLine own = line.part(text.substr(0, lower_case(text).find("nbr intf")));
    link_->local_ids.offer(own.address("intf address:").value_or(IpAddress()));
    link_->local_ids.offer_index(own.number("intf id:").value_or(0));
    link_->remote_ids.offer(line.address("nbr intf address:").value_or(IpAddress()));
    link_->remote_ids.offer_index(line.number("nbr intf id:").value_or(0));
  }

  void read_values(const ShowLine& line) {
    const auto take = [](auto& field, const auto& value) {
      if (value) field = value;
    };
    take(link_->te_metric, line.number("te metric:"));
    take(link_->te_metric, line.number("admin weight:"));
    if (parse_unsigned(line.word("igp metric:")))
      link_->igp_metric = line.number("igp metric:");  // else "invalid"
    take(link_->admin_groups, line.number("attribute flags:"));
    take(link_->max_bandwidth, line.bandwidth("physical bw:", kKilobit));
    take(link_->reservable, line.bandwidth("max reservable bw global:", kKilobit));
    take(link_->reservable, line.bandwidth("max reservable bw:", kKilobit));
    take(link_->unreserved, line.bandwidth("bw[7]:", kKilobit, 1));
  }

  void read_srlgs(const ShowLine& line) {
    const bool labelled = line.starts_with("srlgs:");
    in_srlgs_ =
        labelled || (in_srlgs_ && line.text().find_first_not_of("0123456789, ") == std::string_view::npos);
    if (!in_srlgs_) return;
    for (const std::string& word : split_list(labelled ? line.after("srlgs:") : line.text(), ", ")) {
      const auto number = parse_unsigned(word);
      if (number && *number <= UINT32_MAX) link_->srlgs.push_back(static_cast<Srlg>(*number));
    }
    if (link_->srlgs.size() > kMaxSrlgsPerLink) line.fail_for_too_many_srlgs();
  }

  LinkState& state_;
  std::optional<Vertex> node_;
  std::string area_;
  HalfLink* link_ = nullptr;
  bool in_srlgs_ = false;
};

class CiscoTunnels {
 public:
  void read(const ShowLine& line) {
    if (line.is_prompt() || line.starts_with("p2mp")) end_output(line);
    if (line.starts_with("name:") && line.has("destination:")) start_head(line);
    if (line.starts_with("lsp tunnel ") && line.has("signalled"))
      start_lsp(line, line.word("lsp tunnel "), false);
    if (lsp_ == nullptr) return;
    read_settings(line);
    read_signalling(line);
  }

  /// A tunnel that is down does not show its source, which is that of the router's other tunnels.
  void finish_router() {
    std::optional<IpAddress> source;
    const std::span tunnels = std::span(lsps.all).subspan(first_of_router_);
    for (const ShownLsp& lsp : tunnels) {
      if (lsp.at_head_end && lsp.source) source = lsp.source;
    }
    for (ShownLsp& lsp : tunnels) {
      if (lsp.at_head_end && !lsp.source) lsp.source = source;
    }
    first_of_router_ = lsps.all.size();
  }

  ShownLsps lsps;

 private:
  void end_output(const ShowLine& line) {
    finish_router();
    lsp_ = nullptr;
    const std::string_view prompt = line.text().substr(0, line.text().find('#'));
    // IOS XR's prompt is "RP/0/RP0/CPU0:name#".
    if (line.has("#")) hostname_ = prompt.substr(prompt.rfind(':') + 1, kMaxNameBytes);
  }

  void start_lsp(const ShowLine& line, std::string_view name, bool at_head_end) {
    lsp_ = &lsps.add(line, {});
    lsp_->request.name = clean_name(name);
    lsp_->at_head_end = at_head_end;
    route_ = nullptr;
    in_reservation_ = past_current_lsp_ = false;
  }

  void start_head(const ShowLine& line) {
    const std::string_view text = line.after("name:");
    const std::string_view name =
        trim(text.substr(0, std::min(text.find("(Tunnel"), text.find("Destination:"))));
    start_lsp(line, name, true);
    lsp_->destination = IpAddress::parse(line.word("destination:")).value_or(IpAddress());
    // Unless it has a description, a tunnel is named HOSTNAME_tNUMBER.
    lsp_->hostname = hostname_.empty() ? name.substr(0, name.rfind("_t")) : hostname_;
    lsp_->ignored = line.has("auto-tunnel backup");
  }

  void read_settings(const ShowLine& line) {
    LspRequest& request = lsp_->request;
    if (line.starts_with("signalled-name:")) request.name = clean_name(line.after("signalled-name:"));
    if (line.has("segment-routing") && line.has("basis for setup")) lsp_->ignored = true;
    if (line.starts_with("metric type:")) request.limits.igp_metric = line.has("igp");
    if (line.has("protection desired:") && line.has("enabled")) {
      request.protection.method = Method::bypass;
      request.protection.node = line.has("node");
    }
    if (!line.starts_with("bandwidth:") || !line.has("priority:")) return;
    request.bandwidth = *line.bandwidth("bandwidth:", kKilobit);
    request.setup_priority = static_cast<std::uint8_t>(*line.number("priority:", 0, kLowestPriority));
    request.hold_priority = static_cast<std::uint8_t>(*line.number("priority:", 1, kLowestPriority));
    // VALUE/MASK: under the mask, a link's groups must equal the value.
    const auto affinity = split_list(line.word("affinity:"), "/");
    const auto value = affinity.size() == 2 ? parse_unsigned(affinity[0]) : std::nullopt;
    if (const auto mask = value ? parse_unsigned(affinity[1]) : std::nullopt) {
      request.affinities = {static_cast<AdminGroups>(~*value & *mask), 0,
                            static_cast<AdminGroups>(*value & *mask)};
    }
  }

  void read_signalling(const ShowLine& line) {
    if (line.starts_with("src ") && line.has("dst ")) {
      lsp_->source = line.address("src ");
      lsp_->destination = *line.address("dst ");
    }
    if (line.starts_with("router-ids: local")) lsp_->source = line.address("router-ids: local");
    if (line.has("resv info:")) in_reservation_ = true;
    if (line.starts_with("shortest unconstrained") || line.starts_with("reopt") ||
        line.starts_with("standby lsp")) {
      past_current_lsp_ = !lsp_->explicit_route.empty() || line.starts_with("shortest");
    }
    if (past_current_lsp_) return;
    if (!lsp_->at_head_end) {  // it shows only the rest of the route
      if (line.starts_with("tspec: ave rate="))
        lsp_->request.bandwidth = *line.bandwidth("ave rate=", kKilobit);
      return;
    }
    const bool listed =
        line.starts_with("strict,") || line.starts_with("loose,") || line.starts_with("ipv4 ");
    if (line.starts_with("explicit route:") || line.starts_with("hop0:")) {
      route_ = &lsp_->explicit_route;
      route_->clear();
    } else if (line.starts_with("record") && line.has("route:")) {
      route_ = in_reservation_ ? &lsp_->recorded_route : nullptr;
    } else if (!line.continues_route() && !listed && !(line.starts_with("hop") && line.has(": ")) &&
               !line.starts_with("label")) {
      route_ = nullptr;
    }
    if (route_ != nullptr) ShownLsps::extend(*route_, line);
    if (route_ != nullptr && !route_->empty() && line.starts_with("loose,")) route_->back().loose = true;
  }

  ShownLsp* lsp_ = nullptr;
  std::vector<ShownHop>* route_ = nullptr;
  std::string hostname_;
  std::size_t first_of_router_ = 0;
  bool in_reservation_ = false;
  bool past_current_lsp_ = false;
};

}  // namespace

bool is_cisco_output(std::string_view text) {
  return contains_any(text, {"IGP Id:", "P2P TUNNELS/LSPs:", " is signalled, "}) ||
         (contains_any(text, {"Destination:"}) && contains_any(text, {"Signalling:", "Signalled-Name:"}));
}

void read_cisco_output(const Source& source, Import& import) {
  CiscoTopology topology(import.link_state);
  CiscoTunnels tunnels;
  each_show_line(source, [&](const ShowLine& line) {
    topology.read(line);
    tunnels.read(line);
  });
  tunnels.finish_router();
  tunnels.lsps.import_later(source.name, import);
}

}  // namespace byway
