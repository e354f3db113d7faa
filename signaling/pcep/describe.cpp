#include "signaling/pcep/describe.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/ranges.hpp"
#include "base/text.hpp"
#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/wire.hpp"
#include "signaling/rsvp/describe_message.hpp"

namespace byway::pcep {
namespace {

using rsvp::Field;

void add(Field& parent, std::string name, std::string value) {
  parent.parts.push_back({std::move(name), std::move(value)});
}

/// The text, followed by the names of the flags that are set.
std::string with_flags(std::string text, std::initializer_list<std::pair<bool, std::string_view>> flags) {
  for (const auto& [set, name] : flags) {
    if (set) text += fmt::format("{}{}", text.empty() ? "" : ", ", name);
  }
  return text;
}

std::string with_setup_type(const std::string& text, std::uint8_t setup_type) {
  return setup_type == kRsvpTe ? text : text + ", setup type " + setup_type_name(setup_type);
}

Field open_field(const Open& open) {
  Field field{"OPEN", fmt::format("keepalive {} s, dead timer {} s, session {}", open.keepalive,
                                  open.dead_timer, open.session_id)};
  if (open.stateful) {
    add(field, "stateful",
        with_flags("reports", {{open.stateful->update, "updates"}, {open.stateful->initiate, "initiation"}}));
  }
  for (const std::uint8_t type : open.setup_types) add(field, "setup type", setup_type_name(type));
  if (!open.speaker.empty()) add(field, "speaker", clean_name(open.speaker));
  for (const std::uint32_t enterprise : open.enterprises)
    add(field, "enterprise", std::to_string(enterprise));
  return field;
}

std::string metric_text(const PathMetric& metric) {
  const std::string type = metric.type == MetricType::igp  ? "IGP"
                           : metric.type == MetricType::te ? "TE"
                           : metric.type == MetricType::hops
                               ? "hops"
                               : fmt::format("type {}", static_cast<unsigned>(metric.type));
  return with_flags(fmt::format("{} {}{}", type, metric.bound ? "at most " : "", metric.value),
                    {{metric.wants_value, "computed"}});
}

std::string lspa_text(const Lspa& lspa) {
  const auto& [exclude_any, include_any, include_all] = lspa.affinities;
  return with_flags(
      fmt::format("priorities {}/{}, exclude any {:#x}, include any {:#x}, include all {:#x}",
                  lspa.setup_priority, lspa.hold_priority, exclude_any, include_any, include_all),
      {{lspa.local_protection, "local protection desired"}});
}

class Describer {
 public:
  Describer(const VendorFormat& format, const Ted* ted) : format_(format), ted_(ted) {}

  void add_entry(Field& to, const Entry& entry) const {
    add_subject(to, entry);
    add_route(to, "ERO", entry.ero, rsvp::RouteKind::ero);
    add_route(to, "RRO", entry.rro, rsvp::RouteKind::rro);
    add_route(to, "IRO", entry.iro, rsvp::RouteKind::ero);
    for (const Exclusion& exclusion : entry.xro) add(to, "XRO", exclusion_text(exclusion));
    if (entry.lspa) add(to, "LSPA", lspa_text(*entry.lspa));
    if (entry.bandwidth) add(to, "BANDWIDTH", format_bandwidth(*entry.bandwidth));
    if (entry.actual_bandwidth) add(to, "BANDWIDTH", format_bandwidth(*entry.actual_bandwidth) + " held");
    if (entry.measured_bandwidth)
      add(to, "BANDWIDTH", format_bandwidth(*entry.measured_bandwidth) + " measured");
    for (const PathMetric& metric : entry.metrics) add(to, "METRIC", metric_text(metric));
    for (const VendorInformation& vendor : entry.vendor) to.parts.push_back(vendor_field(vendor));
    for (const ErrorCode code : entry.errors) add(to, "PCEP-ERROR", meaning_of(code));
    if (!entry.rsvp_error.empty()) add(to, "RSVP error", meaning_of_rsvp_error(entry.rsvp_error));
    for (const Notification notification : entry.notifications)
      add(to, "NOTIFICATION", meaning_of(notification));
    if (entry.fault)
      add(to, entry.fault->code == kMalformedObject ? "malformed" : "refused", entry.fault->text);
  }

