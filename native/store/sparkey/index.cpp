#include "store/sparkey/index.h"

namespace lookaside {

void SparkeyIndex::verify(const MappedFile& file, Progress& progress) const {
  // How far from its home the slot after this one may lie.
  const auto reachAfter = [&](uint64_t place) {
    const Slot slot = slotAt(place);
    return slot.address == 0 ? 0 : displacement(slot, place) + 1;
  };
  uint64_t allowed = reachAfter(header_.capacity - 1);
  uint64_t occupied = 0;
  uint64_t place = 0;
  file.stream(slots_, [&](Bytes piece) {
    for (const auto end = static_cast<size_t>(piece.end() - slots_.begin()); place * slotBytes_ < end; place++) {
      const uint64_t reach = reachAfter(place);
      if (reach > allowed + 1) throwDamage("a slot lies where no lookup would find it");
      if (reach > header_.longestDisplacement + 1) throwDamage("a slot lies further from home than the header allows");
      occupied += reach != 0 ? 1 : 0;
      allowed = reach;
    }
    progress.advance(piece.size());
  });
  if (occupied != header_.entries) {
    throw Damage("it has " + std::to_string(occupied) + " entries, and its header says " +
                 std::to_string(header_.entries));
  }
}

}  // namespace lookaside
