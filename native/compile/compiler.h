#pragma once

#include <deque>

#include "compile/fst_writer.h"
#include "compile/sorter.h"
#include "compile/words/ranked_keys.h"
#include "search/sounds.h"
#include "store/formats.h"
#include "store/ranges/places.h"
#include "text/folder.h"

namespace lookaside {

// Turns unsorted entries into a dictionary's files: fold, sort, settle duplicates, write.
//
// Shards are dealt out to *lanes*, one for each core that the budget can feed. A lane sorts its entries by shard
// first, so it needs one sorter and one open file however many shards it has.
class Compiler {
 public:
  struct Totals {
    uint64_t entries = 0;
    uint64_t bytes = 0;
    std::string overrun;  // see `PartWriter::overrun`
  };

  Compiler(BuildSettings settings, Progress& progress);

  // Takes entries as src/build/entry-batch.ts packs them.
  void add(Bytes batch);
  // Leaves shard `n` in `directory` under the name `n`. Advances the progress by one for each entry that was added.
  Totals finish(std::string directory, std::string about, std::string shapes, unsigned keyParts = 1);

 private:
  void addEntry(const Entry& entry, uint64_t row);
  void addRange(const Entry& entry, uint64_t row);
  // `key` is what the writer will be given, and `routed` what picks the shard.
  void sort(const Entry& entry, uint64_t row, Bytes key, Bytes routed);
  Totals writeLane(size_t lane);
  std::unique_ptr<PartWriter> makeWriter() const;
  // These two return how many bytes they wrote.
  uint64_t finishShard(size_t shard, std::unique_ptr<PartWriter> writer);
  uint64_t writeWordIndex();
  std::string pathOf(size_t shard) const;

  BuildSettings settings_;
  Progress& progress_;
  InputSummary input_;
  const BuildContext context_;  // of a lane's writers
  Arena arena_;
  Folder folder_;
  std::array<uint64_t, kForeign> entriesByScript_{};
  Router router_;
  Range range_;
  std::string rangeKey_;
  // A sort key is the shard's number, then the key's hash, then the folded key, less the parts that are not needed.
  size_t shardBytes_;
  size_t hashBytes_;
  std::deque<Sorter> lanes_;
  // The word index covers all shards and lies in the first, which stays unfinished until the others are written.
  std::optional<RankedKeys> indexedKeys_;
  std::unique_ptr<PartWriter> firstShard_;
  ContainerWriter* firstFile_ = nullptr;
};

}  // namespace lookaside
