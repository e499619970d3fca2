#include "json/tape.h"

#include "json/text.h"

namespace lookaside {

bool JsonTapeWriter::write(size_t start, Array<JsonToken> tape, size_t place) {
  JsonLexer in(text_, start, framing_ != JsonFraming::kLine);
  in.skipPadding();

  // The `noted` outermost brackets have tokens. Until it is closed, each has the place of the one around it as `after`.
  size_t noted = 0;
  size_t open = place;
  size_t used = place;
  const auto close = [&] {
    JsonToken& token = tape[open];
    open = token.after;
    token.after = static_cast<uint32_t>(used);
    token.end = in.offset();
    tape[open].flags |= token.flags & JsonToken::kSpecial;
    noted--;
  };
  JsonStep step{};
  scanner_.restart();
  do {
    if (used == tape.size()) return false;
    JsonToken& token = tape[used];
    const size_t depth = scanner_.depth();
    const bool isNoted =
        levels_ == kEveryLevel || depth == 0 || (depth == noted && depth <= levels_ && scanner_.inObject());
    step = scanner_.next(in, token);
    if (step == JsonStep::kFault) break;
    if (step == JsonStep::kClose) {
      if (depth == noted) close();
      continue;
    }
    if (LOOKASIDE_UNLIKELY(token.flags & JsonToken::kSpecial)) tape[open].flags |= JsonToken::kSpecial;
    if (!isNoted) continue;
    token.after = static_cast<uint32_t>(step == JsonStep::kOpen ? open : used + 1);
    if (step == JsonStep::kOpen) {
      open = used;
      noted++;
    }
    used++;
  } while (scanner_.depth() > 0);

  JsonToken& root = tape[place];
  JsonFault fault = JsonFault::kNone;
  if (step == JsonStep::kFault) {
    fault = scanner_.fault();
    if (noted == 0) root = {root.start, in.offset(), static_cast<uint32_t>(place + 1), 0, 0, 0};
    tape[open].flags |= JsonToken::kSpecial;
    while (noted > 0) close();
  }
  endRoot(in, root, fault, place);
  return true;
}

// Checks what follows a root, notes its fault, and finds the next one.
void JsonTapeWriter::endRoot(JsonLexer& in, JsonToken& root, JsonFault fault, size_t place) const {
  if (fault == JsonFault::kNone && (framing_ != JsonFraming::kLine || !in.atLineEnd())) {
    in.skipPadding();
    if (!in.atLineEnd() && framing_ != JsonFraming::kItem) fault = JsonFault::kTrailing;
  }
  root.flags |= static_cast<uint32_t>(fault) << JsonToken::kFaultShift;
  root.nameStart = in.offset();
  if (framing_ == JsonFraming::kLine) {
    if (fault != JsonFault::kNone) {
      while (!in.atLineEnd()) in.take(in.peek());
      const Bytes line = withoutPadding(slice(text_, root.start, in.offset() - root.start));
      root.end = static_cast<uint32_t>(root.start + line.size());
      root.after = static_cast<uint32_t>(place + 1);
    }
    in.take('\r');
    in.take('\n');
  } else if (framing_ == JsonFraming::kWhole || !in.take(',')) {
    in.moveTo(text_.size());
  }
  root.nameEnd = in.offset();
}

size_t writeJsonTape(Bytes text, size_t start, JsonFraming framing, size_t levels, Array<JsonToken> tape) {
  JsonTapeWriter writer(text, framing, levels);
  size_t used = 0;
  while (writer.write(start, tape, used)) {
    start = tape[used].nameEnd;
    used = tape[used].after;
    if (start == text.size()) break;
  }
  return used;
}

}  // namespace lookaside
