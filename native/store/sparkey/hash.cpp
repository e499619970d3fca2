#include "store/sparkey/hash.h"

#include <algorithm>
#include <utility>

#include "text/utf8.h"

namespace lookaside {
namespace {

constexpr uint32_t kScioSeed = 1;

template <class Word>
Word rotate(Word word, unsigned by) {
  return word << by | word >> (8 * sizeof(Word) - by);
}

// Up to eight bytes, padded with zeros. Overlapping loads spare a loop whose length the processor cannot foresee.
uint64_t padded(const char* at, size_t length) {
  if (length >= 4) return load<uint32_t>(at) | uint64_t{load<uint32_t>(at + length - 4)} << 8 * (length - 4);
  if (length == 0) return 0;
  const auto byte = [at](size_t i) { return uint64_t{load<uint8_t>(at + i)} << 8 * i; };
  return byte(0) | byte(length / 2) | byte(length - 1);
}

class Murmur32 {
 public:
  explicit Murmur32(uint32_t seed) : hash_(seed) {}

  void add(uint32_t word) { hash_ = rotate(hash_ ^ scramble(word), 13) * 5 + 0xE6546B64; }

  uint32_t finish(uint32_t rest, size_t length) const {
    uint32_t hash = hash_ ^ scramble(rest) ^ static_cast<uint32_t>(length);
    hash = (hash ^ hash >> 16) * 0x85EBCA6B;
    hash = (hash ^ hash >> 13) * 0xC2B2AE35;
    return hash ^ hash >> 16;
  }

 private:
  static uint32_t scramble(uint32_t word) { return rotate(word * 0xCC9E2D51, 15) * 0x1B873593; }

  uint32_t hash_;
};

uint64_t avalanche(uint64_t hash) {
  hash = (hash ^ hash >> 33) * 0xFF51AFD7ED558CCD;
  hash = (hash ^ hash >> 33) * 0xC4CEB9FE1A85EC53;
  return hash ^ hash >> 33;
}

// The JVM's hashes are signed.
size_t floorModulo(uint32_t hash, size_t shards) {
  const int32_t remainder = static_cast<int32_t>(hash) % static_cast<int32_t>(shards);
  return remainder < 0 ? shards - static_cast<size_t>(-remainder) : static_cast<size_t>(remainder);
}

}  // namespace

uint32_t murmur32(Bytes key, uint32_t seed) {
  Murmur32 hash(seed);
  size_t at = 0;
  for (; at + 4 <= key.size(); at += 4) hash.add(load<uint32_t>(key.data() + at));
  return hash.finish(static_cast<uint32_t>(padded(key.data() + at, key.size() - at)), key.size());
}

uint64_t murmur64(Bytes key, uint32_t seed) {
  constexpr uint64_t kP = 0x87C37B91114253D5, kQ = 0x4CF5AD432745937F;
  const auto scrambleLow = [](uint64_t word) { return rotate(word * kP, 31) * kQ; };
  const auto scrambleHigh = [](uint64_t word) { return rotate(word * kQ, 33) * kP; };
  uint64_t low = seed;
  uint64_t high = seed;
  const char* at = key.data();
  size_t left = key.size();
  for (; left >= 16; at += 16, left -= 16) {
    low = (rotate(low ^ scrambleLow(load<uint64_t>(at)), 27) + high) * 5 + 0x52DCE729;
    high = (rotate(high ^ scrambleHigh(load<uint64_t>(at + 8)), 31) + low) * 5 + 0x38495AB5;
  }
  low ^= scrambleLow(padded(at, std::min<size_t>(left, 8))) ^ key.size();
  high ^= (left > 8 ? scrambleHigh(padded(at + 8, left - 8)) : 0) ^ key.size();
  low += high;
  return avalanche(low) + avalanche(low + high);
}

size_t routeScioBytes(Bytes key, size_t shards) { return floorModulo(murmur32(key, kScioSeed), shards); }

size_t routeScioString(Bytes key, size_t shards) {
  Murmur32 hash(kScioSeed);
  size_t units = 0;
  uint32_t unpaired = 0;
  const auto add = [&](uint32_t unit) {
    if (units++ % 2 == 0) {
      unpaired = unit;
    } else {
      hash.add(std::exchange(unpaired, 0) << 16 | unit);
    }
  };
  for (size_t at = 0; at < key.size();) {
    const Char c = nextChar(key, at);
    if (c >= 0x10000) add(0xD7C0 + (c >> 10));
    add(c >= 0x10000 ? 0xDC00 | (c & 0x3FF) : c);
  }
  return floorModulo(hash.finish(unpaired, units), shards);
}

}  // namespace lookaside
