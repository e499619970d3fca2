#include "store/sparkey/blocks.h"

#include <utility>

namespace lookaside {

void BlockCache::charge(Block& block) {
  constexpr size_t kOverheadBytes = 192;
  const size_t bytes = kOverheadBytes + block.bytes.capacity() + block.starts.capacity() * sizeof(uint32_t);
  bytes_ += bytes - std::exchange(block.charged, bytes);
}

BlockCache::Block& BlockCache::get(Codec codec, Bytes compressed, size_t limit) {
  if (!blocks_.empty()) {
    if (blocks_.front().source == compressed.data()) return blocks_.front();
    charge(blocks_.front());
  }
  if (const auto found = bySource_.find(compressed.data()); found != bySource_.end()) {
    blocks_.splice(blocks_.begin(), blocks_, found->second);
  } else {
    std::string bytes = decompressor_.expand(codec, compressed, limit);
    if (bytes.empty()) throwDamage("a block is empty");
    blocks_.push_front({compressed.data(), std::move(bytes), {0}, 0});
    bySource_[compressed.data()] = blocks_.begin();
    charge(blocks_.front());
  }
  for (; bytes_ > kBudgetBytes && blocks_.size() > 1; blocks_.pop_back()) {
    bytes_ -= blocks_.back().charged;
    bySource_.erase(blocks_.back().source);
  }
  return blocks_.front();
}

}  // namespace lookaside
