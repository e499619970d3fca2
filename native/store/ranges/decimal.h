#pragma once

#include "io/bytes.h"

namespace lookaside {

// Reads a decimal number of any length, or an infinity, and appends bytes that order as its exact value does. No
// number's bytes start another's. Returns false for any other text.
bool appendDecimal(std::string& out, Bytes text);

}  // namespace lookaside
