#include "parquet/compression.h"

#include <array>

namespace lookaside {
namespace {

// Where there is room for it, a shorter piece is copied as this many bytes, which is one move.
constexpr size_t kMove = 16;

// What a block expands to. Both formats alternate literals with matches, which repeat earlier output.
class Expansion {
 public:
  Expansion(char* out, size_t size) : start_(out), at_(out), end_(out + size) {}

  void literal(ByteReader& in, size_t length) {
    const bool isShort = length <= kMove && in.rest().size() >= kMove && room() >= kMove;
    const Bytes bytes = in.take(length);
    if (isShort) {
      std::memcpy(at_, bytes.data(), kMove);
    } else {
      if (length > room()) throwDamage("a block holds more than it says");
      bytes.copy(at_, length);
    }
    at_ += length;
  }

  void match(size_t distance, size_t length) {
    if (distance - 1 >= static_cast<size_t>(at_ - start_)) throwDamage("a block repeats what it does not hold");
    if (length > room()) throwDamage("a block holds more than it says");
    const char* const from = at_ - distance;
    if (distance >= kMove && room() >= length + kMove) {
      for (size_t done = 0; done < length; done += kMove) std::memcpy(at_ + done, from + done, kMove);
    } else {
      // The match may run into its own output.
      for (size_t done = 0; done < length; done++) at_[done] = from[done];
    }
    at_ += length;
  }

  void finish() const {
    if (room() > 0) throwDamage("a block holds less than it says");
  }

 private:
  size_t room() const { return static_cast<size_t>(end_ - at_); }

  char* start_;
  char* at_;
  char* end_;
};

// The low two bits of a Snappy tag. A match's distance follows it in one, two or four bytes.
enum SnappyTag : uint8_t { kLiteral, kNearMatch, kMatch, kFarMatch };
// A longer literal has its length in the bytes after the tag.
constexpr size_t kLongestInTag = 60;
// Matches are sought within this many bytes, so that a place fits in 16 bits.
constexpr size_t kFragmentBytes = 1 << 16;
constexpr unsigned kTableBits = 14;

char* putLiteral(char* out, const char* from, const char* to, const char* limit) {
  const auto length = static_cast<size_t>(to - from);
  if (length == 0) return out;
  if (length <= kLongestInTag) {
    *out++ = static_cast<char>((length - 1) << 2);
  } else {
    *out++ = static_cast<char>((kLongestInTag + 1) << 2);
    out += bytesOf(length - 1).copy(out, 2);
  }
  if (length <= kMove && static_cast<size_t>(limit - from) >= kMove) {
    std::memcpy(out, from, kMove);
  } else {
    std::memcpy(out, from, length);
  }
  return out + length;
}

char* putMatch(char* out, size_t distance, size_t length) {
  // A tag holds up to 64, and the last must be left at least 4.
  for (; length > 64; length -= 60) {
    *out++ = static_cast<char>(kMatch | (60 - 1) << 2);
    out += bytesOf(distance).copy(out, 2);
  }
  const bool isNear = length < 12 && distance < 2048;
  const size_t word = isNear ? kNearMatch | (length - 4) << 2 | distance >> 8 << 5 : kMatch | (length - 1) << 2;
  bytesOf(word | distance << 8).copy(out, 4);
  return out + (isNear ? 2 : 3);
}

// How many bytes from `at` up to `end` equal those at `earlier`.
size_t commonLength(const char* earlier, const char* at, const char* end) {
  size_t length = 0;
  for (; end - at >= static_cast<ptrdiff_t>(length + 8); length += 8) {
    const uint64_t difference = load<uint64_t>(earlier + length) ^ load<uint64_t>(at + length);
    if (difference != 0) return length + lowestBit(difference) / 8;
  }
  while (at + length < end && earlier[length] == at[length]) length++;
  return length;
}

// Greedy, with a table of the last place at which each hash of four bytes was seen.
char* compressFragment(Bytes fragment, char* out) {
  const unsigned bits = std::min(highestBit(uint64_t{fragment.size()}) + 1, kTableBits);
  std::array<uint16_t, 1 << kTableBits> places;
  std::fill_n(places.begin(), 1 << bits, uint16_t{0});
  const char* const start = fragment.data();
  const char* const end = start + fragment.size();
  const char* unwritten = start;
  // The step grows with every 32 misses in a row, so data that does not compress is passed quickly.
  for (size_t at = 1, misses = 32; at + 4 <= fragment.size();) {
    const auto word = load<uint32_t>(start + at);
    uint16_t& place = places[word * 0x9E3779B1U >> (32 - bits)];
    const size_t earlier = place;
    place = static_cast<uint16_t>(at);
    if (load<uint32_t>(start + earlier) != word) {
      at += misses++ / 32;
      continue;
    }
    const size_t length = 4 + commonLength(start + earlier + 4, start + at + 4, end);
    out = putMatch(putLiteral(out, unwritten, start + at, end), at - earlier, length);
    at += length;
    unwritten = start + at;
    misses = 32;
  }
  return putLiteral(out, unwritten, end, end);
}

// A length of LZ4. If its four bits are all set, bytes are added to it up to the first that is not 255.
size_t lz4Length(ByteReader& in, size_t length) {
  for (size_t more = length == 15 ? 255 : 0; more == 255; length += more) more = in.fixed<uint8_t>();
  return length;
}

}  // namespace

void compressSnappy(Bytes plain, Output& out) {
  char* at = putVarint(out.reserve(kMaxVarintBytes + plain.size() + plain.size() / 6 + 2 * kMove), plain.size());
  for (size_t done = 0; done < plain.size(); done += kFragmentBytes) {
    at = compressFragment(plain.substr(done, kFragmentBytes), at);
  }
  out.commit(at);
}

void expandSnappy(Bytes block, char* out, size_t size) {
  ByteReader in(block);
  if (in.varint() != size) throwDamage("a block is not of the size that it should be");
  Expansion expansion(out, size);
  while (!in.done()) {
    const size_t tag = in.fixed<uint8_t>();
    size_t length = (tag >> 2) + 1;
    if ((tag & 3) == kLiteral) {
      if (length > kLongestInTag) length = swapBytes64(leadingWord(in.take(length - kLongestInTag))) + 1;
      expansion.literal(in, length);
    } else if ((tag & 3) == kNearMatch) {
      expansion.match(tag >> 5 << 8 | in.fixed<uint8_t>(), (tag >> 2 & 7) + 4);
    } else {
      expansion.match((tag & 3) == kFarMatch ? in.fixed<uint32_t>() : in.fixed<uint16_t>(), length);
    }
  }
  expansion.finish();
}

void expandLz4(Bytes block, char* out, size_t size) {
  ByteReader in(block);
  Expansion expansion(out, size);
  while (!in.done()) {
    const size_t token = in.fixed<uint8_t>();
    expansion.literal(in, lz4Length(in, token >> 4));
    if (in.done()) break;
    const size_t distance = in.fixed<uint16_t>();
    expansion.match(distance, lz4Length(in, token & 15) + 4);
  }
  expansion.finish();
}

}  // namespace lookaside
