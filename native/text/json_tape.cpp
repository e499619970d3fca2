#include "text/json_tape.h"

#include <algorithm>
#include <array>

namespace lookaside {
namespace {

constexpr std::array<Bytes, 6> kWords{"null", "true", "false", "NaN", "Infinity", "-Infinity"};

bool isDigit(char byte) { return byte >= '0' && byte <= '9'; }
bool isHex(char byte) { return isDigit(byte) || (byte >= 'a' && byte <= 'f') || (byte >= 'A' && byte <= 'F'); }

// The offset of the next control character, quote or backslash, or the end of the text. Most of the time goes here, so
// it tests eight bytes at once: only such a byte makes one of the subtractions borrow.
size_t findOdd(Bytes text, size_t at) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  for (; at + 8 <= text.size(); at += 8) {
    const auto word = load<uint64_t>(text.data() + at);
    const uint64_t borrows = (word - ' ' * kOnes) | ((word ^ '"' * kOnes) - kOnes) | ((word ^ '\\' * kOnes) - kOnes);
    const uint64_t marks = (borrows & ~word) >> 7 & kOnes;
    // The product has the place of the lowest mark in its top byte.
    if (marks != 0) return at + ((marks & (~marks + 1)) * 0x0001020304050607 >> 56);
  }
  while (at < text.size() && static_cast<uint8_t>(text[at]) >= ' ' && text[at] != '"' && text[at] != '\\') at++;
  return at;
}

// Each of its private methods reads one thing, and returns false if that is not there.
class TapeWriter {
 public:
  TapeWriter(Bytes text, size_t start, JsonToken* tape, size_t room)
      : text_(text), at_(start), tape_(tape), room_(room) {}

  size_t used() const { return used_; }

  // False at the end of the text, or if the line does not fit.
  bool line(size_t maxDepth) {
    if (at_ >= text_.size() || used_ == room_) return false;
    const size_t first = used_;
    const uint32_t start = offset();
    const bool isJson = value(maxDepth, false) && atLineEnd();
    if (full_) {
      used_ = first;
      return false;
    }
    if (!isJson) {
      while (!atLineEnd()) at_++;
      used_ = first + 1;
      tape_[first] = {start, offset(), static_cast<uint32_t>(used_), JsonToken::kNotJson, 0, 0};
    }
    take('\r');
    if (at_ < text_.size()) take('\n');
    tape_[first].nameEnd = offset();
    return true;
  }

 private:
  // The end of the text passes for a line end, which stops every loop.
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool atLineEnd() const { return peek() == '\n' || peek() == '\r'; }
  uint32_t offset() const { return static_cast<uint32_t>(at_); }

  bool take(char byte) {
    if (peek() != byte) return false;
    at_++;
    return true;
  }

  void skipBlanks() {
    while (peek() == ' ' || peek() == '\t') at_++;
  }

  // With the blanks around it, and for a member with its name. It may nest `depth` deep.
  bool value(size_t depth, bool named) {
    full_ = used_ == room_;
    if (full_) return false;
    JsonToken& token = tape_[used_++];
    token = {};
    skipBlanks();
    if (named && !name(token)) return false;
    token.start = offset();
    bool read = false;
    if (peek() == '"') {
      read = string(token, JsonToken::kEscaped);
    } else if (peek() == '{' || peek() == '[') {
      read = depth > 0 && items(depth - 1);
    } else {
      read = number() || word(token.start);
    }
    token.end = offset();
    token.after = static_cast<uint32_t>(used_);
    skipBlanks();
    return read;
  }

  bool items(size_t depth) {
    const bool named = text_[at_++] == '{';
    const char close = named ? '}' : ']';
    skipBlanks();
    if (take(close)) return true;
    while (value(depth, named)) {
      if (!take(',')) return take(close);
    }
    return false;
  }

  bool name(JsonToken& token) {
    token.nameStart = offset() + 1;
    if (!string(token, JsonToken::kNameEscaped)) return false;
    token.nameEnd = offset() - 1;
    skipBlanks();
    if (!take(':')) return false;
    skipBlanks();
    return true;
  }

  bool string(JsonToken& token, uint32_t escapedFlag) {
    if (!take('"')) return false;
    for (;;) {
      at_ = findOdd(text_, at_);
      if (!take('\\')) return take('"');
      token.flags |= escapedFlag;
      if (!escape()) return false;
    }
  }

  bool escape() {
    if (take('u')) {
      const Bytes digits = text_.substr(at_, 4);
      return digits.size() == 4 && std::all_of(digits.begin(), digits.end(), isHex);
    }
    return Bytes("\"\\/bfnrt").find(peek()) != Bytes::npos && take(peek());
  }

  bool number() {
    take('-');
    if (!take('0') && !digits()) return false;
    if (take('.') && !digits()) return false;
    if (!take('e') && !take('E')) return true;
    if (!take('+')) take('-');
    return digits();
  }

  bool digits() {
    const size_t start = at_;
    while (isDigit(peek())) at_++;
    return at_ > start;
  }

  bool word(size_t start) {
    const auto isThere = [&](Bytes each) { return startsWith(text_.substr(start), each); };
    const auto found = std::find_if(kWords.begin(), kWords.end(), isThere);
    if (found != kWords.end()) at_ = start + found->size();
    return found != kWords.end();
  }

  Bytes text_;
  size_t at_;
  JsonToken* tape_;
  size_t room_;
  size_t used_ = 0;
  bool full_ = false;
};

}  // namespace

size_t readJsonLines(Bytes text, size_t start, size_t maxDepth, JsonToken* tape, size_t room) {
  TapeWriter writer(text, start, tape, room);
  while (writer.line(maxDepth)) {
  }
  return writer.used();
}

}  // namespace lookaside
