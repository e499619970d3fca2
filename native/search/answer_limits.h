#pragma once

#include "io/error.h"

namespace lookaside {

// An answer holds a value of this size only once. Mirrored in src/dictionary/large-values.ts.
constexpr size_t kLargeValueBytes = 4096;

inline void checkAnswerBytes(size_t bytes) {
  if (bytes > INT32_MAX) throw Error(Code::kLimit, "The results exceed 2 GiB. Ask for fewer at once.");
}

}  // namespace lookaside
