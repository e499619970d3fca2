// The scan of enrichment: picks the keys out of JSON Lines.
#pragma once

#include <string>
#include <vector>

#include "columns/columns.h"

namespace lookaside {

struct JsonQuery {
  std::vector<std::string> paths;    // such as `address.city`
  std::vector<std::string> refused;  // names that no record may have
  size_t longestValue;               // the most bytes that TypeScript will make into values at once
};

// How far a scan came.
struct JsonBatch {
  size_t records = 0;
  size_t offset = 0;  // of the next line
  size_t lines = 0;   // before that
  // Whether that line is not JSON, is no object, has a refused name, or would leave TypeScript too long a value.
  bool stopped = false;
};

// Fills `columns` from the lines of its source after those of `before`, until it is full or a line stops it. Blank
// lines are passed over, and `lines` gets the number of each record's line.
//
// Column 0 is Raw: the record, up to the brace that closes it. Then comes one for each path:
//
//   Text     the key that a string, a number or a boolean stands for
//   Null     with the span of its `null`, or an empty one if the field is missing
//   Raw      any other value, left to TypeScript; or the whole record, where the path may lead through an array or
//            through a name that is spelt differently
//   Pending  the same, if it is `JsonToken::kSpecial`
JsonBatch pickJsonFields(const JsonQuery& query, const JsonBatch& before, const Columns& columns, Array<uint32_t> lines,
                         Output& added);

}  // namespace lookaside
