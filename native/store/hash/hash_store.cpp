#include "store/hash/hash_store.h"

#include <algorithm>
#include <cstddef>

#include "store/group.h"
#include "store/key_hash.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace lookaside {
namespace {

// A value this short has come in with its record, and is not worth asking for again.
constexpr size_t kShortValueBytes = 128;

// How many of a bucket's fingerprints are below `wanted`, and how many are not above it. No branch depends on them.
std::pair<unsigned, unsigned> rank(const char* fingerprints, uint16_t wanted) {
#ifdef __SSE2__
  // Two loads that overlap cover the fourteen. A subtraction that saturates leaves 0 unless its left side is greater.
  constexpr unsigned kSecondAt = 2 * Bucket::kSlots - 16;
  const __m128i spread = _mm_set1_epi16(static_cast<int16_t>(wanted));
  const auto first = load<__m128i>(fingerprints);
  const auto second = load<__m128i>(fingerprints + kSecondAt);
  const auto notAbove = [](__m128i a, __m128i b) {
    return static_cast<unsigned>(_mm_movemask_epi8(_mm_cmpeq_epi16(_mm_subs_epu16(a, b), _mm_setzero_si128())));
  };
  const unsigned reached = notAbove(spread, first) | notAbove(spread, second) << kSecondAt | 1U << 2 * Bucket::kSlots;
  const unsigned passed = ~(notAbove(first, spread) | notAbove(second, spread) << kSecondAt);
  return {__builtin_ctz(reached) / 2, __builtin_ctz(passed) / 2};
#else
  std::pair<unsigned, unsigned> counts;
  for (const uint16_t each : load<std::array<uint16_t, Bucket::kSlots> >(fingerprints)) {
    counts.first += each < wanted ? 1 : 0;
    counts.second += each <= wanted ? 1 : 0;
  }
  return counts;
#endif
}

}  // namespace

HashStore::HashStore(FileRef file, const Header& header)
    : ContainerStore(std::move(file), header),
      records_(section(SectionType::kRecords).bytes),
      buckets_(section(SectionType::kBuckets).bytes),
      bucketCount_(buckets_.size() / sizeof(Bucket) - 1) {
  if (buckets_.size() < 2 * sizeof(Bucket)) throw Damage("it has no table of buckets");
}

inline Bytes HashStore::candidates(const char* line, uint16_t fingerprint) const {
  const Bucket bucket{load<uint64_t>(line), {}, {}};
  const auto [below, matched] = rank(line + offsetof(Bucket, fingerprints), fingerprint);
  const unsigned upTo = std::min(matched, bucket.listed());
  // A record starts where the one before it ends. For the first, the mask makes that 0 without a branch.
  const auto startOf = [&](size_t slot) {
    const auto end = load<uint16_t>(line + offsetof(Bucket, ends) - sizeof(uint16_t) + slot * sizeof(uint16_t));
    return bucket.start() + (end & -static_cast<uint64_t>(slot != 0));
  };
  const uint64_t from = startOf(below);
  const bool unlisted = bucket.overflows() && upTo == bucket.listed();
  const uint64_t to = unlisted ? load<uint64_t>(line + sizeof(Bucket)) & Bucket::kStartMask : startOf(upTo);
  return slice(records_, from, to - from);
}

bool HashStore::advance(Lookup& lookup, Arena& /*arena*/) {
  switch (lookup.stage++) {
    case 0: {
      const Place place(hashKey(lookup.key), bucketCount_);
      lookup.notes[0] = place.fingerprint;
      lookup.next = {buckets_.data() + place.bucket * sizeof(Bucket), sizeof(Bucket)};
      return true;
    }
    case 1:
      lookup.next = candidates(lookup.next.data(), static_cast<uint16_t>(lookup.notes[0]));
      return !lookup.next.empty();
    default:
      for (ByteReader reader(std::exchange(lookup.next, {})); !reader.done();) {
        const Bytes key = reader.sized();
        const Value value = pickFromGroup(reader, key, lookup.spelling);
        if (key == lookup.key) {
          lookup.value = value;
          if (value.bytes.size() > kShortValueBytes || value.tag == Tag::kShared)
            lookup.next = packed_.storedBytes(value);
          break;
        }
      }
      return false;
  }
}

bool HashStore::scan(uint64_t& position, Page& page, Arena& /*arena*/) {
  const Bytes rest = sliceFrom(records_, std::max<uint64_t>(position, packed_.shared().size()));
  ByteReader reader(rest);
  while (!reader.done() && !page.full()) {
    const Bytes key = reader.sized();
    readGroup(reader, key, [&](const Entry& entry) { addTo(page, entry); });
  }
  file_->readAhead(rest.data(), reader.rest().data());
  position = records_.size() - reader.rest().size();
  return !reader.done();
}

}  // namespace lookaside
