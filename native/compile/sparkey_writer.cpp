#include "compile/sparkey_writer.h"

#include <algorithm>

#include "compile/sorter.h"
#include "store/key_hash.h"
#include "store/sparkey/hash.h"

namespace lookaside {
namespace {

// Other writers draw this and the files' id at random. Ours must give the same bytes for the same input.
constexpr uint32_t kSeed = 0x4C6F6F6B;

// Which hash the index will use depends on the number of entries.
struct HashedRecord {
  uint64_t longHash;
  uint64_t shortHash;
  uint64_t address;
};

struct Slot {
  uint64_t hash;
  uint64_t address;
};

// Writes a table front to back, and keeps the statistics in its header.
class TableWriter {
 public:
  TableWriter(SparkeyIndexHeader& header, OutputFile& out) : header_(header), out_(out) {}

  void skipTo(uint64_t place) {
    while (next_ < place) write({0, 0});
  }

  // Puts the slot in the next place.
  void add(const Slot& slot, uint64_t home) {
    const uint64_t displacement = next_ - home + (next_ < home ? header_.capacity : 0);
    if (displacement > header_.longestDisplacement) header_.longestDisplacement = displacement;
    header_.totalDisplacement += displacement;
    if (last_.address != 0 && last_.hash == slot.hash) header_.collisions++;
    write(slot);
  }

 private:
  void write(const Slot& slot) {
    out_.append(bytesOf(slot.hash).substr(0, header_.hashBytes));
    out_.append(bytesOf(slot.address).substr(0, header_.addressBytes));
    last_ = slot;
    next_++;
  }

  SparkeyIndexHeader& header_;
  OutputFile& out_;
  uint64_t next_ = 0;
  Slot last_{};
};

}  // namespace

SparkeyWriter::SparkeyWriter(const BuildContext& context)
    : context_(context),
      log_(context.settings.outputDirectory, context.settings.durable, context.progress),
      placements_(context.settings.spillDirectory) {
  log_.append(bytesOf(header_));
}

void SparkeyWriter::add(Bytes key, const std::vector<Entry>& entries) {
  const Bytes value = entries.front().value.bytes;
  const HashedRecord placement{murmur64(key, kSeed), murmur32(key, kSeed), log_.size()};
  placements_.append(bytesOf(placement));
  char head[2 * kMaxVarintBytes];
  log_.append({head, static_cast<size_t>(putVarint(putVarint(head, key.size() + 1), value.size()) - head)});
  log_.append(key);
  log_.append(value);

  // The id is all that tells a new log from the index of an old one, so every byte goes into it.
  header_.id = murmur32(bytesOf(placement.longHash), header_.id) ^ static_cast<uint32_t>(hashKey(value));
  header_.puts++;
  if (key.size() > header_.longestKey) header_.longestKey = key.size();
  if (value.size() > header_.longestValue) header_.longestValue = value.size();
}

// The sizes are those that sparkey-java would choose.
SparkeyIndexHeader SparkeyWriter::planIndex() const {
  SparkeyIndexHeader index;
  index.id = header_.id;
  index.seed = kSeed;
  index.dataEnd = header_.dataEnd;
  index.longestKey = header_.longestKey;
  index.longestValue = header_.longestValue;
  index.entries = index.puts = header_.puts;
  index.addressBytes = header_.dataEnd <= 1 << 30 ? 4 : 8;
  index.hashBytes = header_.puts < 1 << 23 ? 4 : 8;
  index.capacity = header_.puts * 13 / 10 | 1;
  return index;
}

uint64_t SparkeyWriter::sortSlots(const SparkeyIndexHeader& index, ScratchFile& sorted) {
  Sorter sorter(context_.memoryBytes, context_.settings.spillDirectory, context_.progress);
  const size_t homeBytes = widthOf(index.capacity);
  for (ScratchReader reader(placements_); !reader.done();) {
    const auto placement = reader.fixed<HashedRecord>();
    const Slot slot{index.hashBytes == 4 ? placement.shortHash : placement.longHash, placement.address};
    const uint64_t home = swapBytes64(slot.hash % index.capacity);
    sorter.add({bytesOf(home).substr(sizeof home - homeBytes)}, {bytesOf(slot)});
    context_.progress.check();
  }
  uint64_t end = 0;
  const std::unique_ptr<RecordSource> records = sorter.finish();
  for (Record record; records->next(record);) {
    end = std::max(end, load<Slot>(record.payload.data()).hash % index.capacity) + 1;
    sorted.append(record.payload);
    context_.progress.check();
  }
  return end > index.capacity ? end - index.capacity : 0;
}

// Robin Hood insertion leaves the slots in the order of their homes, each as near to its own as those before it allow.
// The last few may wrap around to the front. They never push any more off the end, because the table has room for all.
uint64_t SparkeyWriter::writeIndex(const std::string& path) {
  SparkeyIndexHeader index = planIndex();
  ScratchFile sorted(context_.settings.spillDirectory);
  const uint64_t wrapped = sortSlots(index, sorted);
  const uint64_t wrapsAt = sorted.size() - wrapped * sizeof(Slot);

  OutputFile out(context_.settings.outputDirectory, context_.settings.durable, context_.progress);
  out.append(bytesOf(index));
  TableWriter table(index, out);
  const auto write = [&](uint64_t begin, uint64_t end, bool wraps) {
    for (ScratchReader reader(sorted, begin, end, 256 << 10); !reader.done();) {
      const auto slot = reader.fixed<Slot>();
      const uint64_t home = slot.hash % index.capacity;
      if (!wraps) table.skipTo(home);
      table.add(slot, home);
      context_.progress.check();
    }
  };
  write(wrapsAt, sorted.size(), true);
  write(0, wrapsAt, false);
  table.skipTo(index.capacity);
  out.keepAs(path, bytesOf(index));
  return out.size();
}

uint64_t SparkeyWriter::finish(const std::string& path) {
  header_.dataEnd = log_.size();
  header_.putBytes = log_.size() - sizeof header_;
  log_.keepAs(path + ".spl", bytesOf(header_));
  return log_.size() + writeIndex(path + ".spi");
}

}  // namespace lookaside
