#include "compile/hash_writer.h"

#include <algorithm>

#include "store/hash/hash_store.h"
#include "store/key_hash.h"

namespace lookaside {
namespace {

struct Placement {
  uint64_t hash;
  uint64_t end;  // of the record
};

// At this mean, one record in fifty finds its bucket full.
constexpr uint64_t kKeysPerBucket = 10;
// Large records get more buckets, so that those of one bucket seldom outgrow its 16-bit offsets.
constexpr uint64_t kRecordBytesPerBucket = 16 << 10;

}  // namespace

HashWriter::HashWriter(const BuildContext& context) : out_(context), placements_(context.settings.spillDirectory) {
  out_.beginSection(SectionType::kRecords);
}

void HashWriter::add(Bytes key, const std::vector<Entry>& entries) {
  char length[kMaxVarintBytes];
  out_.append({length, static_cast<size_t>(putVarint(length, key.size()) - length)});
  out_.append(key);
  out_.appendGroup(key, entries);
  out_.countKey(entries.size());
  placements_.append(bytesOf(Placement{hashKey(key), out_.sectionBytes()}));
}

void HashWriter::writeBuckets(uint64_t recordBytes) {
  const uint64_t count = 1 + std::max(out_.keys() / kKeysPerBucket, recordBytes / kRecordBytesPerBucket);
  ScratchReader reader(placements_);
  uint64_t end = out_.sharedBytes();
  // One bucket more than the count: the last lists nothing, and its start is the end of the records.
  for (uint64_t index = 0; index <= count; index++) {
    const uint64_t start = end;
    Bucket bucket{};
    bucket.fingerprints.fill(UINT16_MAX);
    uint64_t listed = 0;
    uint64_t overflows = 0;
    for (; !reader.done(); reader.skip(sizeof(Placement))) {
      const auto placement = load<Placement>(reader.peek(sizeof(Placement)).data());
      const Place place(placement.hash, count);
      if (place.bucket != index) break;
      end = placement.end;
      if (listed == Bucket::kSlots || end - start > UINT16_MAX) {
        overflows = 1;
      } else {
        bucket.fingerprints[listed] = place.fingerprint;
        bucket.ends[listed++] = static_cast<uint16_t>(end - start);
      }
    }
    bucket.word = start | listed << 48 | overflows << 56;
    out_.append(bytesOf(bucket));
  }
}

uint64_t HashWriter::finish(const std::string& path) {
  const uint64_t recordBytes = out_.sectionBytes();
  out_.endSection();
  out_.beginSection(SectionType::kBuckets);
  writeBuckets(recordBytes);
  out_.endSection();
  return out_.finish(path);
}

}  // namespace lookaside
