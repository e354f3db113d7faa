#include "signaling/pcep/attributes.hpp"
#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/describe.hpp"
#include "signaling/pcep/session.hpp"
#include "tests/fuzz/target.hpp"

namespace byway::test {
namespace {

/// The stream gives the same messages however it is cut.
void feed_pcep_session(ByteView stream) {
  const auto received_with_cut = [&](std::size_t cut) {
    pcep::Session session({});
    session.start({});
    session.receive(from_hex("2001000c 01100008 201e7801 20020004"), {});
    const std::size_t first = session.receive(stream.first(cut), {}).received.size();
    return first + session.receive(stream.subspan(cut), {}).received.size();
  };
  fuzz_check(received_with_cut(0) == received_with_cut(stream.size() / 3),
             "the cut of a PCEP stream matters");
  pcep::Session opening({.tls = pcep::TlsMode::optional});
  opening.start({});
  opening.receive(stream, {});
}

void check_pcep_message(const pcep::Message& message) {
  rsvp::to_text(pcep::describe_message(message));
  for (const pcep::Entry& entry : message.entries) {
    if (entry.fault) continue;
    const Bytes written =
        pcep::encode(pcep::message_of(pcep::MessageType::update, {.lsp = entry.lsp, .ero = entry.ero}));
    const pcep::Message again = pcep::decode(written);
    fuzz_check(
        again.entries.empty() || (again.entries[0].lsp == entry.lsp && again.entries[0].ero == entry.ero),
        "a PCEP entry changes when it is written and read");
    pcep::Attributes attributes;
    attributes.absorb(entry, pcep::read_rsvp_objects(entry, {}));
    LspRequest request;
    attributes.apply_to(request, Method::detour);
    fuzz_check(request.backup_bandwidth() >= 0 && request.backup_bandwidth() <= kMaxBandwidth,
               "a bandwidth is out of range");
  }
}

const FuzzTarget kPcep("pcep", [](ByteView bytes) {
  feed_pcep_session(bytes);
  check_pcep_message(pcep::decode(bytes));
});

}  // namespace
}  // namespace byway::test
