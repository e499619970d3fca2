#include "parquet/plain.h"

#include <cmath>
#include <tuple>
#include <vector>

#include "store/key_hash.h"
#include "text/utf8.h"

namespace lookaside {
namespace {

// A dictionary pays if each of its values comes this often on average. Readers hold it whole, so it has limits too.
constexpr size_t kLeastRepeats = 4;
constexpr size_t kMaxDistinct = 1 << 16;
constexpr size_t kMaxDictionaryBytes = 1 << 22;
// After this many values, a column in which hardly any has come twice is given up.
constexpr size_t kSample = 4096;

Bytes takeValue(ByteReader& in, size_t width) { return in.take(width > 0 ? width : in.fixed<uint32_t>()); }

// `keyOf` makes of a value something that sorts as it does, or nothing for one that has no place in the order.
template <class KeyOf>
std::optional<std::pair<Bytes, Bytes>> boundsBy(Bytes plain, size_t width, KeyOf keyOf) {
  if (plain.empty()) return {};
  ByteReader in(plain);
  ByteReader first = in;
  const Bytes start = takeValue(first, width);
  std::pair bounds(start, start);
  auto least = keyOf(start);
  auto greatest = least;
  while (!in.done()) {
    const Bytes value = takeValue(in, width);
    const auto key = keyOf(value);
    if (!key) return {};
    if (key < least) std::tie(least, bounds.first) = std::pair(key, value);
    if (key > greatest) std::tie(greatest, bounds.second) = std::pair(key, value);
  }
  return bounds;
}

}  // namespace

PlainSummary findOffsets(Bytes plain, Array<uint32_t> offsets) {
  if (plain.size() > UINT32_MAX) throwDamage("a page exceeds 4 GiB");
  ByteReader in(plain);
  PlainSummary summary;
  offsets[0] = 0;
  for (size_t next = 1; next < offsets.size(); next++) {
    const Bytes value = takeValue(in, 0);
    summary.longest = std::max(summary.longest, value.size());
    summary.allUtf8 = summary.allUtf8 && isUtf8(value);
    offsets[next] = static_cast<uint32_t>(plain.size() - in.rest().size());
  }
  return summary;
}

size_t findDistinct(Bytes plain, size_t width, bool needed, Array<uint32_t> indexes, Output& dictionary) {
  const size_t most = needed ? indexes.size() : std::min(indexes.size() / kLeastRepeats, kMaxDistinct);
  // Open addressing, at most half full. A slot holds an index plus one.
  std::vector<uint32_t> slots(size_t{4} << highestBit(uint64_t{most} + 1));
  const size_t mask = slots.size() - 1;
  std::vector<Bytes> distinct;
  ByteReader in(plain);
  for (size_t at = 0; at < indexes.size(); at++) {
    const Bytes value = takeValue(in, width);
    size_t slot = hashKey(value) & mask;
    while (slots[slot] != 0 && distinct[slots[slot] - 1] != value) slot = (slot + 1) & mask;
    if (slots[slot] == 0) {
      if (!needed && (distinct.size() == most || dictionary.size() + value.size() > kMaxDictionaryBytes)) return 0;
      distinct.push_back(value);
      slots[slot] = static_cast<uint32_t>(distinct.size());
      if (width == 0) dictionary.put(bytesOf(static_cast<uint32_t>(value.size())));
      dictionary.put(value);
    }
    indexes[at] = slots[slot] - 1;
    // Drawn from `most` values, a sample would have about four times this many repeats.
    if (!needed && at == kSample && at - distinct.size() + 1 < kSample * kSample / 8 / std::max(most, kSample))
      return 0;
  }
  return distinct.size();
}

std::optional<std::pair<Bytes, Bytes>> findBounds(Bytes plain, SortOrder order) {
  if (order == SortOrder::kBytes) {
    // The first eight bytes mostly decide, and comparing them takes no call.
    return boundsBy(plain, 0, [](Bytes value) { return std::optional(std::pair(leadingWord(value), value)); });
  }
  if (order == SortOrder::kIntegers) {
    return boundsBy(plain, 8, [](Bytes value) { return std::optional(load<int64_t>(value.data())); });
  }
  return boundsBy(plain, 8, [](Bytes value) {
    const auto number = load<double>(value.data());
    return std::isnan(number) ? std::nullopt : std::optional(number);
  });
}

}  // namespace lookaside
