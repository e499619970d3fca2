// Every result crosses to JavaScript in one buffer, read by src/dictionary/rows.ts:
//
//   u32 count | u32 length of it all | rows | keys and values
//
// Rows that give one large value share its bytes.
#pragma once

#include "search/entry.h"

namespace lookaside {

struct Row {
  uint32_t keyStart;
  uint32_t valueStart;  // and the key's end
  uint32_t valueEnd;
  Tag tag;
  uint8_t distance;  // with `kTiedBit`
  uint16_t part;
  double weight;
  uint32_t start;  // of a mention; or else the score
  uint32_t end;
};
static_assert(sizeof(Row) == 32);

constexpr size_t kRowsHeadBytes = 8;
constexpr unsigned kTiedBit = 0x80;

inline Row rowAt(Bytes rows, uint64_t row) {
  return load<Row>(slice(rows, kRowsHeadBytes + row * sizeof(Row), sizeof(Row)).data());
}

inline Bytes valueIn(Bytes rows, const Row& row) { return slice(rows, row.valueStart, row.valueEnd - row.valueStart); }

}  // namespace lookaside
