#pragma once

#include <list>
#include <map>
#include <vector>

#include "store/decompressor.h"

namespace lookaside {

// The expanded blocks that were used last. The shards of a dictionary share one cache.
class BlockCache {
 public:
  static constexpr size_t kBudgetBytes = 32 << 20;

  struct Block {
    const char* source;
    std::string bytes;
    // Where its entries start, as far as they have been asked for, so that an ordinal is not counted out each time.
    std::vector<uint32_t> starts;
    size_t charged;
  };

  explicit BlockCache(Decompressor& decompressor) : decompressor_(decompressor) {}

  // The block in these mapped bytes. It lasts until the next call.
  Block& get(Codec codec, Bytes compressed, size_t limit);

 private:
  // Brings the cache's size up to date with what a block takes now.
  void charge(Block& block);

  Decompressor& decompressor_;
  std::list<Block> blocks_;  // the latest first
  std::map<const char*, std::list<Block>::iterator> bySource_;
  size_t bytes_ = 0;
};

}  // namespace lookaside
