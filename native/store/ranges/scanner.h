#pragma once

#include <optional>

#include "io/bytes.h"

namespace lookaside {

inline bool isDigit(char c) { return c >= '0' && c <= '9'; }
// Also for the second byte of a capital of Latin-1, in UTF-8.
inline char toLower(char c) {
  const auto byte = static_cast<uint8_t>(c);
  return (c >= 'A' && c <= 'Z') || (byte >= 0x80 && byte < 0x9F) ? static_cast<char>(c + 32) : c;
}
inline bool isLetter(char c) { return toLower(c) >= 'a' && toLower(c) <= 'z'; }

// The value of up to nine digits.
inline int valueOf(Bytes digits) {
  int value = 0;
  for (const char digit : digits) value = value * 10 + (digit - '0');
  return value;
}

// Whether `text` is `lower` in any case.
inline bool isWord(Bytes text, Bytes lower) {
  if (text.size() != lower.size()) return false;
  for (size_t i = 0; i < text.size(); i++) {
    if (toLower(text[i]) != lower[i]) return false;
  }
  return true;
}

// Reads text from the front. A copy remembers a place to go back to.
class Scanner {
 public:
  explicit Scanner(Bytes text) : rest_(text) {}

  bool done() const { return rest_.empty(); }
  Bytes rest() const { return rest_; }
  char peek() const { return done() ? '\0' : rest_.front(); }

  // Moves past the next character if it is `wanted`.
  bool take(char wanted) {
    const bool found = !done() && rest_.front() == wanted;
    if (found) rest_.remove_prefix(1);
    return found;
  }
  // Moves past the next characters if they are `lower` in any case.
  bool take(Bytes lower) {
    const bool found = isWord(rest_.substr(0, lower.size()), lower);
    if (found) rest_.remove_prefix(lower.size());
    return found;
  }
  // 1 or -1 for a sign, which it moves past; otherwise 0.
  int sign() { return take('+') ? 1 : take('-') ? -1 : 0; }

  // These may be empty.
  Bytes digits() {
    size_t length = 0;
    while (length < rest_.size() && isDigit(rest_[length])) length++;
    return front(length);
  }
  // Those of Latin-1 too.
  Bytes letters() {
    size_t length = 0;
    while (isLetter(at(length)) || (at(length) == '\xC3' && at(length + 1) != '\0')) {
      length += isLetter(at(length)) ? 1U : 2U;
    }
    return front(length);
  }
  // With the no-break, the narrow and the thin one, which ICU puts before `PM`.
  Bytes spaces() {
    size_t length = 0;
    for (;;) {
      const Bytes next = rest_.substr(length, 3);
      if (at(length) == ' ') {
        length++;
      } else if (startsWith(next, "\xC2\xA0")) {
        length += 2;
      } else if (next == "\xE2\x80\xAF" || next == "\xE2\x80\x89") {
        length += 3;
      } else {
        return front(length);
      }
    }
  }

 private:
  char at(size_t index) const { return index < rest_.size() ? rest_[index] : '\0'; }

  Bytes front(size_t length) {
    const Bytes taken(rest_.data(), length);
    rest_.remove_prefix(length);
    return taken;
  }

  Bytes rest_;
};

// Appends the low `width` bytes of a number, the highest first, which orders as the number does.
inline void appendOrdered(std::string& out, uint64_t value, unsigned width) {
  char bytes[8];
  for (unsigned i = 0; i < width; i++) bytes[i] = static_cast<char>(value >> 8 * (width - 1 - i));
  out.append(bytes, width);
}

// Turns the order of the bytes from `start` on upside down.
inline void invertFrom(std::string& bytes, size_t start) {
  for (size_t i = start; i < bytes.size(); i++) bytes[i] = static_cast<char>(~bytes[i]);
}

}  // namespace lookaside
