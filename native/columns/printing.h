// Scalars as text, spelled as JavaScript spells them.
#pragma once

#include <cmath>

#include "columns/columns.h"
#include "io/vectors.h"

namespace lookaside {

// Whether `putDouble` takes a number. Mirrored in src/values/columns.ts.
inline bool isPrintable(double number) {
  const double size = std::fabs(number);
  return size == 0 || (size >= 1e-6 && size < 0x1p53);
}

void putInteger(int64_t number, Output& out);

// The shortest digits that read back as `number`, and among those the closest.
void putDouble(double number, Output& out);

// As `Date.prototype.toISOString` does. False, with nothing written, unless the year has four digits.
bool putTimestamp(int64_t seconds, uint32_t milliseconds, Output& out);

// Marks the bytes among sixteen that a JSON string must escape.
inline uint32_t jsonEscapes(const char* block) {
  return controlBytes(block) | bytesEqualTo(block, '"') | bytesEqualTo(block, '\\');
}

// `putShort` for a JSON string that needs no escape. It takes two bytes more.
inline char* putShortString(char* at, CellText text) {
  *at = '"';
  at = putShort(at + 1, text);
  *at = '"';
  return at + 1;
}

// UTF-8 as `JSON.stringify` writes it, quotes included.
void putJsonString(CellText text, Output& out);

// A cell that is no span, as JSON has it.
void putJsonScalar(CellType type, uint64_t bits, Output& out);

}  // namespace lookaside
