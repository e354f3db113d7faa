#include "signaling/rsvp/describe_message.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace byway::rsvp {
namespace {

Field masks_field(const Affinities& masks) {
  return {"affinities", fmt::format("exclude any {:#x}, include any {:#x}, include all {:#x}",
                                    masks.exclude_any, masks.include_any, masks.include_all)};
}

Field priorities_field(int setup, int hold) {
  return {"priorities", fmt::format("setup {}, hold {}", setup, hold)};
}

/// Fills in the value and the parts of an object's field.
class BodyDescriber {
 public:
  BodyDescriber(Field& field, std::uint8_t class_num, const CodePoints& code_points, const Ted* ted)
      : field_(field), class_num_(class_num), code_points_(code_points), ted_(ted) {}

  void operator()(const RawBody& raw) {
    field_.value = fmt::format("class {}, C-Type {}, {} bytes", class_num_, raw.c_type,
                               raw.bytes.size() + kObjectHeaderSize);
    if (field_.name.empty()) {
      field_.name = "unknown object";
      const auto fates = names("reject the message", "reject the message", "drop it", "pass it on");
      field_.value += fmt::format("; routers that do not know it {}", fates[class_num_ >> 6]);
    }
    if (!raw.fault.empty()) field_.parts.push_back({"malformed", raw.fault});
    if (!raw.bytes.empty()) field_.parts.push_back({"data", to_hex(raw.bytes)});
  }
  void operator()(const Session& session) {
    field_.value = fmt::format("tunnel {} to {}, extended ID {}", session.tunnel_id, named(session.endpoint),
                               session.extended_id.to_string());
  }
  void operator()(const FlowSession& session) {
    field_.value = fmt::format("flow to {}, protocol {}, port {}", named(session.destination),
                               session.protocol, session.port);
  }
  void operator()(const Sender& sender) {
    field_.value =
        fmt::format("{}, {} {}", named(sender.address), sender.is_tunnel ? "LSP ID" : "port", sender.lsp_id);
  }
  void operator()(const RsvpHop& hop) {
    field_.value = fmt::format("{}, interface handle {}", named(hop.address), hop.handle);
    if (hop.interface_tlvs) field_.parts.push_back({"interface TLVs", to_hex(*hop.interface_tlvs)});
  }
  void operator()(const Word& word) {
    switch (class_num_) {
      case object_class::kTimeValues: field_.value = fmt::format("refresh every {} ms", word.value); break;
      case object_class::kLabelRequest:
        field_.value = fmt::format("L3PID {:#06x}", word.value & 0xffff);
        break;
      case object_class::kStyle: field_.value = style_name(word.value); break;
      default:
        field_.value = fmt::format("{}{}", word.value, word.value == kImplicitNull ? " (implicit null)" : "");
    }
  }
  void operator()(const ErrorSpec& error) {
    field_.value = fmt::format("{} at {}", error_meaning(error), named(error.node));
  }
  void operator()(const TrafficSpec& spec) {
    field_.value = fmt::format("{}, service {}, bucket {} bytes, packets of {} to {} bytes",
                               format_bandwidth(spec.bandwidth()), spec.service, spec.bucket, spec.min_unit,
                               spec.max_packet);
    if (!spec.more.empty()) field_.parts.push_back({"further parameters", to_hex(spec.more)});
  }
  void operator()(const IpAddress& receiver) { field_.value = named(receiver); }
  void operator()(const Hops& hops) {
    const RouteKind kind = class_num_ == object_class::kExplicitRoute ? RouteKind::ero : RouteKind::rro;
    field_.parts = describe_hops(hops, kind, code_points_.dialect, ted_);
  }
  void operator()(const Hello& hello) {
    field_.value =
        fmt::format("{}, source instance {:#x}, destination instance {:#x}", hello.is_ack ? "ack" : "request",
                    hello.source_instance, hello.destination_instance);
  }
  void operator()(const SessionAttribute& attribute) {
    using namespace session_flag;
    const bool old = code_points_.dialect == Dialect::draft00;
    field_.value = in_quotes(clean_name(attribute.name.substr(0, attribute.name.find('\0'))));
    field_.parts = {
        priorities_field(attribute.setup_priority, attribute.hold_priority),
        {"flags", describe_flags(attribute.flags,
                                 {{kLocalProtection, "local protection"},
                                  {kLabelRecording, "label recording"},
                                  {kSharedExplicit, "shared explicit"},
                                  {kBandwidthProtection, old ? "record backups" : "bandwidth protection"},
                                  {kNodeProtection, "node protection"}})}};
    if (attribute.affinities) field_.parts.push_back(masks_field(*attribute.affinities));
  }
  void operator()(const FastReroute& wish) {
    field_.value = format_bandwidth(wish.bandwidth()) + (wish.legacy ? ", legacy C-Type 7" : "");
    field_.parts = {priorities_field(wish.setup_priority, wish.hold_priority),
                    {"hop limit", std::to_string(wish.hop_limit)},
                    masks_field(wish.affinities)};
    if (wish.legacy) return;
    field_.parts.push_back({"flags", describe_flags(wish.flags, {{FastReroute::kOneToOne, "one-to-one"},
                                                                 {FastReroute::kFacility, "facility"}})});
  }
  void operator()(const Detour& detour) {
    for (const auto& [plr, avoided] : detour.pairs) {
      field_.parts.push_back({"PLR", fmt::format("{}, avoiding {}", named(plr),
                                                 avoided.is_zero() ? "no node" : named(avoided))});
    }
  }
  void operator()(const Bero& bero) { field_ = describe_bero(bero, code_points_, ted_); }
  void operator()(const Brro& brro) { field_ = describe_brro(brro, code_points_, ted_); }
  void operator()(const RepairList& list) {
    field_.value = fmt::format("PLR {}, merge point {}", named(list.plr), named(list.merge_point));
    for (const LspName& lsp : list.lsps) {
      field_.parts.push_back(
          {list.lists == RepairList::Lists::bypasses ? "bypass" : "protected LSP",
           fmt::format("tunnel {} from {}, LSP ID {}", lsp.tunnel_id, named(lsp.sender), lsp.lsp_id)});
    }
    for (const UnknownSubobject& unknown : list.unknown) field_.parts.push_back(describe_unknown(unknown));
  }

