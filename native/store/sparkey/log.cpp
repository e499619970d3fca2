#include "store/sparkey/log.h"

#include <algorithm>
#include <array>

#include "search/entry.h"

namespace lookaside {
namespace {

// In the order of their numbers in the header.
constexpr std::array kCodecs{Codec::kNone, Codec::kSnappy, Codec::kZstd};
// The largest value, with room for its key.
constexpr uint64_t kMaxEntryBytes = kMaxValueBytes + (1 << 20);

}  // namespace

SparkeyLog::SparkeyLog(const MappedFile& file, const SparkeyHeaders& headers, std::shared_ptr<BlockCache> cache)
    : data_(slice(file.bytes(), 0, headers.index.dataEnd)),
      codec_(kCodecs.at(headers.log.compression)),
      ordinalBits_(headers.index.ordinalBits),
      longestKey_(headers.index.longestKey),
      longestValue_(headers.index.longestValue),
      blockBytes_(std::min(uint64_t{headers.log.blockBytes}, kMaxEntryBytes)),
      usualBytes_(isMapped() ? data_.size() / std::max(uint64_t{headers.index.puts}, uint64_t{1}) + 2 : blockBytes_),
      cache_(std::move(cache)) {}

BlockCache::Block& SparkeyLog::takeBlock(uint64_t& offset) {
  ByteReader reader(sliceFrom(data_, offset));
  const Bytes compressed = reader.sized();
  offset = data_.size() - reader.rest().size();
  return cache_->get(codec_, compressed, blockBytes_);
}

Bytes SparkeyLog::join(Bytes first, uint64_t length, uint64_t& offset) {
  joined_ = first;
  while (joined_.size() < length) joined_ += takeBlock(offset).bytes;
  if (joined_.size() != length) throwDamage("an entry that spans blocks ends inside one");
  return joined_;
}

SparkeyLog::Item SparkeyLog::readCompressed(uint64_t address) {
  if (!joined_.empty()) std::string().swap(joined_);
  const uint64_t lastOrdinal = (uint64_t{1} << ordinalBits_) - 1;
  const uint64_t ordinal = address & lastOrdinal;
  uint64_t offset = address >> ordinalBits_;
  BlockCache::Block& block = takeBlock(offset);
  while (block.starts.size() <= ordinal) {
    ByteReader earlier(sliceFrom(block.bytes, block.starts.back()));
    const Head head = readHead(earlier);
    earlier.take(head.keyBytes);
    earlier.take(head.valueBytes);
    block.starts.push_back(static_cast<uint32_t>(block.bytes.size() - earlier.rest().size()));
  }

  ByteReader reader(sliceFrom(block.bytes, block.starts[ordinal]));
  const Head head = readHead(reader);
  if (head.keyBytes > kMaxEntryBytes || head.valueBytes > kMaxEntryBytes - head.keyBytes) {
    throwDamage("an entry claims more than 256 MiB, the most that can be read");
  }
  const uint64_t length = head.keyBytes + head.valueBytes;
  const bool endsBlock = length >= reader.rest().size();
  if (!endsBlock && ordinal == lastOrdinal) throwDamage("a block has more entries than an address can count");
  const Bytes body = length > reader.rest().size() ? join(reader.rest(), length, offset) : reader.take(length);
  const uint64_t next = endsBlock ? offset << ordinalBits_ : address + 1;
  return {head.isPut, body.substr(0, head.keyBytes), body.substr(head.keyBytes), next};
}

}  // namespace lookaside
