// The JavaScript that reads a tape trusts it, so every token must lie inside the one that holds it.
#include <cstdlib>
#include <vector>

#include "text/json_tape.h"

namespace lookaside {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

// Checks the token at `at` and all that it holds, which lie between `from` and `to` in the text.
void check(const std::vector<JsonToken>& tape, size_t at, size_t from, size_t to) {
  const JsonToken& token = tape[at];
  require(from <= token.start && token.start <= token.end && token.end <= to);
  require(at < token.after && token.after <= tape.size());
  from = token.start;
  for (size_t inner = at + 1; inner < token.after; inner = tape[inner].after) {
    check(tape, inner, from + 1, token.end - 1);
    require(tape[inner].after <= token.after);
    require(tape[inner].nameStart <= tape[inner].nameEnd && tape[inner].nameEnd <= tape[inner].start);
    from = tape[inner].end;
  }
}

// Returns how far it came, which is the end of the text unless a line needs more room.
size_t readAll(Bytes text, size_t maxDepth, size_t room) {
  for (size_t next = 0;;) {
    std::vector<JsonToken> tape(room);
    tape.resize(readJsonLines(text, next, maxDepth, tape.data(), room));
    if (tape.empty()) return next;
    for (size_t line = 0; line < tape.size(); line = tape[line].after) {
      require(next < tape[line].nameEnd && tape[line].nameEnd <= text.size());
      check(tape, line, next, tape[line].nameEnd);
      next = tape[line].nameEnd;
    }
  }
}

}  // namespace
}  // namespace lookaside

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  const Bytes text(reinterpret_cast<const char*>(data), size);
  readAll(text, size % 5, size % 23);
  require(readAll(text, 200, size + 1) == size);
  return 0;
}
