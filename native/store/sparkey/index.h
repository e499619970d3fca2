// Sparkey's hash table: linear probing in Robin Hood order, so a probe ends at the first slot that lies closer to its
// own home than the probe has come.
#pragma once

#include "io/job.h"
#include "store/sparkey/hash.h"
#include "store/sparkey/header.h"

namespace lookaside {

class SparkeyIndex {
 public:
  // A search for one hash, which can be taken up again after a match.
  struct Probe {
    uint64_t hash;
    uint64_t home;
    uint64_t distance;
  };

  SparkeyIndex(const MappedFile& file, const SparkeyIndexHeader& header)
      : header_(header),
        slotBytes_(header.hashBytes + header.addressBytes),
        slots_(slice(file.bytes(), sizeof header, header.capacity * slotBytes_)) {}

  Probe start(Bytes key) const {
    const uint64_t hash = header_.hashBytes == 4 ? murmur32(key, header_.seed) : murmur64(key, header_.seed);
    return {hash, hash % header_.capacity, 0};
  }

  // The slots that most probes end within.
  Bytes firstSlots(const Probe& probe) const { return slots_.substr(probe.home * slotBytes_, 6 * slotBytes_); }

  // The address in the next slot that has the probe's hash, or 0.
  uint64_t next(Probe& probe) const {
    while (probe.distance < header_.capacity) {
      const uint64_t distance = probe.distance++;
      const uint64_t place = wrapped(probe.home + distance);
      const Slot slot = slotAt(place);
      if (slot.address == 0 || slot.hash == probe.hash) return slot.address;
      // The test takes a division, and going on a little too far does no harm.
      if (distance % 4 == 3 && distance > displacement(slot, place)) break;
    }
    return 0;
  }

  // What `next` has just returned.
  uint64_t lastFound(const Probe& probe) const { return slotAt(wrapped(probe.home + probe.distance - 1)).address; }

  bool holds(Bytes key, uint64_t address) const {
    Probe probe = start(key);
    for (uint64_t found = next(probe); found != 0; found = next(probe)) {
      if (found == address) return true;
    }
    return false;
  }

  // Checks the order of the slots, and what the header says of them.
  void verify(const MappedFile& file, Progress& progress) const;

 private:
  struct Slot {
    uint64_t hash;
    uint64_t address;
  };

  static uint64_t numberAt(const char* at, uint32_t bytes) {
    return bytes == 4 ? load<uint32_t>(at) : load<uint64_t>(at);
  }

  uint64_t wrapped(uint64_t place) const { return place < header_.capacity ? place : place - header_.capacity; }

  Slot slotAt(uint64_t place) const {
    const char* at = slots_.data() + place * slotBytes_;
    return {numberAt(at, header_.hashBytes), numberAt(at + header_.hashBytes, header_.addressBytes)};
  }

  uint64_t displacement(const Slot& slot, uint64_t place) const {
    const uint64_t home = slot.hash % header_.capacity;
    return place - home + (place < home ? header_.capacity : 0);
  }

  SparkeyIndexHeader header_;
  size_t slotBytes_;
  Bytes slots_;
};

}  // namespace lookaside