 private:
  static std::string style_name(std::uint32_t style) {
    constexpr std::uint32_t kWildcardFilterStyle = 0x11;
    switch (style) {
      case kFixedFilterStyle: return "fixed filter";
      case kSharedExplicitStyle: return "shared explicit";
      case kWildcardFilterStyle: return "wildcard filter";
      default: return fmt::format("{:#x}", style);
    }
  }

  std::string named(const IpAddress& address) const { return describe_address(address, ted_); }

  Field& field_;
  std::uint8_t class_num_;
  const CodePoints& code_points_;
  const Ted* ted_;
};

}  // namespace

Field describe_object(const Object& object, const CodePoints& code_points, const Ted* ted) {
  Field field{std::string(class_name(object.class_num, code_points))};
  std::visit(BodyDescriber(field, object.class_num, code_points, ted), object.body);
  return field;
}

Field describe_message(const Message& message, const CodePoints& code_points, const Ted* ted) {
  const auto verdicts = names("checksum right", "no checksum", "checksum WRONG");
  Field field{"RSVP " + message_name(message.type),
              fmt::format("TTL {}, {}", message.ttl, verdicts[static_cast<std::size_t>(message.checksum)])};
  if (message.flags != 0)
    field.value += ", flags " + describe_flags(message.flags, {{1, "refresh reduction capable"}});
  for (const Object& object : message.objects)
    field.parts.push_back(describe_object(object, code_points, ted));
  return field;
}

}  // namespace byway::rsvp
