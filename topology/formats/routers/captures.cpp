#include "topology/formats/routers/captures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace byway {
namespace {

/// Where the next message may start. Its length follows the marker and rarely starts with 0xff, while the
/// message before it may end with that.
std::size_t next_marker(std::string_view bytes, std::size_t from) {
  std::size_t at = bytes.find(bgp::kMarker, from);
  while (at < bytes.size() && bytes.substr(at + bgp::kMarker.size()).starts_with('\xff')) ++at;
  return at;
}

/// The runs of lines that hold nothing but hexadecimal digits, each with its first line.
std::vector<std::pair<Bytes, std::size_t>> hex_blocks(std::string_view text) {
  constexpr std::ptrdiff_t kFewestOpeningDigits = 16;
  std::vector<std::pair<Bytes, std::size_t>> blocks;
  LineReader lines(text);
  bool in_block = false;
  while (const auto line = lines.next()) {
    const auto digits =
        std::ranges::count_if(*line, [](unsigned char letter) { return std::isxdigit(letter) != 0; });
    const bool is_hex = digits > 0 && digits % 2 == 0 &&
                        line->find_first_not_of("0123456789abcdefABCDEF \t") == std::string_view::npos;
    if (is_hex && !in_block && digits < kFewestOpeningDigits) continue;
    if (is_hex && !in_block) blocks.emplace_back(Bytes(), lines.number());
    if (is_hex) std::ranges::copy(from_hex(*line), std::back_inserter(blocks.back().first));
    in_block = is_hex;
  }
  return blocks;
}

/// Without a header, the bytes are an UPDATE's body, which starts with zeros, or bare NLRIs.
bgp::Update decode_headless(ByteView bytes) {
  if (text_of(bytes).starts_with(std::string_view("\0\0", 2))) return bgp::decode_update(bytes);
  bgp::Update update;
  bgp::decode_announcements(bytes, std::nullopt, update);
  return update;
}

}  // namespace

bool is_bgp_hex_log(std::string_view text) {
  constexpr std::size_t kHeadBytes = 1 << 16;
  return std::ranges::any_of(hex_blocks(text.substr(0, kHeadBytes)), [](const auto& block) {
    const Bytes& bytes = block.first;
    return text_of(bytes).starts_with(bgp::kMarker) ||
           (bytes.size() > bgp::kHeaderBytes && bytes[0] == 0 && bytes[1] <= 4);
  });
}

void Captures::add_capture(const Source& source, Warnings& warnings) {
  constexpr std::uint8_t kProtocolOspf = 89;
  TcpReassembler tcp;
  const auto visit = [&](const Packet& packet) {
    tcp.add(packet);
    const bool isis = packet.layer == Packet::Layer::osi;
    if (!isis && packet.protocol != kProtocolOspf) return;
    const std::string place = fmt::format("{}: frame {}", source.name, packet.frame);
    try {
      isis ? isis_.add_pdu(packet.payload, packet.seconds, place, warnings)
           : ospf_.add_packet(packet.payload, packet.seconds, place, warnings);
    } catch (const DecodeError& error) {
      warn_once(warnings, place,
                packet.cut ? "the capture cut a packet short, so links may be missing; capture whole packets"
                           : std::string("the rest of a packet is passed over: ") + error.what());
    }
  };
  read_packets(bytes_of(source.content), source.name, visit, warnings);
  for (const TcpStream& stream : tcp.finish()) add_bgp_stream(stream, source.name, warnings);
}

