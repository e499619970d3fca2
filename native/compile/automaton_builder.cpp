#include "compile/automaton_builder.h"

#include <algorithm>

#include "store/fst/fst.h"
#include "store/key_hash.h"

namespace lookaside {
namespace {

// Room for a state or its signature, and for the whole words that `putNarrow` writes.
constexpr size_t kMaxStateBytes = 256 * 16 + 16;

char* putNarrow(char* out, uint64_t value, unsigned width) {
  std::memcpy(out, &value, sizeof value);
  return out + width;
}

}  // namespace

AutomatonBuilder::AutomatonBuilder(ScratchFile& out, bool numbered)
    : out_(out), numbered_(numbered), path_{{0, false}} {
  out_.append({"\0", 1});  // no state may have the address 0
}

void AutomatonBuilder::add(Bytes key) {
  const auto shared =
      static_cast<size_t>(std::mismatch(key.begin(), key.end(), key_.begin(), key_.end()).first - key.begin());
  closeBelow(shared);
  path_.resize(key.size() + 1, {static_cast<uint32_t>(edges_.size()), false});
  path_.back().final = true;
  key_ = key;
}

State AutomatonBuilder::finish() {
  closeBelow(0);
  return write(edges_.data(), edges_.size(), path_[0].final);
}

void AutomatonBuilder::closeBelow(size_t depth) {
  bool written = false;
  while (path_.size() > depth + 1) edges_.push_back(close(written));
}

// `written` says whether the child just closed was new. If so, no earlier state can lead to it, and none is equal to
// this one either, which saves the search.
AutomatonBuilder::ClosedEdge AutomatonBuilder::close(bool& written) {
  const OpenState open = path_.back();
  path_.pop_back();
  const ClosedEdge* edges = edges_.data() + open.firstEdge;
  const size_t count = edges_.size() - open.firstEdge;

  char buffer[kMaxStateBytes];
  uint64_t keys = open.final ? 1 : 0;
  char* end = putVarint(buffer, count << 1 | keys);
  for (size_t i = 0; i < count; i++) {
    *end++ = static_cast<char>(edges[i].label);
    end = putVarint(end, edges[i].target);
    keys += edges[i].keys;
  }
  const Bytes signature(buffer, static_cast<size_t>(end - buffer));
  const uint64_t hash = hashKey(signature);

  State state = written ? kNoState : register_.find(signature, hash);
  written = state == kNoState;
  if (written) {
    state = write(edges, count, open.final);
    register_.add(signature, hash, state);
  }
  edges_.resize(open.firstEdge);
  return {state, keys, static_cast<uint8_t>(key_[path_.size() - 1])};
}

State AutomatonBuilder::write(const ClosedEdge* edges, size_t count, bool final) {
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
