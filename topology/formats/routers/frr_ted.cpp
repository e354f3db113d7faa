// FRRouting's `show ip ospf mpls-te database json` and `show isis mpls-te database json`.

#include "base/text.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/readers.hpp"

namespace byway {
namespace {

class FrrTed {
 public:
  FrrTed(const std::string& name, Import& import) : name_(name), import_(import) {}

  void read(JsonFields ted) {
    for (const auto* vertex : ted.array("vertices")) read_vertex({*vertex, name_ + ": vertex"});
    for (const auto* subnet : ted.array("subnets")) read_subnet({*subnet, name_ + ": subnet"});
    for (const auto* edge : ted.array("edges")) read_edge({*edge, name_ + ": edge"});
    if (vertices_.empty()) throw InputError(name_, "the TE database is empty; is mpls-te on?");
    rebuild_lans();
    std::map<IpAddress, const HalfLink*> towards;
    for (const HalfLink& link : links_) {
      if (link.remote_ids.ipv4 && !link.remote.id.empty()) towards[*link.remote_ids.ipv4] = &link;
    }
    for (const HalfLink& link : links_) {
      if (link.remote.id.empty()) {
        add_dangling(link, towards);
      } else {
        import_.link_state.add_link(link);
      }
    }
    import_.warnings.push_back(name_ + ": FRR's TE database has no SRLGs; add them with --overlay");
  }

 private:
  void read_vertex(JsonFields fields) {
    const auto id = fields.whole<std::uint64_t>("vertex-id");
    if (!id) fields.fail_for_lack_of("vertex-id");
    ByteWriter system_id;
    system_id.u64(*id);
    const bool isis = fields.name("origin").value_or("").starts_with("ISIS");
    RouterAdvert router{isis ? isis_vertex(system_id.view().subspan(2))
                             : ospf_vertex(IpAddress::v4(static_cast<std::uint32_t>(*id))),
                        fields.name("name").value_or("")};
    for (const char* key : {"router-id", "router-id-v6"})
      offer_router_id(router.router_id, fields.address(key).value_or(IpAddress()));
    vertices_[*id] = import_.link_state.add_router(std::move(router)).vertex;
  }

  void read_subnet(JsonFields fields) {
    constexpr unsigned kPointToPointLength = 30;
    const std::string prefix = fields.name("subnet-id").value_or("");
    const auto address = parse_interface_address(prefix);
    const auto length = parse_unsigned(prefix.substr(prefix.find('/') + 1));
    if (address && !address->is_v6() && length && *length > 0 && *length < kPointToPointLength) {
      lan_of_[*address] = IpAddress::v4(address->v4_value() & ~0U << (32 - *length));
    }
  }

  Vertex vertex_in(JsonFields& fields, std::string_view key) const {
    const auto found = vertices_.find(fields.whole<std::uint64_t>(key).value_or(0));
    return found == vertices_.end() ? Vertex() : found->second;
  }

  /// Bytes/s that were a 32-bit float on the wire.
  static std::optional<Bandwidth> bandwidth_in(JsonFields& fields, std::string_view key) {
    const auto bytes = fields.real(key, 0, 1e30);
    return bytes ? std::optional(bandwidth_from_wire(static_cast<float>(*bytes))) : std::nullopt;
  }

  /// The bits above the 24 of the value are flags.
  static std::optional<std::uint32_t> delay_in(JsonFields& fields, std::string_view key) {
    const auto field = fields.whole<std::uint32_t>(key);
    return field ? std::optional(*field & kMaxDelay) : std::nullopt;
  }

