#include "compile/state_register.h"

namespace lookaside {
namespace {

constexpr unsigned kStateBytes = 6;

}  // namespace

StateRegister::Generation::Generation(size_t slotCount) {
  if (slotCount == 0) return;
  slots = Pages::zeroed(slotCount * sizeof(uint64_t));
  heap = Pages::zeroed(kHeapBytes);
}

State StateRegister::Generation::find(Bytes signature, uint64_t hash) const {
  if (count == 0) return kNoState;
  const size_t mask = slotCount() - 1;
  for (size_t index = hash >> 32 & mask; table()[index] != 0; index = (index + 1) & mask) {
    const uint64_t slot = table()[index];
    if (slot >> 32 != hash >> 32) continue;
    // A signature starts with its number of edges, so none is the start of another.
    const Bytes known = Bytes(heap.data(), heapUsed).substr(static_cast<uint32_t>(slot));
    if (startsWith(known.substr(kStateBytes), signature)) return loadNarrow(known.data(), kStateBytes);
  }
  return kNoState;
}

void StateRegister::Generation::place(uint64_t slot) {
  const size_t mask = slotCount() - 1;
  size_t index = slot >> 32 & mask;
  while (table()[index] != 0) index = (index + 1) & mask;
  table()[index] = slot;
}

void StateRegister::Generation::grow() {
  const Pages before = std::exchange(slots, Pages::zeroed(2 * slots.size()));
  for (size_t at = 0; at < before.size(); at += sizeof(uint64_t)) {
    if (const auto slot = load<uint64_t>(before.data() + at); slot != 0) place(slot);
  }
}

State StateRegister::find(Bytes signature, uint64_t hash) {
  State state = young_.find(signature, hash);
  if (state != kNoState) return state;
  state = old_.find(signature, hash);
  if (state != kNoState) add(signature, hash, state);
  return state;
}

void StateRegister::add(Bytes signature, uint64_t hash, State state) {
  const bool crowded = 2 * young_.count >= young_.slotCount();
  if (young_.heapUsed + sizeof state + signature.size() > kHeapBytes || (crowded && young_.slotCount() == kMaxSlots)) {
    old_ = Generation();
    old_ = std::exchange(young_, Generation(kMaxSlots));
  } else if (crowded) {
    young_.grow();
  }
  char* out = young_.heap.data() + young_.heapUsed;
  std::memcpy(out, &state, kStateBytes);
  signature.copy(out + kStateBytes, signature.size());
  young_.place((hash >> 32 << 32) | young_.heapUsed);
  young_.heapUsed += kStateBytes + signature.size();
  young_.count++;
}

}  // namespace lookaside
