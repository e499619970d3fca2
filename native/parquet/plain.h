// What is asked of PLAIN values, as encodings.h describes them.
#pragma once

#include <optional>
#include <utility>

#include "columns/columns.h"

namespace lookaside {

struct PlainSummary {
  size_t longest = 0;
  bool allUtf8 = true;
};

// For values of no fixed width: notes where each one's length lies, and last where the next's would.
PlainSummary findOffsets(Bytes plain, Array<uint32_t> offsets);

// Writes each distinct value to `dictionary`, and every value's place there to `indexes`. Values are equal if their
// bytes are, so 0.0 is not -0.0. Returns their number, or gives up with 0 once a dictionary would not pay, unless
// it is `needed`.
size_t findDistinct(Bytes plain, size_t width, bool needed, Array<uint32_t> indexes, Output& dictionary);

// Mirrored in src/files/write/parquet/leaf-writer.ts.
enum class SortOrder : uint8_t { kBytes, kIntegers, kDoubles };

// The least value and the greatest; or none, if there is no value or one is NaN.
std::optional<std::pair<Bytes, Bytes>> findBounds(Bytes plain, SortOrder order);

}  // namespace lookaside
