// Checks JSON, and notes where its values lie. src/files/read/json/tape.ts reads the result.
#pragma once

#include "columns/columns.h"
#include "json/scanner.h"

namespace lookaside {

// As the `levels` of a tape: every value, even the items of arrays.
constexpr size_t kEveryLevel = kMaxJsonDepth;

// Writes a tape: a token for each value, followed by those of the values inside it.
class JsonTapeWriter {
 public:
  // The members of objects are noted down to so many `levels` below a root, which is what `framing` says.
  JsonTapeWriter(Bytes text, JsonFraming framing, size_t levels)
      : text_(text), framing_(framing), levels_(levels), scanner_(framing, kMaxJsonDepth) {}

  // Notes the root that starts at the offset `start`, from `tape[place]` on. False if the tape has no room for it.
  //
  // A line that is not one value gets a single token, with its fault, which spans it but for its padding. In a whole
  // text the values before the fault keep their tokens, as if it closed every bracket.
  bool write(size_t start, Array<JsonToken> tape, size_t place);

 private:
  void endRoot(JsonLexer& in, JsonToken& root, JsonFault fault, size_t place) const;

  Bytes text_;
  JsonFraming framing_;
  size_t levels_;
  JsonScanner scanner_;
};

inline JsonFault faultOf(const JsonToken& root) { return static_cast<JsonFault>(root.flags >> JsonToken::kFaultShift); }

// Puts the roots from `start` on, as many as fit whole, on `tape`. Returns how many tokens they took.
size_t writeJsonTape(Bytes text, size_t start, JsonFraming framing, size_t levels, Array<JsonToken> tape);

}  // namespace lookaside
