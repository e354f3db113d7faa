#include "signaling/rsvp/error_spec.hpp"

#include <fmt/core.h>

#include <array>

namespace byway::rsvp {
namespace {

constexpr int kAnyValue = -1;

struct Meaning {
  int code;
  int value;
  std::string_view text;
};

constexpr auto kMeanings = std::to_array<Meaning>({
    {0, kAnyValue, "confirmation"},
    {1, kAnyValue, "admission control failure"},
    {1, 1, "delay bound cannot be met"},
    {1, 2, "requested bandwidth unavailable"},
    {1, 3, "MTU in flowspec larger than the interface's"},
    {2, kAnyValue, "policy control failure"},
    {2, 5, "flow was preempted"},
    {3, kAnyValue, "no path information for this Resv"},
    {4, kAnyValue, "no sender information for this Resv"},
    {5, kAnyValue, "conflicting reservation style"},
    {6, kAnyValue, "unknown reservation style"},
    {7, kAnyValue, "conflicting destination ports"},
    {8, kAnyValue, "conflicting sender ports"},
    {12, kAnyValue, "service preempted"},
    {13, kAnyValue, "unknown object class"},
    {14, kAnyValue, "unknown object C-Type"},
    {21, kAnyValue, "traffic control error"},
    {22, kAnyValue, "traffic control system error"},
    {23, kAnyValue, "RSVP system error"},
    {24, kAnyValue, "routing problem"},
    {24, 1, "bad EXPLICIT_ROUTE object"},
    {24, 2, "bad strict node"},
    {24, 3, "bad loose node"},
    {24, 4, "bad initial subobject"},
    {24, 5, "no route available toward destination"},
    {24, 6, "unacceptable label value"},
    {24, 7, "RRO indicated routing loops"},
    {24, 8, "a router without RSVP stands in the path"},
    {24, 9, "MPLS label allocation failure"},
    {24, 10, "unsupported L3PID"},
    {25, kAnyValue, "notify"},
    {25, 1, "RRO too large for MTU"},
    {25, 2, "RRO notification"},
    {25, 3, "tunnel locally repaired"},
});

}  // namespace

std::string error_meaning(const ErrorSpec& error) {
  std::string text;
  for (const Meaning& meaning : kMeanings) {
    if (meaning.code != error.code) continue;
    if (meaning.value == kAnyValue) text = meaning.text;
    if (meaning.value == error.value) text += fmt::format(": {}", meaning.text);
  }
  if (error.code == errors::kUnknownClass || error.code == errors::kUnknownCType) {
    text += fmt::format(": class {}, C-Type {}", error.value >> 8, error.value & 0xff);
  }
  return fmt::format("{} ({}/{})", text.empty() ? "unknown error" : text, error.code, error.value);
}

}  // namespace byway::rsvp