/// BGP is known by its marker, whatever the ports.
void Captures::add_bgp_stream(const TcpStream& stream, const std::string& name, Warnings& warnings) {
  const std::string_view text = text_of(stream.data);
  if (stream.from_start && !text.starts_with(bgp::kMarker)) return;
  bool first = true;
  for (std::size_t at = next_marker(text, 0); at < text.size(); first = false) {
    const TcpStream::Mark& mark = stream.mark_at(at);
    const std::string place = mark.frame == 0 ? name : fmt::format("{}: frame {}", name, mark.frame);
    if (first && stream.after_gap)
      warn_once(warnings, place, "the capture missed part of a BGP session, so links may be missing");
    try {
      const auto message = bgp::next_message(ByteView(stream.data).subspan(at));
      if (!message) return warn_once(warnings, place, "a BGP message is cut short");
      BgpEvent event{mark.seconds, {stream.source, stream.destination}};
      if (message->type == bgp::Type::update) event.update = bgp::decode_update(message->body);
      if (event.update || message->type == bgp::Type::open) add_update(std::move(event), place, warnings);
      at += bgp::kHeaderBytes + message->body.size();
    } catch (const DecodeError& error) {
      warn_once(warnings, place, std::string("a BGP message is passed over: ") + error.what());
      at = next_marker(text, at + 1);
    }
  }
}

void Captures::add_update(BgpEvent event, const std::string& place, Warnings& warnings) {
  constexpr std::size_t kMostBytes = kMaxCaptured * bgp::kMeanRouteBytes;
  if (event.update) {
    for (const std::string& fault : event.update->faults) warn_once(warnings, place, fault);
    if (event.update->announced.empty() && event.update->withdrawn.empty()) return;
    bgp_routes_ += event.update->announced.size() + event.update->withdrawn.size();
    for (const bgp::Announcement& route : event.update->announced)
      bgp_bytes_ += bgp::variable_bytes(route.nlri, route.advert);
  }
  if (++bgp_routes_ > kMaxCaptured)
    throw InputError(place, fmt::format("more than {} BGP-LS messages and routes", kMaxCaptured));
  if (bgp_bytes_ > kMostBytes) {
    throw InputError(place, fmt::format("the BGP-LS routes hold more than {} bytes of NLRIs, names and SRLGs",
                                        kMostBytes));
  }
  bgp_.push_back(std::move(event));
}

void Captures::add_hex_log(const Source& source, Warnings& warnings) {
  for (auto& [bytes, line] : hex_blocks(source.content)) {
    const std::string place = place_of(source.name, line);
    if (text_of(bytes).starts_with(bgp::kMarker)) {
      add_bgp_stream({.data = std::move(bytes), .marks = {{}}}, place, warnings);
      continue;
    }
    try {
      add_update({0, {}, decode_headless(bytes)}, place, warnings);
    } catch (const DecodeError& error) {
      warn_once(warnings, place, std::string("bytes that are not BGP-LS are passed over: ") + error.what());
    }
  }
}

/// The last word on each NLRI counts. A session that announces anything replaces the one before it between
/// the same speakers.
void Captures::describe_bgp(LinkState& state) {
  struct Speaker {
    std::size_t session = 0;
    std::size_t last_announcing_session = 0;
  };
  struct Held {
    bgp::Advert* advert = nullptr;
    const Speaker* speaker = nullptr;
    std::size_t session = 0;
  };
  std::ranges::stable_sort(bgp_, {}, &BgpEvent::seconds);
  std::map<std::pair<IpAddress, IpAddress>, Speaker> speakers;
  std::map<std::string_view, Held> routes;
  for (BgpEvent& event : bgp_) {
    Speaker& speaker = speakers[event.speakers];
    if (!event.update) {
      speaker.session += event.speakers.first.is_zero() ? 0 : 1;  // a log does not say who spoke
      continue;
    }
    for (const std::string& nlri : event.update->withdrawn) routes.erase(nlri);
    for (bgp::Announcement& announced : event.update->announced) {
      Held& route = routes[announced.nlri];
      route = {announced.described || route.advert == nullptr ? &announced.advert : route.advert, &speaker,
               speaker.session};
      speaker.last_announcing_session = speaker.session;
    }
  }
  for (const auto& [nlri, route] : routes) {
    if (route.session == route.speaker->last_announcing_session)
      bgp::add_advert(state, std::move(*route.advert));
  }
  bgp_.clear();
}

void Captures::describe(LinkState& state, Warnings& warnings) {
  ospf_.describe(state, warnings);
  isis_.describe(state, warnings);
  describe_bgp(state);
}

}  // namespace byway
