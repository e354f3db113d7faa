#include "signaling/rsvp/lsp_messages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace byway::rsvp {
namespace {

using namespace object_class;

constexpr std::uint8_t kFirstIgnoredClass = 128;
constexpr std::uint8_t kFirstPassedClass = 192;

constexpr std::array kInterpretedClasses{kSession,       kHop,         kTimeValues, kErrorSpec,
                                         kStyle,         kFlowspec,    kFilterSpec, kSenderTemplate,
                                         kSenderTspec,   kResvConfirm, kLabel,      kLabelRequest,
                                         kExplicitRoute, kRecordRoute, kHello,      kDetour};

bool is_passed_on(const Object& object) {
  const auto* raw = object.as<RawBody>();
  return raw != nullptr && (object.class_num >= kFirstPassedClass || object.class_num == kAdspec ||
                            object.class_num == kPolicyData);
}

template <typename Body>
std::optional<Body> take_first(Message& message, std::uint8_t class_num) {
  const auto found = std::ranges::find(message.objects, class_num, &Object::class_num);
  Body* body = found == message.objects.end() ? nullptr : std::get_if<Body>(&found->body);
  return body == nullptr ? std::nullopt : std::optional(std::move(*body));
}

[[noreturn]] void fail_without(const Message& message, std::uint8_t class_num) {
  throw DecodeError(message_name(message.type),
                    fmt::format("it lacks a usable {} object", class_name(class_num)));
}

template <typename Body>
Body take_required(Message& message, std::uint8_t class_num) {
  auto body = take_first<Body>(message, class_num);
  if (!body) fail_without(message, class_num);
  return std::move(*body);
}

std::chrono::milliseconds take_refresh(Message& message) {
  return std::chrono::milliseconds(take_required<Word>(message, kTimeValues).value);
}

/// Adds objects to a message; one that is absent adds nothing.
class MessageBuilder {
 public:
  explicit MessageBuilder(MessageType type) : message_{type} { message_.objects.reserve(12); }

  void add(std::uint8_t class_num, decltype(Object::body) body) {
    message_.objects.push_back({class_num, std::move(body)});
  }
  void add_if(std::uint8_t class_num, auto& body) {
    if (body) add(class_num, std::move(*body));
  }
  void add_each(std::uint8_t class_num, auto& bodies) {
    for (auto& body : bodies) add(class_num, std::move(body));
  }
  void add_refresh(std::chrono::milliseconds period) {
    add(kTimeValues, Word{static_cast<std::uint32_t>(period.count())});
  }
  /// An ADSPEC belongs to the sender descriptor, so it is added apart from the others.
  void add_passed(std::vector<Object>& objects, bool adspec = false) {
    for (Object& object : objects) {
      if ((object.class_num == kAdspec) == adspec) add(object.class_num, std::move(object.body));
    }
  }
  Message finish() { return std::move(message_); }

 private:
  Message message_;
};

/// Puts an object that follows a FILTER_SPEC in its reservation.
void add_to_reservation(Reservation& reservation, Object& object, const CodePoints& code_points) {
  if (auto* rro = std::get_if<Hops>(&object.body)) {
    if (!reservation.rro) reservation.rro = std::move(*rro);
  } else if (auto* brro = std::get_if<Brro>(&object.body)) {
    // Draft -00 section 5: only the first counts.
    if (code_points.dialect == Dialect::draft02 || reservation.brros.empty())
      reservation.brros.push_back(std::move(*brro));
  } else if (auto* list = std::get_if<RepairList>(&object.body)) {
    if (object.class_num == code_points.mp_notify_ack) {
      reservation.mp_notify_acks.push_back(std::move(*list));
    } else if (object.class_num == code_points.frr_switch_ack) {
      reservation.frr_switch_acks.push_back(std::move(*list));
    }
  } else if (is_passed_on(object)) {
    reservation.passed.push_back(std::move(object));
  }
}

}  // namespace

std::optional<ErrorKind> rejection_of(const Message& message) {
  for (const Object& object : message.objects) {
    const auto about_object = [&](std::uint8_t code, int c_type) {
      return ErrorKind{code, static_cast<std::uint16_t>(object.class_num << 8 | c_type)};
    };
    if (const auto* flow = object.as<FlowSession>()) {
      return about_object(errors::kUnknownCType, flow->destination.is_v6() ? 2 : 1);
    }
    const auto* raw = object.as<RawBody>();
    if (raw == nullptr || object.class_num == kNull || object.class_num >= kFirstIgnoredClass ||
        is_passed_on(object))
      continue;
    if (object.class_num == kExplicitRoute && !raw->fault.empty()) return errors::kBadEro;
    const bool known = std::ranges::count(kInterpretedClasses, object.class_num) > 0;
    return about_object(known ? errors::kUnknownCType : errors::kUnknownClass, raw->c_type);
  }
  return std::nullopt;
}

PathMessage to_path(Message message, const CodePoints& code_points) {
  PathMessage path{.session = take_required<Session>(message, kSession),
                   .hop = take_required<RsvpHop>(message, kHop),
                   .refresh = take_refresh(message),
                   .ero = take_first<Hops>(message, kExplicitRoute),
                   .l3pid = take_required<Word>(message, kLabelRequest).value,
                   .attribute = take_first<SessionAttribute>(message, kSessionAttribute),
                   .fast_reroute = take_first<FastReroute>(message, kFastReroute),
                   .detour = take_first<Detour>(message, kDetour),
                   .bero = take_first<Bero>(message, code_points.bero),
                   .sender = take_required<Sender>(message, kSenderTemplate),
                   .traffic = take_required<TrafficSpec>(message, kSenderTspec),
                   .rro = take_first<Hops>(message, kRecordRoute)};
  for (Object& object : message.objects) {
    auto* list = std::get_if<RepairList>(&object.body);
    if (list != nullptr && object.class_num == code_points.mp_notify) {
      path.mp_notifies.push_back(std::move(*list));
    } else if (list != nullptr && object.class_num == code_points.frr_switch) {
      path.frr_switches.push_back(std::move(*list));
    } else if (is_passed_on(object)) {
      path.passed.push_back(std::move(object));
    }
  }
  return path;
}

