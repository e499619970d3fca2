#include "compile/hash_index_writer.h"

#include <algorithm>
#include <array>

#include "store/key_hash.h"

namespace lookaside {
namespace {

// At this load, about one lookup in eight goes on to a second bucket.
constexpr uint64_t kLoadPercent = 85;
// So near, an anchor is mostly on the page of the key that borrows from it.
constexpr uint64_t kMostAnchorDistance = 1024;
// What it costs to say where the borrowed bytes are.
constexpr size_t kBorrowingBytes = 3;
constexpr size_t kSortedOffsetBytes = 6;

}  // namespace

StoredKey HashIndexWriter::shorten(Bytes key, uint64_t offset, uint64_t groupBytes) {
  // Borrowing costs a lookup a further step, so it is not for a key that adds little to its record.
  if (2 * (key.size() + 4) <= groupBytes || offset - anchorOffset_ > kMostAnchorDistance) return {key};
  const size_t prefix = sharedPrefix(key, anchor_);
  const auto suffix = static_cast<size_t>(
      std::mismatch(key.rbegin(), key.rend() - static_cast<ptrdiff_t>(prefix), anchor_.rbegin(), anchor_.rend()).first -
      key.rbegin());
  // A new anchor is due once the old one has lost as many bytes as the new one will cost.
  lostBytes_ += std::max(sharedPrefix(key, previous_), prefix) - prefix;
  if (prefix + suffix <= kBorrowingBytes + lostBytes_) return {key};
  previous_ = key;
  return {key.substr(prefix, key.size() - prefix - suffix), offset - anchorOffset_, prefix, suffix};
}

void HashIndexWriter::add(Bytes key, uint64_t groupBytes) {
  const uint64_t offset = out_.sectionBytes();
  const StoredKey stored = shorten(key, offset, groupBytes);
  if (stored.distance == 0) {
    anchor_ = key;
    anchorOffset_ = offset;
    previous_.clear();
    lostBytes_ = 0;
  }
  char head[4 * kMaxVarintBytes];
  out_.append({head, static_cast<size_t>(stored.putHead(head) - head)});
  out_.append(stored.middle);
  byHash_.add({bytesOf(swapBytes64(hashKey(key)))}, {bytesOf(offset).substr(0, kSortedOffsetBytes)});
}

// Linear probing, by whole buckets. In the order of their hashes, keys take the first free slot from their home on.
void HashIndexWriter::finish(uint64_t recordBytes) {
  const IndexLayout layout(recordBytes);
  const uint64_t homes = 1 + out_.keys() * 100 / (layout.slots * kLoadPercent);
  std::array<char, IndexLayout::kBucketBytes> bucket{};
  uint64_t current = 0;
  unsigned used = 0;
  const auto endBucket = [&](unsigned lastTag) {
    bucket[IndexLayout::kLastTagAt] = static_cast<char>(lastTag);
    out_.append(bytesOf(bucket));
    bucket.fill(0);
    used = 0;
    current++;
  };
  out_.beginSection(SectionType::kHashIndex);
  const std::unique_ptr<RecordSource> sorted = byHash_.finish();
  for (Record record; sorted->next(record);) {
    const IndexPlace place(record.wordAt(0), homes);
    while (current < place.home) endBucket(UINT8_MAX);
    // If this key is from an earlier home, all of this bucket's own keys are pushed on with it.
    if (used == layout.slots) endBucket(place.home == current ? place.tag - 1 : 0);
    bucket[used] = static_cast<char>(place.tag);
    record.payload.copy(bucket.data() + layout.offsetAt(used++), layout.width);
  }
  do {
    endBucket(UINT8_MAX);
  } while (current < homes);
  out_.endSection(homes);
}

}  // namespace lookaside
