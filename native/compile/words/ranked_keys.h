#pragma once

#include <deque>
#include <functional>

#include "compile/part_writer.h"
#include "io/scratch_file.h"
#include "text/key_parts.h"

namespace lookaside {

// Collects the keys of all shards while those are written, and gives them back by rank. See store/words/layout.h.
class RankedKeys {
 public:
  using Visit = std::function<void(SplitKey key, uint64_t place)>;

  RankedKeys(const BuildSettings& settings, size_t lanes);

  // Each lane may call this from its own thread.
  void add(size_t lane, size_t shard, uint64_t ordinal, Bytes key, uint64_t weight);
  // Takes the keys to have so many `parts`.
  void forEach(const BuildContext& context, unsigned parts, const Visit& visit) const;

 private:
  struct Head {
    uint64_t place;
    uint64_t weight;
    uint64_t length;
  };

  size_t shards_;
  std::deque<ScratchFile> lanes_;
};

}  // namespace lookaside
