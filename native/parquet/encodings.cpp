#include "parquet/encodings.h"

#include <vector>

namespace lookaside {
namespace {

// Numbers are bit-packed in groups of this many, and a shorter run is not worth its header.
constexpr size_t kGroup = 8;
constexpr size_t kMaxPlainBytes = INT32_MAX;

// Number `index` of those with `bits` bits each, the lowest first. What lies beyond `packed` counts as zeros.
uint64_t unpack(Bytes packed, size_t index, unsigned bits) {
  const size_t at = index * bits / 8;
  const unsigned shift = index * bits % 8;
  const bool isInside = at + 8 <= packed.size();
  uint64_t word = isInside ? load<uint64_t>(packed.data() + at) : swapBytes64(leadingWord(sliceFrom(packed, at)));
  word >>= shift;
  if (shift + bits > 64) word |= uint64_t{load<uint8_t>(slice(packed, at + 8, 1).data())} << (64 - shift);
  return bits == 64 ? word : word & ((uint64_t{1} << bits) - 1);
}

// The bytes of `count` packed numbers, of which only the first `used` must be there: writers may leave out padding.
Bytes takePacked(ByteReader& in, uint64_t count, size_t used, unsigned bits) {
  return in.take(std::max<uint64_t>(std::min<uint64_t>(count * bits / 8, in.rest().size()), (used * bits + 7) / 8));
}

uint64_t zigzag(ByteReader& in) {
  const uint64_t number = in.varint();
  return number >> 1 ^ (0 - (number & 1));
}

// DELTA_BINARY_PACKED. Sums wrap round, so a narrower type takes their low bytes.
template <class Take>
void readDeltas(ByteReader& in, size_t count, Take take) {
  const uint64_t blockSize = in.varint();
  const uint64_t miniblocks = in.varint();
  if (in.varint() != count) throwDamage("a page has another number of values than it says");
  if (miniblocks == 0 || miniblocks > blockSize || blockSize > UINT32_MAX || blockSize % (miniblocks * kGroup) != 0) {
    throwDamage("a block of deltas has an impossible size");
  }
  uint64_t value = zigzag(in);
  if (count > 0) take(value);
  for (size_t done = 1; done < count;) {
    const uint64_t least = zigzag(in);
    for (const char byte : in.take(miniblocks)) {
      const auto bits = static_cast<uint8_t>(byte);
      const size_t used = std::min<size_t>(blockSize / miniblocks, count - done);
      if (used == 0) break;
      if (bits > 64) throwDamage("a delta is wider than 64 bits");
      const Bytes packed = takePacked(in, blockSize / miniblocks, used, bits);
      for (size_t i = 0; i < used; i++) take(value += least + unpack(packed, i, bits));
      done += used;
    }
  }
}

std::vector<uint32_t> readLengths(ByteReader& in, size_t count) {
  std::vector<uint32_t> lengths;
  readDeltas(in, count, [&](uint64_t length) { lengths.push_back(static_cast<uint32_t>(length)); });
  return lengths;
}

// Each value is the first bytes of the one before it, if there are `prefixes`, and then its own.
void joinSuffixes(ByteReader& in, const std::vector<uint32_t>& prefixes, size_t width, size_t count, Output& out) {
  const std::vector<uint32_t> lengths = readLengths(in, count);
  std::string value;
  for (size_t i = 0; i < count; i++) {
    const size_t shared = prefixes.empty() ? 0 : prefixes[i];
    if (shared > value.size()) throwDamage("a value shares more than the one before it has");
    value.resize(shared);
    value.append(in.take(lengths[i]));
    if (width > 0 && value.size() != width) throwDamage("a value is not of its column's size");
    if (out.size() + value.size() > kMaxPlainBytes) throwDamage("a page expands beyond 2 GiB");
    if (width == 0) out.put(bytesOf(static_cast<uint32_t>(value.size())));
    out.put(value);
  }
}

template <class T>
void putPacked(Array<T> numbers, size_t first, size_t end, unsigned bits, Output& out) {
  if (first == end) return;
  const size_t groups = (end - first + kGroup - 1) / kGroup;
  char* at = putVarint(out.reserve(kMaxVarintBytes + groups * bits + 8), groups << 1 | 1);
  uint64_t word = 0;
  for (size_t i = first, filled = 0; i < first + groups * kGroup; i++) {
    word |= uint64_t{i < end ? numbers[i] : T{0}} << filled;
    filled += bits;
    std::memcpy(at, &word, sizeof word);
    at += filled / 8;
    word >>= filled / 8 * 8;
    filled %= 8;
  }
  out.commit(at);
}

}  // namespace

template <class T>
size_t decodeRuns(Bytes runs, unsigned bits, uint64_t limit, Array<T> out) {
  if (bits > 32) throwDamage("an index is wider than 32 bits");
  ByteReader in(runs);
  size_t greatest = 0;
  for (size_t done = 0; done < out.size();) {
    // Some writers put nothing at all for numbers of no bits.
    const uint64_t header = bits == 0 ? out.size() << 1 : in.varint() & UINT32_MAX;
    const bool isPacked = (header & 1) != 0;
    const uint64_t count = (header >> 1) * (isPacked ? kGroup : 1);
    const size_t used = std::min<uint64_t>(count, out.size() - done);
    const Bytes bytes = isPacked ? takePacked(in, count, used, bits) : in.take((bits + 7) / 8);
    const uint64_t repeated = swapBytes64(leadingWord(bytes));
    for (size_t i = 0; i < used; i++) {
      const uint64_t number = isPacked ? unpack(bytes, i, bits) : repeated;
      if (number >= limit) throwDamage("a level or an index is out of range");
      greatest += number == limit - 1 ? 1 : 0;
      out[done++] = static_cast<T>(number);
    }
  }
  return greatest;
}

template <class T>
void encodeRuns(Array<T> numbers, unsigned bits, Output& out) {
  if (bits > 32) throwDamage("an index is wider than 32 bits");
  // Runs start only after whole groups. One must save more than the two headers that it costs.
  const size_t shortest = std::max<size_t>(kGroup, 32 / std::max(bits, 1U));
  size_t unwritten = 0;
  for (size_t at = 0; at < numbers.size();) {
    size_t end = at + 1;
    while (end < numbers.size() && numbers[end] == numbers[at]) end++;
    if (end - at < shortest) {
      at += kGroup;
      continue;
    }
    putPacked(numbers, unwritten, at, bits, out);
    out.commit(putVarint(out.reserve(kMaxVarintBytes), (end - at) << 1));
    out.put(bytesOf(uint32_t{numbers[at]}).substr(0, (bits + 7) / 8));
    unwritten = at = end;
  }
  putPacked(numbers, unwritten, numbers.size(), bits, out);
}

template size_t decodeRuns(Bytes, unsigned, uint64_t, Array<uint8_t>);
template size_t decodeRuns(Bytes, unsigned, uint64_t, Array<uint32_t>);
template void encodeRuns(Array<uint8_t>, unsigned, Output&);
template void encodeRuns(Array<uint32_t>, unsigned, Output&);

void decodeToPlain(Encoding encoding, Bytes encoded, size_t width, size_t count, Output& out) {
  if (count > kMaxPlainBytes / std::max<size_t>(width, 1)) throwDamage("a page expands beyond 2 GiB");
  ByteReader in(encoded);
  if (encoding == Encoding::kDeltaBinaryPacked && (width == 4 || width == 8)) {
    readDeltas(in, count, [&](uint64_t value) {
      char* const at = out.reserve(sizeof value);
      std::memcpy(at, &value, sizeof value);
      out.commit(at + width);
    });
  } else if (encoding == Encoding::kDeltaLengthByteArray) {
    joinSuffixes(in, {}, width, count, out);
  } else if (encoding == Encoding::kDeltaByteArray) {
    joinSuffixes(in, readLengths(in, count), width, count, out);
  } else if (encoding == Encoding::kByteStreamSplit && width > 0) {
    if (encoded.size() != count * width) throwDamage("a page has another number of values than it says");
    char* at = out.reserve(encoded.size());
    for (size_t value = 0; value < count; value++) {
      for (size_t stream = 0; stream < width; stream++) *at++ = encoded[stream * count + value];
    }
    out.commit(at);
  } else {
    throwDamage("a page has an unknown encoding");
  }
}

}  // namespace lookaside
