#include "compile/words/ranked_keys.h"

#include "compile/sorter.h"

namespace lookaside {

RankedKeys::RankedKeys(const BuildSettings& settings, size_t lanes) : shards_(settings.shards) {
  while (lanes_.size() < lanes) lanes_.emplace_back(settings.spillDirectory);
}

void RankedKeys::add(size_t lane, size_t shard, uint64_t ordinal, Bytes key, uint64_t weight) {
  lanes_[lane].append(bytesOf(Head{ordinal * shards_ + shard, weight, key.size()}));
  lanes_[lane].append(key);
}

void RankedKeys::forEach(const BuildContext& context, unsigned parts, const Visit& visit) const {
  Sorter sorter(context.memoryBytes, context.settings.spillDirectory, context.progress);
  const size_t weightBytes = context.input.hasWeights ? sizeof(uint64_t) : 0;
  for (const ScratchFile& lane : lanes_) {
    for (ScratchReader reader(lane); !reader.done();) {
      context.progress.check();
      const auto head = reader.fixed<Head>();
      const auto [leading, last] = splitKey(reader.take(head.length), parts);
      const uint64_t heaviestFirst = swapBytes64(~head.weight);
      sorter.add({leading, bytesOf(heaviestFirst).substr(0, weightBytes), last}, {bytesOf(head.place)});
    }
  }
  const std::unique_ptr<RecordSource> sorted = sorter.finish();
  for (Record record; sorted->next(record);) {
    context.progress.check();
    const auto [leading, rest] = splitKey(record.key, parts);
    visit({leading, rest.substr(weightBytes)}, load<uint64_t>(record.payload.data()));
  }
}

}  // namespace lookaside
