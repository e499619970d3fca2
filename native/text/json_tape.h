// Checks lines of JSON, and notes where each of their values lies. src/files/read/json/tape.ts reads the result.
#pragma once

#include "io/bytes.h"

namespace lookaside {

// One value. Those inside it follow it on the tape. Offsets count from the start of the text.
struct JsonToken {
  static constexpr uint32_t kEscaped = 1;      // a string with an escape
  static constexpr uint32_t kNameEscaped = 2;  // a member whose name has one
  static constexpr uint32_t kNotJson = 4;      // a whole line, less its line end, that is not one value

  uint32_t start;
  uint32_t end;
  uint32_t after;  // the place on the tape after all that it holds
  uint32_t flags;
  uint32_t nameStart;  // of a member, inside the quotes
  uint32_t nameEnd;    // or, for the value of a whole line, where the next line starts
};

// Puts the lines of `text` from `start` on, as many as fit whole, on a tape with `room` for that many tokens. Returns
// how many it used. As Python writes them, NaN and Infinity are numbers. The text must be shorter than 2 GiB.
size_t readJsonLines(Bytes text, size_t start, size_t maxDepth, JsonToken* tape, size_t room);

}  // namespace lookaside
