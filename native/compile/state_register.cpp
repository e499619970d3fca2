#include "compile/state_register.h"

namespace lookaside {

StateRegister::Generation::Generation(size_t slotCount)
    : slots(Pages::zeroed(slotCount * sizeof(uint64_t))), heap(slotCount > 1 ? Pages::zeroed(kHeapBytes) : Pages()) {}

void StateRegister::Generation::place(uint64_t slot) {
  size_t index = home(slot >> 32);
  while (table()[index] != 0) index = home(index + 1);
  table()[index] = slot;
}

void StateRegister::Generation::grow() {
  const Pages before = std::exchange(slots, Pages::zeroed(2 * slots.size()));
  for (size_t at = 0; at < before.size(); at += sizeof(uint64_t)) {
    if (const auto slot = load<uint64_t>(before.data() + at); slot != 0) place(slot);
  }
}

void StateRegister::Generation::restart() {
  if (slotCount() == kMaxSlots) {
    std::fill_n(table(), kMaxSlots, 0);
    heapUsed = 1;
    count = 0;
  } else {
    *this = Generation(kMaxSlots);
  }
}

void StateRegister::add(Bytes signature, uint32_t hash, State state) {
  const bool crowded = 2 * young_.count >= young_.slotCount();
  if (young_.heapUsed + sizeof state + signature.size() > kHeapBytes || (crowded && young_.slotCount() == kMaxSlots)) {
    std::swap(young_, old_);
    young_.restart();
    for (Link& link : links_) link.key = kNoLink;
  } else if (crowded) {
    young_.grow();
  }
  char* out = young_.heap.data() + young_.heapUsed;
  std::memcpy(out, &state, kStateBytes);
  signature.copy(out + kStateBytes, signature.size());
  young_.place(uint64_t{hash} << 32 | young_.heapUsed);
  young_.heapUsed += kStateBytes + signature.size();
  young_.count++;
}

}  // namespace lookaside
