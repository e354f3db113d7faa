#pragma once

#include "signaling/pcep/message.hpp"

namespace byway::pcep {

/// The length of the message that `stream` begins with, once its header is there. Throws DecodeError if that
/// is no PCEP header: the stream cannot be followed any further.
std::optional<std::size_t> message_length(ByteView stream);

/// One whole message. Throws DecodeError only if its header is wrong; whatever is wrong inside becomes the
/// `fault` of the entry that it belongs to.
Message decode(ByteView bytes);

/// Throws std::length_error beyond PCEP's 65,535 bytes.
Bytes encode(const Message& message);

}  // namespace byway::pcep
