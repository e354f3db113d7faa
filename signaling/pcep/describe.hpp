#pragma once

// PCEP messages field by field, for people.

#include "signaling/pcep/vendor.hpp"
#include "signaling/rsvp/describe.hpp"
#include "topology/capture/tcp_streams.hpp"

namespace byway::pcep {

/// Whether the bytes begin with the header of a message that we know, and are neither text nor one RSVP
/// object.
bool looks_like_pcep(ByteView bytes);

/// With a Ted, addresses are followed by their nodes' names.
rsvp::Field describe_message(const Message& message, const VendorFormat& format = {},
                             const Ted* ted = nullptr);
/// Adds each message of a stream. Throws DecodeError where it cannot be followed any further.
void describe_stream(ByteView stream, const VendorFormat& format, const Ted* ted,
                     std::vector<rsvp::Field>& fields);
/// One field for each message in the streams that are PCEP, on any port, in the order of the frames. Times
/// count from `start`.
std::vector<rsvp::Field> describe_capture(std::span<const TcpStream> streams, double start,
                                          const VendorFormat& format, const Ted* ted);

}  // namespace byway::pcep
