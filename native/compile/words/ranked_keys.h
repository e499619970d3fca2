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
  // `spelling` is that of the last part, if `WordFolder` needs it.
  using Visit = std::function<void(SplitKey key, Bytes spelling, uint64_t place)>;

  RankedKeys(const BuildSettings& settings, size_t lanes);

  // Each lane may call this from its own thread.
  void add(size_t lane, size_t shard, uint64_t ordinal, Bytes key, const std::vector<Entry>& entries);
  // Takes the keys to have so many `parts`.
  void forEach(const BuildContext& context, unsigned parts, const Visit& visit) const;

 private:
  struct Head {
    uint64_t place;
    uint64_t weight;
    uint32_t length;
    uint32_t spellingLength;
  };

  size_t shards_;
  bool keepsSpellings_;
  std::deque<ScratchFile> lanes_;
};

}  // namespace lookaside