 private:
  std::string address(const IpAddress& value) const { return rsvp::describe_address(value, ted_); }

  void add_subject(Field& to, const Entry& entry) const {
    if (const auto& rp = entry.rp) {
      const std::string text = with_flags(
          fmt::format("request {}, priority {}", rp->id, rp->priority),
          {{rp->reoptimise, "reoptimise"}, {rp->bidirectional, "bidirectional"}, {rp->loose, "loose"}});
      add(to, "RP", with_setup_type(text, rp->setup_type));
    }
    if (const auto& srp = entry.srp) {
      add(to, "SRP",
          with_setup_type(with_flags(std::to_string(srp->id), {{srp->remove, "remove"}}), srp->setup_type));
    }
    if (entry.lsp) to.parts.push_back(lsp_field(*entry.lsp));
    if (const auto& ends = entry.end_points)
      add(to, "END-POINTS", address(ends->source) + " to " + address(ends->destination));
    if (const auto& none = entry.no_path) {
      add(to, "NO-PATH",
          with_flags("", {{none->pce_unavailable, "PCE unavailable"},
                          {none->unknown_source, "unknown source"},
                          {none->unknown_destination, "unknown destination"}}));
    }
  }

  Field lsp_field(const Lsp& lsp) const {
    Field field{"LSP", with_flags(fmt::format("PLSP-ID {}, {}", lsp.plsp_id, name_of(lsp.state)),
                                  {{lsp.delegate, "delegate"},
                                   {lsp.sync, "sync"},
                                   {lsp.remove, "remove"},
                                   {lsp.administrative, "enabled"},
                                   {lsp.created, "created by a PCE"}})};
    if (!lsp.name.empty()) add(field, "name", clean_name(lsp.name));
    if (const auto& ids = lsp.identifiers) {
      add(field, "identifiers",
          fmt::format("{} to {}, tunnel {}, LSP ID {}", address(ids->sender), address(ids->endpoint),
                      ids->tunnel_id, ids->lsp_id));
    }
    if (lsp.error) add(field, "error", meaning_of(*lsp.error));
    if (!lsp.rsvp_error.empty()) add(field, "RSVP error", meaning_of_rsvp_error(lsp.rsvp_error));
    return field;
  }

  void add_route(Field& to, const std::string& name, const std::optional<Bytes>& route,
                 rsvp::RouteKind kind) const {
    if (!route) return;
    Field field{name, route->empty() ? "empty" : ""};
    try {
      field.parts = rsvp::describe_hops(decode_route(*route, kind), kind, format_.code_points.dialect, ted_);
    } catch (const DecodeError& error) {
      add(field, "malformed", error.what());
    }
    to.parts.push_back(std::move(field));
  }

  std::string exclusion_text(const Exclusion& exclusion) const {
    constexpr auto kScopes = names("interface", "node", "SRLGs of");
    const std::string_view scope = kScopes[static_cast<std::size_t>(exclusion.scope)];
    std::string text = fmt::format(
        "{} {}", exclusion.kind == Exclusion::Kind::srlg ? "SRLG" : "subobject of type", exclusion.number);
    if (exclusion.kind == Exclusion::Kind::prefix) {
      text = fmt::format("{} {}/{}", scope, exclusion.address.to_string(), exclusion.prefix_length);
    } else if (exclusion.kind == Exclusion::Kind::unnumbered) {
      text = fmt::format("{} {} #{}", scope, address(exclusion.address), exclusion.number);
    }
    return with_flags(text, {{exclusion.best_effort, "if possible"}});
  }

