#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/wire.hpp"

namespace byway::pcep {
namespace {

using namespace wire;

constexpr std::uint32_t flag_if(bool set, std::uint32_t flag) {
  return set ? flag : 0;
}

class Encoder {
 public:
  explicit Encoder(MessageType type) : type_(type) {}

  Bytes write(const Message& message) {
    out_.u8(kVersion << 5);
    out_.u8(static_cast<std::uint8_t>(type_));
    out_.u16(0);
    for (const Entry& entry : message.entries) write_entry(entry);
    if (message.open) write_open(*message.open);
    if (message.close_reason) {
      object(ObjectClass::close, [&] { out_.u32(static_cast<std::uint32_t>(*message.close_reason)); });
    }
    out_.patch(2, 2, out_.size());
    return out_.finish();
  }

 private:
  template <typename Write>
  void object(ObjectClass object_class, Write write_body, bool mandatory = false, std::uint8_t type = 1) {
    const std::size_t start = out_.size();
    out_.u8(static_cast<std::uint8_t>(object_class));
    out_.u8(static_cast<std::uint8_t>(type << 4 | flag_if(mandatory, kProcessingFlag)));
    out_.u16(0);
    write_body();
    out_.pad_to(4);
    out_.patch(start + 2, 2, out_.size() - start);
  }

  template <typename Write>
  void tlv(TlvType type, Write write_value) {
    out_.u16(static_cast<std::uint16_t>(type));
    out_.u16(0);
    const std::size_t start = out_.size();
    write_value();
    out_.patch(start - 2, 2, out_.size() - start);
    out_.pad_to(4);
  }

  void number_tlv(TlvType type, std::uint32_t value) {
    tlv(type, [&] { out_.u32(value); });
  }

  void bytes_tlv(TlvType type, ByteView value) {
    if (!value.empty()) tlv(type, [&] { out_.append(value); });
  }

  bool is_request() const { return type_ == MessageType::request; }

  /// In the order of RFC 8231 section 6 and RFC 8281 section 5.1.
  void write_entry(const Entry& entry) {
    if (entry.rp) write_rp(*entry.rp);
    if (entry.srp) write_srp(*entry.srp);
    write_codes(entry);
    if (is_request()) write_end_points(entry);
    if (entry.lsp) write_lsp(*entry.lsp);
    if (!is_request()) write_end_points(entry);
    if (entry.no_path) write_no_path(*entry.no_path);
    write_route(ObjectClass::ero, entry.ero);
    if (!is_request()) {
      write_bandwidth(kBandwidthActual, entry.actual_bandwidth);
      write_route(ObjectClass::rro, entry.rro);
    }
    if (entry.lspa) write_lspa(*entry.lspa);
    write_bandwidth(kBandwidthWanted, entry.bandwidth);
    for (const PathMetric& metric : entry.metrics) write_metric(metric);
    if (is_request()) {
      write_route(ObjectClass::rro, entry.rro);
      write_bandwidth(kBandwidthActual, entry.actual_bandwidth);
    }
    write_route(ObjectClass::iro, entry.iro);
    if (!entry.xro.empty()) write_xro(entry.xro);
    for (const VendorInformation& vendor : entry.vendor) {
      const auto body = [&] {
        out_.u32(vendor.enterprise);
        out_.append(vendor.data);
      };
      object(ObjectClass::vendor_information, body, vendor.mandatory);
    }
  }

  void write_open(const Open& open) {
    object(ObjectClass::open, [&] {
      out_.u8(kVersion << 5);
      out_.u8(open.keepalive);
      out_.u8(open.dead_timer);
      out_.u8(open.session_id);
      if (open.stateful) {
        number_tlv(TlvType::stateful_capability, flag_if(open.stateful->update, kCanUpdate) |
                                                     flag_if(open.stateful->initiate, kCanInitiate));
      }
      if (!open.setup_types.empty()) {
        tlv(TlvType::setup_types, [&] {
          out_.number(open.setup_types.size(), 4);
          out_.append(open.setup_types);
        });
      }
      bytes_tlv(TlvType::speaker, bytes_of(open.speaker));
      for (const std::uint32_t enterprise : open.enterprises)
        number_tlv(TlvType::vendor_information, enterprise);
    });
  }

  void write_setup_type(std::uint8_t setup_type) {
    if (setup_type != kRsvpTe) number_tlv(TlvType::setup_type, setup_type);
  }

  void write_rp(const RequestParameters& rp) {
    const auto body = [&] {
      out_.u32(rp.priority | flag_if(rp.reoptimise, kRpReoptimise) |
               flag_if(rp.bidirectional, kRpBidirectional) | flag_if(rp.loose, kRpLoose));
      out_.u32(rp.id);
      write_setup_type(rp.setup_type);
    };
    // RFC 5440 section 7.4.1.
    object(ObjectClass::rp, body, is_request() || type_ == MessageType::reply);
  }

  void write_srp(const Srp& srp) {
    object(ObjectClass::srp, [&] {
      out_.u32(flag_if(srp.remove, kSrpRemove));
      out_.u32(srp.id);
      write_setup_type(srp.setup_type);
    });
  }

