#pragma once

// What OSPF and IS-IS share: of all the instances of an advertisement that were flooded, the newest counts.

#include <map>

#include "topology/linkstate/adverts.hpp"

namespace byway {

struct FloodedInstance {
  /// For messages.
  std::string place;
  double seconds = 0;
  std::int64_t sequence = 0;
  std::uint16_t checksum = 0;
  /// Flushed or purged.
  bool withdrawn = false;
  /// What follows the header.
  Bytes body;
};

/// By RFC 2328 section 13.1 and ISO 10589 section 7.3.16, taking them in the order of their capture.
const FloodedInstance& newest_instance(const std::vector<FloodedInstance>& instances);

template <typename Key>
class FloodedSet {
 public:
  void offer(const Key& key, FloodedInstance instance) {
    if (++count_ > kMaxCaptured)
      throw InputError(instance.place,
                       "more than " + std::to_string(kMaxCaptured) + " captured advertisements");
    instances_[key].push_back(std::move(instance));
  }

  std::map<Key, const FloodedInstance&> newest() const {
    std::map<Key, const FloodedInstance&> result;
    for (const auto& [key, instances] : instances_)
      result.emplace_hint(result.end(), key, newest_instance(instances));
    return result;
  }

 private:
  std::map<Key, std::vector<FloodedInstance>> instances_;
  std::size_t count_ = 0;
};

/// Whether bytes that include their Fletcher checksum (RFC 905 annex B) are intact.
bool fletcher_holds(ByteView bytes);

}  // namespace byway
