#include "compile/words/ranked_keys.h"

#include "compile/sorter.h"
#include "text/words.h"

namespace lookaside {

RankedKeys::RankedKeys(const BuildSettings& settings, size_t lanes)
    : shards_(settings.shards), keepsSpellings_(WordFolder(settings.fold).needsSpelling()) {
  while (lanes_.size() < lanes) lanes_.emplace_back(settings.spillDirectory);
}

void RankedKeys::add(size_t lane, size_t shard, uint64_t ordinal, Bytes key, const std::vector<Entry>& entries) {
  const auto byWords = [](const Entry& a, const Entry& b) { return isWordier(a.key, b.key); };
  const Bytes spelling = keepsSpellings_ ? std::min_element(entries.begin(), entries.end(), byWords)->key : Bytes();
  lanes_[lane].append(bytesOf(Head{ordinal * shards_ + shard, greatestWeight(entries),
                                   static_cast<uint32_t>(key.size()), static_cast<uint32_t>(spelling.size())}));
  lanes_[lane].append(key);
  if (!spelling.empty()) lanes_[lane].append(spelling);
}

void RankedKeys::forEach(const BuildContext& context, unsigned parts, const Visit& visit) const {
  Sorter sorter(context.memoryBytes, context.settings.spillDirectory, context.progress);
  const size_t weightBytes = context.input.hasWeights ? sizeof(uint64_t) : 0;
  for (const ScratchFile& lane : lanes_) {
    for (ScratchReader reader(lane); !reader.done();) {
      context.progress.check();
      const auto head = reader.fixed<Head>();
      const Bytes both = reader.take(head.length + head.spellingLength);
      const auto [leading, last] = splitKey(both.substr(0, head.length), parts);
      const Bytes spelling = splitKey(both.substr(head.length), parts).last;
      const uint64_t heaviestFirst = swapBytes64(~head.weight);
      sorter.add({leading, bytesOf(heaviestFirst).substr(0, weightBytes), last}, {bytesOf(head.place), spelling});
    }
  }
  const std::unique_ptr<RecordSource> sorted = sorter.finish();
  for (Record record; sorted->next(record);) {
    context.progress.check();
    const auto [leading, rest] = splitKey(record.key, parts);
    visit({leading, rest.substr(weightBytes)}, record.payload.substr(sizeof(uint64_t)),
          load<uint64_t>(record.payload.data()));
  }
}

}  // namespace lookaside
