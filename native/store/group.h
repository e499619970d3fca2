// How our own files store entries.
//
//   entry = head [weight] [spelling] value
//   head  = varint: value length << 7 | kMore | kSpelled | kWeighted | tag
//
// The entries of one folded key lie together in a *group*, in the order of their spellings.
#pragma once

#include <algorithm>
#include <string>

#include "search/entry.h"

namespace lookaside {

namespace entry_head {
constexpr unsigned kTagMask = 15, kWeighted = 16, kSpelled = 32, kMore = 64, kLengthShift = 7;
}

constexpr size_t kMaxEntryHeadBytes = 3 * kMaxVarintBytes;

// Writes the numbers with which an entry starts, and returns their end. If it is `spelled`, its key must follow.
inline char* putEntryHead(char* out, const Entry& entry, bool spelled, bool more) {
  using namespace entry_head;
  const unsigned flags = (more ? kMore : 0) | (spelled ? kSpelled : 0) | (entry.weight != 0 ? kWeighted : 0);
  out = putVarint(out, entry.value.bytes.size() << kLengthShift | flags | static_cast<unsigned>(entry.value.tag));
  if (entry.weight != 0) out = putVarint(out, entry.weight);
  return spelled ? putVarint(out, entry.key.size()) : out;
}

// Whether an entry's spelling differs from its folded key. Most are the very same bytes, and need no comparing.
inline bool isSpelled(const Entry& entry, Bytes folded) {
  return entry.key.size() != folded.size() || (entry.key.data() != folded.data() && entry.key != folded);
}

// Reads an entry, and says whether `more` of its group follow.
inline Entry readEntry(ByteReader& reader, Bytes folded, bool& more) {
  using namespace entry_head;
  const uint64_t head = reader.varint();
  const uint64_t weight = (head & kWeighted) != 0 ? reader.varint() : 0;
  const Bytes key = (head & kSpelled) != 0 ? reader.sized() : folded;
  more = (head & kMore) != 0;
  return {key, {reader.take(head >> kLengthShift), static_cast<Tag>(head & kTagMask)}, weight};
}

// Reads a group, and passes each of its entries to `visit`.
template <class Visit>
void readGroup(ByteReader& reader, Bytes folded, Visit&& visit) {
  for (bool more = true; more;) visit(readEntry(reader, folded, more));
}

// Reads a group, and picks the value of the entry whose key `isSpelling`, or else of the best ranked one.
template <class Test>
inline Value pickFromGroup(ByteReader& reader, Bytes folded, Test isSpelling) {
  bool more = false;
  const Entry first = readEntry(reader, folded, more);
  // Most groups have one entry, so spellings are compared only once there is a second.
  if (!more) return first.value;
  Value best = first.value;
  uint64_t bestRank = isSpelling(first.key) ? UINT64_MAX : first.weight;
  const bool settled = bestRank == UINT64_MAX;
  readGroup(reader, folded, [&](const Entry& entry) {
    if (settled) return;
    const uint64_t rank = isSpelling(entry.key) ? UINT64_MAX : entry.weight;
    if (rank > bestRank) best = entry.value;
    if (rank == bestRank) best.tied = true;
    bestRank = std::max(rank, bestRank);
  });
  return best;
}

inline Value pickFromGroup(ByteReader& reader, Bytes folded, Bytes spelling) {
  return pickFromGroup(reader, folded, [spelling](Bytes key) { return key == spelling; });
}

}  // namespace lookaside
