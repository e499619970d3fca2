// The tokens of JSON (RFC 8259), with Python's NaN and Infinity among the numbers.
#pragma once

#include "io/vectors.h"
#include "json/text.h"

namespace lookaside {

// Why some text is not JSON. src/files/read/json/syntax.ts has the words for each.
enum class JsonFault : uint8_t {
  kNone,
  kCutShort,
  kTooDeep,
  kOpenString,  // the line ends inside a string
  kControl,
  kBadEscape,
  kBadNumber,
  kNoValue,
  kNoName,
  kNoColon,
  kNoComma,
  kTrailing,  // more follows the value
};

// One value. Offsets count from the start of the text. Mirrored in src/files/read/json/tape.ts.
struct JsonToken {
  static constexpr uint32_t kEscaped = 1;      // a string with an escape
  static constexpr uint32_t kNameEscaped = 2;  // a member whose name has one
  // `JSON.parse` cannot make it: it is or holds a number that is not finite or may be beyond 2^53, or it is cut short.
  static constexpr uint32_t kSpecial = 4;
  static constexpr uint32_t kFaultShift = 8;  // above the flags, a root has its `JsonFault`

  uint32_t start;
  uint32_t end;
  uint32_t after;  // the place on the tape after all that it holds
  uint32_t flags;
  uint32_t nameStart;  // of a member, inside the quotes; or, for a root, where its fault is
  uint32_t nameEnd;    // or, for a root, where the next root starts
};

// A place in a text of less than 2 GiB. Each method that reads a token stops after it, or at its fault.
class JsonLexer {
 public:
  // Unless the text is `multiline`, a line end is no blank.
  JsonLexer(Bytes text, size_t at, bool multiline) : text_(text), at_(at), multiline_(multiline) {}

  uint32_t offset() const { return static_cast<uint32_t>(at_); }
  void moveTo(size_t at) { at_ = at; }
  bool done() const { return at_ >= text_.size(); }
  // The end of the text passes for a line end.
  char peek() const { return done() ? '\n' : text_[at_]; }
  bool atLineEnd() const { return peek() == '\n' || peek() == '\r'; }

  bool take(char byte) {
    if (done() || text_[at_] != byte) return false;
    at_++;
    return true;
  }

  // Takes the same bytes as `earlier`, which lies before this place in the text; but never the text's last eight.
  bool takeEarlier(Bytes earlier) {
    const Bytes rest = sliceFrom(text_, at_);
    // Eight bytes at a time, the last of them masked, where a call of `memcmp` would cost as much as the whole member.
    if (rest.size() < earlier.size() + 8) return false;
    size_t at = 0;
    const auto differing = [&] { return load<uint64_t>(earlier.data() + at) ^ load<uint64_t>(rest.data() + at); };
    for (; at + 8 <= earlier.size(); at += 8) {
      if (differing() != 0) return false;
    }
    if ((differing() & ((uint64_t{1} << 8 * (earlier.size() - at)) - 1)) != 0) return false;
    at_ += earlier.size();
    return true;
  }

  void skipBlanks() {
    while (!done() && isBlank(text_[at_])) at_++;
  }

  // What may stand around a record; see `paddingAt`.
  void skipPadding() {
    if (peek() <= ' ' || peek() > '~') at_ += paddingAt(sliceFrom(text_, at_), multiline_);
  }

  // Starts after the opening quote. An escape adds `escapedFlag` to `flags`.
  JsonFault string(uint32_t& flags, uint32_t escapedFlag) {
    for (;;) {
      at_ += findMarked(sliceFrom(text_, at_), text_.data() + text_.size(), [](const char* block) {
        return bytesEqualTo(block, '"') | bytesEqualTo(block, '\\') | controlBytes(block);
      });
      if (take('"')) return JsonFault::kNone;
      if (!take('\\')) return atLineEnd() ? JsonFault::kOpenString : JsonFault::kControl;
      flags |= escapedFlag;
      if (!escape()) return JsonFault::kBadEscape;
    }
  }

  JsonFault scalar(uint32_t& flags) { return take('"') ? string(flags, JsonToken::kEscaped) : bare(flags); }

  static bool isDigit(char byte) { return byte >= '0' && byte <= '9'; }

 private:
  // A number, or a word such as `null`.
  JsonFault bare(uint32_t& flags) {
    constexpr size_t kExactDigits = 15;
    const bool negative = take('-');
    const size_t start = at_;
    if (!take('0') && !digits()) {
      if (peek() == 'I' || peek() == 'N') flags |= JsonToken::kSpecial;
      return word(negative) ? JsonFault::kNone : JsonFault::kNoValue;
    }
    if (peek() != '.' && peek() != 'e' && peek() != 'E') {
      if (at_ - start > kExactDigits) flags |= JsonToken::kSpecial;
      return isDigit(peek()) ? JsonFault::kBadNumber : JsonFault::kNone;
    }
    if (take('.') && !digits()) return JsonFault::kBadNumber;
    if (!take('e') && !take('E')) return JsonFault::kNone;
    if (!take('+')) take('-');
    return digits() ? JsonFault::kNone : JsonFault::kBadNumber;
  }

  bool isBlank(char byte) const {
    if (static_cast<uint8_t>(byte) > ' ') return false;
    return byte == ' ' || byte == '\t' || (multiline_ && (byte == '\n' || byte == '\r'));
  }

  bool digits() {
    const size_t start = at_;
    while (!done() && isDigit(text_[at_])) at_++;
    return at_ > start;
  }

  bool takeOneOf(Bytes bytes) { return bytes.find(peek()) != Bytes::npos && take(peek()); }

  bool escape() {
    if (!take('u')) return takeOneOf("\"\\/bfnrt");
    constexpr Bytes kHex = "0123456789abcdefABCDEF";
    for (int digit = 0; digit < 4; digit++) {
      if (!takeOneOf(kHex)) return false;
    }
    return true;
  }

  bool word(bool negative) {
    const char first = negative ? 'I' : peek();
    const Bytes meant = first == 'I'   ? "Infinity"
                        : first == 'N' ? "NaN"
                        : first == 't' ? "true"
                        : first == 'f' ? "false"
                                       : "null";
    return std::all_of(meant.begin(), meant.end(), [this](char byte) { return take(byte); });
  }

  Bytes text_;
  size_t at_;
  bool multiline_;
};

}  // namespace lookaside