  Field vendor_field(const VendorInformation& vendor) const {
    Field field{"VENDOR-INFORMATION", fmt::format("enterprise {}", vendor.enterprise)};
    if (vendor.enterprise != format_.enterprise) {
      add(field, "data", to_hex(vendor.data));
      return field;
    }
    try {
      for (ByteReader reader(vendor.data, "VENDOR-INFORMATION"); !reader.empty();) {
        field.parts.push_back(rsvp::describe_object(rsvp::decode_object(reader, format_.code_points),
                                                    format_.code_points, ted_));
      }
    } catch (const DecodeError& error) {
      add(field, "malformed", error.what());
    }
    return field;
  }

  const VendorFormat& format_;
  const Ted* ted_;
};

/// As much of it as there is.
ByteView first_message(ByteView stream) {
  return stream.first(std::min(message_length(stream).value_or(stream.size()), stream.size()));
}

}  // namespace

bool looks_like_pcep(ByteView bytes) {
  if (bytes.size() < wire::kHeaderSize || bytes[0] != wire::kVersion << 5) return false;
  const bool is_one_object =
      static_cast<std::size_t>(bytes[0] << 8 | bytes[1]) == bytes.size() && bytes[3] == 1;
  return !message_name(static_cast<MessageType>(bytes[1])).empty() && !is_one_object && holds(bytes, 0);
}

Field describe_message(const Message& message, const VendorFormat& format, const Ted* ted) {
  const std::string_view name = message_name(message.type);
  Field field{"PCEP", name.empty() ? fmt::format("message of type {}", static_cast<unsigned>(message.type))
                                   : std::string(name)};
  const Describer describer(format, ted);
  for (std::size_t i = 0; i < message.entries.size(); ++i) {
    if (message.entries.size() > 1) add(field, "entry", std::to_string(i + 1));
    describer.add_entry(message.entries.size() > 1 ? field.parts.back() : field, message.entries[i]);
  }
  if (message.open) field.parts.push_back(open_field(*message.open));
  if (message.close_reason) add(field, "CLOSE", meaning_of(*message.close_reason));
  for (const std::string& ignored : message.ignored) add(field, "not interpreted", ignored);
  return field;
}

void describe_stream(ByteView stream, const VendorFormat& format, const Ted* ted,
                     std::vector<Field>& fields) {
  for (; !stream.empty(); stream = stream.subspan(first_message(stream).size())) {
    fields.push_back(describe_message(decode(first_message(stream)), format, ted));
  }
}

std::vector<Field> describe_capture(std::span<const TcpStream> streams, double start,
                                    const VendorFormat& format, const Ted* ted) {
  std::multimap<std::size_t, Field> frames;
  for (const TcpStream& stream : streams) {
    const bool on_port = stream.source_port == kPort || stream.destination_port == kPort;
    if (!on_port && !looks_like_pcep(stream.data)) continue;
    for (std::size_t offset = 0; offset < stream.data.size();) {
      const TcpStream::Mark& mark = stream.mark_at(offset);
      Field frame{
          fmt::format("frame {}", mark.frame),
          fmt::format("{:.6f} s, {} > {}", mark.seconds - start, rsvp::describe_address(stream.source, ted),
                      rsvp::describe_address(stream.destination, ted))};
      try {
        const ByteView bytes = first_message(ByteView(stream.data).subspan(offset));
        const Message message = decode(bytes);
        frame.parts.push_back(describe_message(message, format, ted));
        // The rest is encrypted.
        offset = message.type == MessageType::start_tls ? stream.data.size() : offset + bytes.size();
      } catch (const DecodeError& error) {
        add(frame, "malformed", error.what());
        // Most segments begin with a message.
        const auto next = std::ranges::upper_bound(stream.marks, offset, {}, &TcpStream::Mark::offset);
        offset = next == stream.marks.end() ? stream.data.size() : next->offset;
      }
      frames.emplace(mark.frame, std::move(frame));
    }
  }
  std::vector<Field> fields;
  for (auto& [number, frame] : frames) fields.push_back(std::move(frame));
  return fields;
}

}  // namespace byway::pcep