  void read_edge(JsonFields fields) {
    fields.call_it(fields.name("edge-id").value_or(""));
    HalfLink link{vertex_in(fields, "local-vertex-id"), vertex_in(fields, "remote-vertex-id")};
    if (link.local.id.empty()) fields.fail(R"("local-vertex-id" names no vertex)");
    const std::string origin = fields.name("origin").value_or("");
    if (origin.starts_with("ISIS_L")) link.area = "level-" + origin.substr(6, 1);
    link.igp_metric = fields.whole<Metric>("metric");
    if (auto values = fields.object("edge-attributes")) {
      for (const char* key : {"local-address", "local-address-v6"})
        link.local_ids.offer(values->address(key).value_or(IpAddress()));
      for (const char* key : {"remote-address", "remote-address-v6"})
        link.remote_ids.offer(values->address(key).value_or(IpAddress()));
      link.local_ids.offer_index(values->whole<std::uint32_t>("local-identifier").value_or(0));
      link.remote_ids.offer_index(values->whole<std::uint32_t>("remote-identifier").value_or(0));
      link.te_metric = values->whole<Metric>("te-metric");
      link.admin_groups = values->whole<AdminGroups>("admin-group");
      link.average_delay = delay_in(*values, "delay");
      link.min_delay = delay_in(*values, "min-delay");
      link.max_bandwidth = bandwidth_in(*values, "max-link-bandwidth");
      link.reservable = bandwidth_in(*values, "max-resv-link-bandwidth");
      for (const auto* priority : values->array("unreserved-bandwidth")) {
        JsonFields one(*priority, values->place());
        if (const auto left = bandwidth_in(one, "class-type-7")) link.unreserved = left;
      }
    }
    links_.push_back(std::move(link));
  }

  /// FRR has no pseudonodes. For IS-IS it joins each member of a LAN to any other, but the subnets tell the
  /// truth.
  void rebuild_lans() {
    std::map<IpAddress, std::vector<HalfLink*>> lans;
    for (HalfLink& link : links_) {
      const auto lan = link.local_ids.ipv4 ? lan_of_.find(*link.local_ids.ipv4) : lan_of_.end();
      if (lan != lan_of_.end()) lans[lan->second].push_back(&link);
    }
    for (const auto& [subnet, members] : lans) {
      const auto is_sound = [](const HalfLink* link) {
        return !link->remote.id.empty() && link->remote != link->local;
      };
      if (members.size() < 2 || (members.size() == 2 && std::ranges::all_of(members, is_sound))) continue;
      for (HalfLink* member : members) member->remote = ospf_vertex(subnet, true);
      warn_once(
          import_.warnings, name_,
          "FRR describes LANs wrongly, so the LAN " + subnet.to_string() + " is rebuilt from its subnet");
    }
  }

  /// An edge with no far end has lost its TE data, or is on an OSPF LAN.
  void add_dangling(HalfLink link, const std::map<IpAddress, const HalfLink*>& towards) {
    const std::string address = link.local_ids.ipv4.value_or(IpAddress()).to_string();
    const auto back = towards.find(link.local_ids.ipv4.value_or(IpAddress()));
    if (back == towards.end()) {
      return warn_once(
          import_.warnings, name_,
          "the edge " + address +
              " is left out: it has no far end, a known defect of FRR on LANs; a capture has it");
    }
    const HalfLink& other = *back->second;
    link.remote = other.local;
    if (!link.reservable) {
      warn_once(import_.warnings, name_,
                "the edge " + address +
                    " has lost its TE data, a known defect of FRR, so the other direction's is used");
      std::tie(link.te_metric, link.admin_groups, link.reservable, link.unreserved) =
          std::tie(other.te_metric, other.admin_groups, other.reservable, other.unreserved);
    }
    import_.link_state.add_link(std::move(link));
  }

  const std::string& name_;
  Import& import_;
  std::map<std::uint64_t, Vertex> vertices_;
  /// The subnets that have room for more than two routers, by interface address.
  std::map<IpAddress, IpAddress> lan_of_;
  std::vector<HalfLink> links_;
};

}  // namespace

void read_frr_ted(const nlohmann::json& ted, const std::string& name, Import& import) {
  FrrTed(name, import).read({ted, name});
}

}  // namespace byway
