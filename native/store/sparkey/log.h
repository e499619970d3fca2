// Reads the entries of a Sparkey log by their addresses, compressed or not.
#pragma once

#include <memory>

#include "io/arena.h"
#include "store/sparkey/blocks.h"
#include "store/sparkey/header.h"

namespace lookaside {

class SparkeyLog {
 public:
  struct Item {
    bool isPut;
    Bytes key;
    Bytes value;
    uint64_t next;  // the address of the entry after it
  };

  SparkeyLog(const MappedFile& file, const SparkeyHeaders& headers, std::shared_ptr<BlockCache> cache);

  uint64_t begin() const { return sizeof(SparkeyLogHeader) << ordinalBits_; }
  uint64_t end() const { return data_.size() << ordinalBits_; }

  // The mapped bytes that `read` is likely to need.
  Bytes around(uint64_t address) const { return sliceFrom(data_, address >> ordinalBits_).substr(0, usualBytes_); }

  // The item's bytes last until the next read of any log of the dictionary, unless they are passed through `keep`.
  Item read(uint64_t address) {
    if (address < begin()) throwDamage("a slot points into the log's header");
    if (codec_ != Codec::kNone) return readCompressed(address);
    ByteReader reader(sliceFrom(data_, address >> ordinalBits_));
    const Head head = readHead(reader);
    const Bytes key = reader.take(head.keyBytes);
    const Bytes value = reader.take(head.valueBytes);
    return {head.isPut, key, value, (data_.size() - reader.rest().size()) << ordinalBits_};
  }

  bool isMapped() const { return codec_ == Codec::kNone; }
  Bytes keep(Bytes bytes, Arena& arena) const { return isMapped() ? bytes : arena.copy(bytes); }

 private:
  struct Head {
    bool isPut;
    uint64_t keyBytes;
    uint64_t valueBytes;
  };

  Head readHead(ByteReader& reader) const {
    const uint64_t first = reader.varint();
    const uint64_t second = reader.varint();
    if (first == 0) return {false, second, 0};
    if (first - 1 > longestKey_ || second > longestValue_) throwDamage("an entry is longer than the header allows");
    return {true, first - 1, second};
  }

  Item readCompressed(uint64_t address);
  // The block at `offset`, which moves on to the next one.
  BlockCache::Block& takeBlock(uint64_t& offset);
  // Joins an entry's first bytes with the rest, from the blocks at `offset`, which moves past them.
  Bytes join(Bytes first, uint64_t length, uint64_t& offset);

  Bytes data_;  // from the start of the file, as offsets are, to the end of what is indexed
  Codec codec_;
  unsigned ordinalBits_;
  uint64_t longestKey_;
  uint64_t longestValue_;
  size_t blockBytes_;
  size_t usualBytes_;
  std::shared_ptr<BlockCache> cache_;
  std::string joined_;
};

}  // namespace lookaside
