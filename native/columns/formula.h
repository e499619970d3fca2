#pragma once

#include "io/bytes.h"

namespace lookaside {

// Whether a spreadsheet would run a cell of UTF-8: it starts as OWASP's list says, and is no plain number.
bool isFormula(Bytes text);

// False for the first bytes of nearly all text, with which no formula starts.
inline bool mayStartFormula(char first) {
  const auto byte = static_cast<uint8_t>(first);
  return byte <= '-' || byte == '=' || byte == '@' || byte == 0xC2 || byte >= 0xE1;
}

}  // namespace lookaside
