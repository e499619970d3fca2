#include "store/fst/hash_index.h"

#include "io/vectors.h"
#include "store/group.h"
#include "store/key_hash.h"

namespace lookaside {
namespace {

// What a lookup has asked for.
enum IndexStage : uint8_t { kNothing, kBucket, kRecord, kAnchor };
// What it notes. The candidates are a bit for each slot that is yet to be tried, above the key's tag.
enum IndexNote : uint8_t { kBucketNumber, kCandidates, kRecordOffset };

constexpr unsigned kTagBits = 8;
constexpr uint64_t kMostBlindBytes = 1024;

// Not 0 if the bytes at `at` differ from `wanted`. The pieces of a key are too short to be worth a call of `memcmp`
// each.
inline uint64_t differences(const char* at, Bytes wanted) {
  const auto differ = [&](auto word, size_t offset) {
    return load<decltype(word)>(at + offset) ^ load<decltype(word)>(wanted.data() + offset);
  };
  const size_t size = wanted.size();
  if (size < 4) return size == 0 ? 0 : differ(uint8_t{}, 0) | differ(uint8_t{}, size / 2) | differ(uint8_t{}, size - 1);
  if (size < 8) return differ(uint32_t{}, 0) | differ(uint32_t{}, size - 4);
  uint64_t found = differ(uint64_t{}, size - 8);
  LOOKASIDE_KEEP_LOOP
  for (size_t offset = 0; offset + 8 < size; offset += 8) found |= differ(uint64_t{}, offset);
  return found;
}

}  // namespace

HashIndex::HashIndex(Section buckets, Bytes records, uint64_t keys, bool hasGroups)
    : buckets_(buckets.bytes),
      homes_(buckets.parameter),
      records_(records),
      layout_(records.size()),
      hasGroups_(hasGroups),
      usualRecordBytes_(std::min(records.size() / std::max<uint64_t>(keys, 1) + 8, kMostBlindBytes)) {
  if (homes_ == 0 || homes_ > buckets_.size() / IndexLayout::kBucketBytes) {
    throw Damage("its hash index does not fit its number of buckets");
  }
}

inline bool HashIndex::askForBucket(Lookup& lookup, uint64_t bucket) const {
  lookup.notes[kBucketNumber] = bucket;
  lookup.next = slice(buckets_, bucket * IndexLayout::kBucketBytes, IndexLayout::kBucketBytes);
  lookup.stage = kBucket;
  return true;
}

inline bool HashIndex::askForCandidate(Lookup& lookup) const {
  const char* bucket = buckets_.data() + lookup.notes[kBucketNumber] * IndexLayout::kBucketBytes;
  uint64_t& candidates = lookup.notes[kCandidates];
  if (candidates >> kTagBits == 0) {
    lookup.next = {};
    const bool goesOn = candidates > load<uint8_t>(bucket + IndexLayout::kLastTagAt);
    return goesOn && askForBucket(lookup, lookup.notes[kBucketNumber] + 1);
  }
  const unsigned slot = lowestBit(candidates >> kTagBits);
  candidates ^= uint64_t{1} << (slot + kTagBits);
  lookup.notes[kRecordOffset] = loadNarrow(bucket + layout_.offsetAt(slot), layout_.width);
  lookup.next = sliceFrom(records_, lookup.notes[kRecordOffset]).substr(0, usualRecordBytes_);
  lookup.stage = kRecord;
  return true;
}

inline bool HashIndex::matches(Bytes key, const StoredKey& stored, uint64_t offset) const {
  if (stored.distance == 0) return key.size() == stored.middle.size() && differences(key.data(), stored.middle) == 0;
  ByteReader reader(sliceFrom(records_, offset - stored.distance));
  const Bytes anchor = reader.take(reader.varint() >> 1);
  const Bytes prefix = slice(anchor, 0, stored.prefix);
  const Bytes suffix = sliceFrom(anchor, anchor.size() - stored.suffix);
  if (key.size() != prefix.size() + stored.middle.size() + suffix.size()) return false;
  return (differences(key.data(), prefix) | differences(key.data() + prefix.size(), stored.middle) |
          differences(key.data() + key.size() - suffix.size(), suffix)) == 0;
}

bool HashIndex::advance(Lookup& lookup, const PackedValues& packed) const {
  if (lookup.stage == kNothing) {
    const IndexPlace place(hashKey(lookup.key), homes_);
    lookup.notes[kCandidates] = place.tag;
    return askForBucket(lookup, place.home);
  }
  if (lookup.stage == kBucket) {
    const uint32_t tagged = bytesEqualTo(lookup.next.data(), static_cast<uint8_t>(lookup.notes[kCandidates]));
    lookup.notes[kCandidates] |= (tagged & ((1U << layout_.slots) - 1)) << kTagBits;
    return askForCandidate(lookup);
  }

  const uint64_t offset = lookup.notes[kRecordOffset];
  ByteReader reader(records_.substr(offset));
  const StoredKey stored = StoredKey::read(reader);
  if (stored.distance != 0 && lookup.stage == kRecord) {
    lookup.next = sliceFrom(records_, offset - stored.distance).substr(0, lookup.key.size() + 2);
    lookup.stage = kAnchor;
    return true;
  }
  if (!matches(lookup.key, stored, offset)) return askForCandidate(lookup);

  lookup.value = hasGroups_ ? pickFromGroup(reader, lookup.key, lookup.spelling) : Value{{}, Tag::kTrue};
  const bool cameWithKey = records_.size() - reader.rest().size() <= offset + usualRecordBytes_;
  lookup.next = cameWithKey && lookup.value.tag != Tag::kShared ? Bytes() : packed.storedBytes(lookup.value);
  return false;
}

}  // namespace lookaside
