// The grammar of JSON, and the only judge of it: the tape, the splitter and the fields of enrichment all pull from
// this.
#pragma once

#include "json/lexer.h"

namespace lookaside {

// How deep a record may nest. Mirrors `MAX_NESTING` in src/files/read/faults.ts.
constexpr size_t kMaxJsonDepth = 256;

// What a value is of its text. Mirrored in src/files/read/json/tape.ts.
enum class JsonFraming : uint8_t {
  kLine,
  kWhole,
  kItem,   // of an array that has been checked, and that the text starts inside
  kPiece,  // of a stream, so it may go on in the next
};

enum class JsonStep : uint8_t { kScalar, kOpen, kClose, kFault };

// A pull parser. Its whole state is the brackets that are open, so it can go on in the next piece of a stream.
class JsonScanner {
 public:
  // `maxDepth` may be up to twice `kMaxJsonDepth`.
  JsonScanner(JsonFraming framing, size_t maxDepth) : framing_(framing), maxDepth_(maxDepth) {}

  size_t depth() const { return depth_; }
  bool inObject() const { return closer_ == '}'; }
  // Of the last step that failed.
  JsonFault fault() const { return fault_; }

  // Forgets the open brackets.
  void restart() {
    depth_ = 0;
    closer_ = 0;
    wantsComma_ = false;
  }

  // The next value needs no comma before it, and may have none.
  void waiveComma() { wantsComma_ = false; }

  // Reads a closing bracket; or the next scalar or opening bracket, with the comma and the name before it, into
  // `token`. A step that fails leaves `in` at the fault and the scanner as it was, so it can be tried with more text.
  JsonStep next(JsonLexer& in, JsonToken& token) {
    token = {};
    in.skipBlanks();
    if (depth_ > 0) {
      if (in.take(closer_)) {
        closer_ = outer_[--depth_];
        wantsComma_ = depth_ > 0;
        return JsonStep::kClose;
      }
      if (wantsComma_ && !in.take(',')) return fail(in, JsonFault::kNoComma);
      in.skipBlanks();
      if (inObject()) {
        if (const JsonFault fault = name(in, token); fault != JsonFault::kNone) return fail(in, fault);
      }
    }
    token.start = in.offset();
    const char first = in.peek();
    if (first == '{' || first == '[') {
      if (depth_ == maxDepth_) return fail(in, JsonFault::kTooDeep);
      in.take(first);
      token.end = in.offset();
      outer_[depth_++] = closer_;
      closer_ = first == '{' ? '}' : ']';
      wantsComma_ = false;
      return JsonStep::kOpen;
    }
    const JsonFault fault = in.scalar(token.flags);
    if (fault == JsonFault::kNoValue && !in.done()) in.moveTo(token.start);
    if (fault != JsonFault::kNone) return fail(in, fault);
    // More digits may follow.
    if (in.done() && (depth_ > 0 || framing_ == JsonFraming::kPiece)) return fail(in, JsonFault::kCutShort);
    token.end = in.offset();
    wantsComma_ = depth_ > 0;
    return JsonStep::kScalar;
  }

 private:
  static JsonFault name(JsonLexer& in, JsonToken& token) {
    if (!in.take('"')) return JsonFault::kNoName;
    token.nameStart = in.offset();
    if (const JsonFault fault = in.string(token.flags, JsonToken::kNameEscaped); fault != JsonFault::kNone)
      return fault;
    token.nameEnd = in.offset() - 1;
    in.skipBlanks();
    if (!in.take(':')) return JsonFault::kNoColon;
    in.skipBlanks();
    return JsonFault::kNone;
  }

  JsonStep fail(const JsonLexer& in, JsonFault fault) {
    const bool ended = framing_ == JsonFraming::kLine ? in.atLineEnd() && fault != JsonFault::kOpenString : in.done();
    fault_ = ended ? JsonFault::kCutShort : fault;
    return JsonStep::kFault;
  }

  JsonFraming framing_;
  JsonFault fault_ = JsonFault::kNone;
  size_t maxDepth_;
  size_t depth_ = 0;
  char closer_ = 0;  // of the innermost bracket
  bool wantsComma_ = false;
  std::array<char, 2 * kMaxJsonDepth> outer_{};  // the closers of those around it
};

}  // namespace lookaside