  void write_codes(const Entry& entry) {
    for (const ErrorCode code : entry.errors) {
      object(ObjectClass::error, [&] {
        out_.u32(code.type << 8 | code.value);
        bytes_tlv(TlvType::rsvp_error, entry.rsvp_error);
      });
    }
    for (const Notification code : entry.notifications) {
      object(ObjectClass::notification, [&] { out_.u32(code.type << 8 | code.value); });
    }
  }

  void write_end_points(const Entry& entry) {
    if (!entry.end_points) return;
    const auto body = [&] {
      out_.address(entry.end_points->source);
      out_.address(entry.end_points->destination);
    };
    object(ObjectClass::end_points, body, is_request(), entry.end_points->source.is_v6() ? 2 : 1);
  }

  void write_lsp(const Lsp& lsp) {
    object(ObjectClass::lsp, [&] {
      out_.u32(lsp.plsp_id << kPlspIdShift | static_cast<std::uint32_t>(lsp.state) << kLspStateShift |
               flag_if(lsp.delegate, kLspDelegate) | flag_if(lsp.sync, kLspSync) |
               flag_if(lsp.remove, kLspRemove) | flag_if(lsp.administrative, kLspAdministrative) |
               flag_if(lsp.created, kLspCreated));
      bytes_tlv(TlvType::symbolic_name, bytes_of(lsp.name));
      if (const auto& identifiers = lsp.identifiers) {
        tlv(identifiers->sender.is_v6() ? TlvType::ipv6_identifiers : TlvType::ipv4_identifiers, [&] {
          out_.address(identifiers->sender);
          out_.u16(identifiers->lsp_id);
          out_.u16(identifiers->tunnel_id);
          out_.address(identifiers->extended_tunnel_id);
          out_.address(identifiers->endpoint);
        });
      }
      if (lsp.error) number_tlv(TlvType::lsp_error, static_cast<std::uint32_t>(*lsp.error));
      bytes_tlv(TlvType::rsvp_error, lsp.rsvp_error);
    });
  }

  void write_no_path(const NoPath& no_path) {
    object(ObjectClass::no_path, [&] {
      out_.u32(0);
      const std::uint32_t flags = flag_if(no_path.pce_unavailable, kPceUnavailable) |
                                  flag_if(no_path.unknown_destination, kUnknownDestination) |
                                  flag_if(no_path.unknown_source, kUnknownSource);
      if (flags != 0) number_tlv(TlvType::no_path_vector, flags);
    });
  }

  void write_route(ObjectClass object_class, const std::optional<Bytes>& route) {
    if (!route) return;
    const auto body = [&] { out_.append(*route); };
    object(object_class, body, is_request());
  }

  void write_bandwidth(std::uint8_t type, std::optional<Bandwidth> bandwidth) {
    if (!bandwidth) return;
    const auto body = [&] { out_.f32(bandwidth_to_wire(*bandwidth)); };
    object(ObjectClass::bandwidth, body, is_request(), type);
  }

  void write_lspa(const Lspa& lspa) {
    const auto body = [&] {
      out_.u32(lspa.affinities.exclude_any);
      out_.u32(lspa.affinities.include_any);
      out_.u32(lspa.affinities.include_all);
      out_.u8(lspa.setup_priority);
      out_.u8(lspa.hold_priority);
      out_.number(flag_if(lspa.local_protection, kLocalProtection), 1);
    };
    object(ObjectClass::lspa, body, is_request());
  }

  void write_metric(const PathMetric& metric) {
    const auto body = [&] {
      out_.u24(flag_if(metric.bound, kMetricBound) | flag_if(metric.wants_value, kMetricWantsValue));
      out_.u8(static_cast<std::uint8_t>(metric.type));
      out_.f32(metric.value);
    };
    object(ObjectClass::metric, body, metric.mandatory);
  }

  void write_xro(const std::vector<Exclusion>& exclusions) {
    const auto body = [&] {
      out_.u32(0);
      for (const Exclusion& exclusion : exclusions) write_exclusion(exclusion);
    };
    object(ObjectClass::xro, body, is_request());
  }

  void write_exclusion(const Exclusion& exclusion) {
    const auto header = [&](std::uint32_t type, std::uint8_t length) {
      out_.number(type | flag_if(exclusion.best_effort, kExcludeBestEffort), 1);
      out_.u8(length);
    };
    const auto scope = static_cast<std::uint8_t>(exclusion.scope);
    switch (exclusion.kind) {
      case Exclusion::Kind::prefix:
        header(exclusion.address.is_v6() ? kExcludeIpv6 : kExcludeIpv4, exclusion.address.is_v6() ? 20 : 8);
        out_.address(exclusion.address);
        out_.u8(exclusion.prefix_length);
        out_.u8(scope);
        return;
      case Exclusion::Kind::unnumbered:
        header(kExcludeUnnumbered, 12);
        out_.u16(scope);
        out_.u32(exclusion.address.v4_value());
        out_.u32(exclusion.number);
        return;
      case Exclusion::Kind::srlg:
        header(kExcludeSrlg, 8);
        out_.u32(exclusion.number);
        out_.u16(static_cast<std::uint8_t>(Exclusion::Scope::srlgs));
        return;
      case Exclusion::Kind::other:
        header(exclusion.number, 4);
        out_.u16(0);
        return;
    }
  }

  MessageType type_;
  ByteWriter out_;
};

}  // namespace

Bytes encode(const Message& message) {
  return Encoder(message.type).write(message);
}

}  // namespace byway::pcep
