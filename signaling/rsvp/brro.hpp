#pragma once

// The Backup Record Route Object, in which PLRs report the routes of their backups. The drafts share one
// layout: -02 sends an object for each PLR, and -00 stacks all PLRs in one.

#include <optional>

#include "signaling/rsvp/route.hpp"

namespace byway::rsvp {

struct BrroEntry {
  IpAddress plr;
  /// As in an RRO.
  std::uint8_t flags = 0;
  /// The backup's RRO. Empty if there is no backup, or no room for it.
  Hops route;
  /// If present, this is all there is.
  std::optional<UnknownSubobject> unknown;

  std::size_t size() const;
  bool operator==(const BrroEntry&) const = default;
};

struct Brro {
  std::vector<BrroEntry> entries;

  /// On the wire, with the object header.
  std::size_t size() const;
  bool operator==(const Brro&) const = default;
};

/// Shortens an entry to at most `max_size` bytes: it drops the labels, then the hops past the merge point,
/// then the whole route. The first `up_to_merge_point` subobjects of the route lead to the merge point.
void fit_brro_entry(BrroEntry& entry, std::size_t up_to_merge_point,
                    std::size_t max_size = kMaxSubobjectSize);

void write_brro_body(ByteWriter& out, const Brro& brro);
Brro read_brro_body(ByteReader& in);
/// The whole object, with its header. Throws std::length_error for an entry that needs fit_brro_entry.
Bytes encode_brro(const Brro& brro, std::uint8_t class_num = CodePoints{}.brro);
/// The whole object, of any class. Throws DecodeError.
Brro decode_brro(ByteView object);

}  // namespace byway::rsvp