ResvMessage to_resv(Message message, const CodePoints& code_points) {
  ResvMessage resv{take_required<Session>(message, kSession), take_required<RsvpHop>(message, kHop),
                   take_refresh(message), take_first<IpAddress>(message, kResvConfirm),
                   take_required<Word>(message, kStyle).value};
  // Objects before the first FILTER_SPEC go with it; a FLOWSPEC holds until the next.
  resv.reservations.emplace_back();
  const TrafficSpec* traffic = nullptr;
  std::size_t senders = 0;
  std::size_t labels = 0;
  for (Object& object : message.objects) {
    if (const auto* spec = object.as<TrafficSpec>()) {
      traffic = spec;
    } else if (const auto* sender = object.as<Sender>()) {
      if (traffic == nullptr) fail_without(message, kFlowspec);
      if (labels < senders) break;
      if (senders++ > 0) resv.reservations.emplace_back();
      resv.reservations.back().sender = *sender;
      resv.reservations.back().traffic = *traffic;
    } else if (const auto* label = object.as<Word>(); label != nullptr && object.class_num == kLabel) {
      resv.reservations.back().label = label->value;
      labels = senders;
    } else {
      add_to_reservation(resv.reservations.back(), object, code_points);
    }
  }
  if (senders == 0 || labels < senders) fail_without(message, senders == 0 ? kFilterSpec : kLabel);
  return resv;
}

Notice to_notice(Message message) {
  Notice notice{message.type, take_required<Session>(message, kSession)};
  const bool is_tear = notice.type == MessageType::path_tear || notice.type == MessageType::resv_tear;
  if (is_tear || notice.type == MessageType::resv_err) notice.hop = take_required<RsvpHop>(message, kHop);
  if (!is_tear) notice.error = take_required<ErrorSpec>(message, kErrorSpec);
  if (notice.type == MessageType::resv_conf) notice.confirm = take_required<IpAddress>(message, kResvConfirm);
  notice.style = take_first<Word>(message, kStyle).value_or(Word{notice.style}).value;
  for (Object& object : message.objects) {
    if (const auto* sender = object.as<Sender>()) notice.senders.push_back(*sender);
    if (const auto* traffic = object.as<TrafficSpec>()) notice.traffic = *traffic;
    if (is_passed_on(object)) notice.passed.push_back(std::move(object));
  }
  return notice;
}

Message to_message(PathMessage path, const CodePoints& code_points) {
  MessageBuilder out(MessageType::path);
  out.add(kSession, path.session);
  out.add(kHop, path.hop);
  out.add_refresh(path.refresh);
  out.add_if(kExplicitRoute, path.ero);
  out.add(kLabelRequest, Word{path.l3pid});
  out.add_if(kSessionAttribute, path.attribute);
  out.add_if(kFastReroute, path.fast_reroute);
  out.add_if(kDetour, path.detour);
  out.add_if(code_points.bero, path.bero);
  out.add_each(code_points.mp_notify, path.mp_notifies);
  out.add_each(code_points.frr_switch, path.frr_switches);
  out.add_passed(path.passed);
  out.add(kSenderTemplate, path.sender);
  out.add(kSenderTspec, path.traffic);
  out.add_passed(path.passed, true);
  out.add_if(kRecordRoute, path.rro);
  return out.finish();
}

Message to_message(ResvMessage resv, const CodePoints& code_points) {
  MessageBuilder out(MessageType::resv);
  out.add(kSession, resv.session);
  out.add(kHop, resv.hop);
  out.add_refresh(resv.refresh);
  out.add_if(kResvConfirm, resv.confirm);
  out.add(kStyle, Word{resv.style});
  for (Reservation& reservation : resv.reservations) {
    if (resv.style != kSharedExplicitStyle || &reservation == resv.reservations.data())
      out.add(kFlowspec, reservation.traffic);
    out.add(kFilterSpec, reservation.sender);
    out.add(kLabel, Word{reservation.label});
    out.add_if(kRecordRoute, reservation.rro);
    out.add_each(code_points.brro, reservation.brros);
    out.add_each(code_points.mp_notify_ack, reservation.mp_notify_acks);
    out.add_each(code_points.frr_switch_ack, reservation.frr_switch_acks);
    out.add_passed(reservation.passed);
  }
  return out.finish();
}

Message to_message(Notice notice) {
  using enum MessageType;
  const MessageType type = notice.type;
  MessageBuilder out(type);
  out.add(kSession, notice.session);
  if (type != path_err && type != resv_conf) out.add(kHop, notice.hop);
  if (type != path_tear && type != resv_tear) out.add(kErrorSpec, notice.error);
  if (type == resv_conf) out.add(kResvConfirm, notice.confirm);
  out.add_passed(notice.passed);
  if (type == path_err || type == path_tear) {
    notice.traffic.service = TrafficSpec::kSenderService;
    out.add_each(kSenderTemplate, notice.senders);
    out.add(kSenderTspec, notice.traffic);
    out.add_passed(notice.passed, true);
  } else {
    if (notice.traffic.more.empty()) notice.traffic.service = TrafficSpec::kControlledLoad;
    out.add(kStyle, Word{notice.style});
    out.add(kFlowspec, notice.traffic);
    out.add_each(kFilterSpec, notice.senders);
  }
  return out.finish();
}

}  // namespace byway::rsvp
