#include "compile/automaton_builder.h"

#include "compile/record.h"
#include "store/key_hash.h"

namespace lookaside {
namespace {

// Some milliseconds of work: enough to be worth starting a thread, and too little to delay a cancellation.
constexpr size_t kBatchStates = 120'000;

// Any numbers with well-mixed bits would do. No hash decides a byte of the file.
constexpr uint64_t kEdgeSeed = 0x9E3779B97F4A7C15, kTargetSeed = 0xD6E8FEB86659FD93, kFinalSeed = 0xA54FF53A5F1D36F1;

}  // namespace

void AutomatonBuilder::add(Bytes key) {
  closeBelow(sharedPrefix(key, key_));
  if (path_.size() <= key.size()) path_.resize(key.size() + 1);
  path_[key.size()] = {kFinalSeed, 0, true};
  key_ = key;

  if (filling_.size() < kBatchStates) return;
  job_.finish();
  std::swap(filling_, writing_);
  filling_.clear();
  job_.start([this] { writer_.add(writing_); });
}

State AutomatonBuilder::finish() {
  closeBelow(0);
  job_.finish();
  writer_.add(filling_);
  return writer_.writeRoot(path_[0].final);
}

void AutomatonBuilder::closeBelow(size_t depth) {
  OpenState state = path_[key_.size()];
  for (size_t at = key_.size(); at > depth; at--) {
    const auto label = static_cast<uint8_t>(key_[at - 1]);
    filling_.emplace_back() = {static_cast<uint32_t>(state.hash >> 32), state.edgeCount, label, state.final};
    path_[at] = {};
    const OpenState& parent = path_[at - 1];
    const uint64_t hash = mix(parent.hash ^ label ^ kEdgeSeed, state.hash ^ kTargetSeed);
    state = {hash, static_cast<uint16_t>(parent.edgeCount + 1), parent.final};
  }
  path_[depth] = state;
}

}  // namespace lookaside
