// Turns addresses, numbers and dates into *places*: bytes that order as they do, so that all else is written once for
// the three. No place starts another, and none starts with 00.
#pragma once

#include "store/store.h"

namespace lookaside {

// The place after all others.
constexpr Bytes kNoEnd = "\xFF";

// Appends the place of a point. Returns false if `text` is none.
bool appendPoint(std::string& out, Ranges ranges, Bytes text);

// A range as src/build/key-writer.ts spells it, which is how a file keeps it: a key with one part more, for its end.
struct SpelledRange {
  Bytes leading;  // as `splitKey` gives them
  Bytes from;
  Bytes to;  // may be empty

  explicit SpelledRange(Bytes key);
};

// The places from `start` up to `end`, which is not one of them.
struct Range {
  enum class Fault : uint8_t { kNone, kFrom, kTo, kBackwards };

  std::string start;
  std::string end;

  Fault read(Ranges ranges, const SpelledRange& spelled);
};

// Bytes by which ranges sort by their start, and then the longest first.
void appendSortKey(std::string& out, const Range& range);

}  // namespace lookaside
