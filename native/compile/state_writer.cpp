#include "compile/state_writer.h"

#include <algorithm>

#include "store/fst/fst.h"

namespace lookaside {
namespace {

// Room for a state or its signature, and for the whole words that `putNarrow` writes.
constexpr size_t kMaxStateBytes = 256 * 16 + 16;
// So many states take about as long as one read from main memory.
constexpr size_t kLookAhead = 24;
constexpr size_t kStretchStates = 4096;
// What the register holds of a state with one edge, which may straddle two cache lines.
constexpr size_t kUsualEntryBytes = 12;

char* putNarrow(char* out, uint64_t value, unsigned width) {
  std::memcpy(out, &value, sizeof value);
  return out + width;
}

}  // namespace

StateWriter::StateWriter(ScratchFile& out, bool numbered) : out_(out), numbered_(numbered) {
  out_.append({"\0", 1});  // no state may have the address 0
}

void StateWriter::add(const std::vector<ClosedState>& states) {
  for (size_t first = 0; first < states.size(); first += kStretchStates) {
    addStretch(states.data() + first, std::min(kStretchStates, states.size() - first));
  }
}

void StateWriter::addStretch(const ClosedState* states, size_t count) {
  // The states that will likely have to be looked for in main memory. Only those are worth prefetching for.
  std::array<const ClosedState*, kStretchStates> distant;
  size_t distantCount = 0;
  for (size_t i = 0; i < count; i++) {
    distant[distantCount] = states + i;
    distantCount += register_.isLikelyLink(states[i].hash) ? 0 : 1;
  }
  if (edges_.size() < top_ + count) edges_.resize(top_ + count);

  // A pipeline: ask for a state's slots, later for the signature that they lead to, and later still place it.
  const ClosedState* next = states;
  const ClosedState* unknown = nullptr;
  for (size_t i = 0; i < distantCount + 2 * kLookAhead; i++) {
    if (i < distantCount) {
      for (const uint64_t* slot : register_.slotsOf(distant[i]->hash)) prefetchNear(slot);
    }
    if (i >= kLookAhead && i - kLookAhead < distantCount) {
      const ClosedState* state = distant[i - kLookAhead];
      const bool followsUnknown = state->edgeCount > 0 && unknown != nullptr && state == unknown + 1;
      if (const char* known = followsUnknown ? nullptr : register_.likelySignature(state->hash)) {
        prefetchNear(known);
        prefetchNear(known + kUsualEntryBytes);
      } else {
        unknown = state;
      }
    }
    while (i >= 2 * kLookAhead && next <= distant[i - 2 * kLookAhead]) place(*next++);
  }
  while (next != states + count) place(*next++);
}

inline void StateWriter::place(ClosedState closed) {
  top_ -= closed.edgeCount;
  WrittenEdge* const edges = edges_.data() + top_++;
  uint64_t keys = closed.final ? 1 : 0;
  const uint64_t link = closed.edgeCount == 0 ? keys : edges->target << 9 | uint64_t{edges->label} << 1 | keys;
  for (size_t i = 0; i < closed.edgeCount; i++) keys += edges[i].keys;

  // A state follows its last child. If that was new, no earlier state leads to it, and so none is equal to this one.
  const bool mayBeKnown = !lastWasNew_ || closed.edgeCount == 0;
  const bool isLink = mayBeKnown && closed.edgeCount <= 1;
  State state = isLink ? register_.findLink(link, closed.hash) : kNoState;
  lastWasNew_ = false;
  if (state == kNoState) {
    state = findOrWrite(closed, edges, mayBeKnown);
    if (isLink && !lastWasNew_) register_.noteLink(link, closed.hash, state);
  }
  *edges = {state, keys, closed.label};
}

State StateWriter::findOrWrite(ClosedState closed, const WrittenEdge* edges, bool mayBeKnown) {
  const size_t count = closed.edgeCount;
  char buffer[kMaxStateBytes];
  char* end = putVarint(buffer, count << 1 | (closed.final ? 1 : 0));
  for (size_t i = 0; i < count; i++) {
    *end++ = static_cast<char>(edges[i].label);
    end = putVarint(end, edges[i].target);
  }
  const Bytes signature(buffer, static_cast<size_t>(end - buffer));

  State state = mayBeKnown ? register_.find(signature, closed.hash) : kNoState;
  lastWasNew_ = state == kNoState;
  if (lastWasNew_) {
    state = write(edges, count, closed.final);
    register_.add(signature, closed.hash, state);
  }
  return state;
}

State StateWriter::write(const WrittenEdge* edges, size_t count, bool final) {
  char buffer[kMaxStateBytes];
  char* end = buffer;
  if (numbered_ && count > 1) {
    uint64_t skip = final ? 1 : 0;
    uint64_t lastSkip = skip;
    for (size_t i = 0; i + 1 < count; i++) lastSkip += edges[i].keys;
    const unsigned width = widthOf(lastSkip);
    for (size_t i = 0; i + 1 < count; i++) end = putNarrow(end, skip += edges[i].keys, width);
    *end++ = static_cast<char>(width);
  }

  // Common endings lie near the start of the file and fresh ones near its end, so one of the two forms is short.
  const uint64_t before = out_.size() + static_cast<size_t>(end - buffer) - 1;
  const auto coded = [before](State target) { return std::min(target << 1 | 1, (before - target) << 1); };
  unsigned width = 0;
  for (size_t i = 0; i < count; i++) width = std::max(width, widthOf(coded(edges[i].target)));
  for (size_t i = 0; i < count; i++) end = putNarrow(end, coded(edges[i].target), width);
  for (size_t i = 0; i < count; i++) *end++ = static_cast<char>(edges[i].label);

  if (count >= Fst::kManyEdges) *end++ = static_cast<char>(count - Fst::kManyEdges);
  const size_t few = std::min<size_t>(count, Fst::kManyEdges);
  *end++ = static_cast<char>((final ? Fst::kFinal : 0) | width << Fst::kWidthShift | few);
  out_.append({buffer, static_cast<size_t>(end - buffer)});
  return out_.size() - 1;
}

}  // namespace lookaside
