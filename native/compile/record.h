// What the sorter sorts. In memory and in spills alike:
//
//   record = u32 key length | u32 payload length | key | payload
#pragma once

#include <algorithm>

#include "io/bytes.h"

namespace lookaside {

struct Record {
  static constexpr size_t kHeadBytes = 8;

  Bytes key;
  Bytes payload;

  static Record at(const char* head) {
    const auto keyLength = load<uint32_t>(head);
    return {{head + kHeadBytes, keyLength}, {head + kHeadBytes + keyLength, load<uint32_t>(head + 4)}};
  }

  // For a record made by `at`: `leadingWord` of the key from `depth` on. It loads the eight bytes that end where those
  // do, which may reach back into the head, so that it needs no loop over the bytes of a short key.
  uint64_t wordAt(size_t depth) const {
    const size_t length = std::min<size_t>(key.size() - depth, 8);
    return length == 0 ? 0 : swapBytes64(load<uint64_t>(key.data() + depth + length - 8)) << 8 * (8 - length);
  }

  // For a record made by `at`: all of it, head included.
  Bytes stored() const { return {key.data() - kHeadBytes, kHeadBytes + key.size() + payload.size()}; }
};

// How many bytes two keys start with alike.
inline size_t sharedPrefix(Bytes a, Bytes b) {
  const size_t most = std::min(a.size(), b.size());
  size_t at = 0;
  for (; at + 8 <= most; at += 8) {
    const uint64_t differing = load<uint64_t>(a.data() + at) ^ load<uint64_t>(b.data() + at);
    if (differing != 0) return at + lowestBit(differing) / 8;
  }
  while (at < most && a[at] == b[at]) at++;
  return at;
}

// Gives records in key order.
class RecordSource {
 public:
  virtual ~RecordSource() = default;

  // The record stays valid until the next call.
  virtual bool next(Record& record) = 0;
};

}  // namespace lookaside
