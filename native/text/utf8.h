// Characters, as searches count them: a code point, or a byte that is not part of valid UTF-8.
#pragma once

#include <string>

#include "io/bytes.h"

namespace lookaside {

using Char = char32_t;
using Chars = std::u32string_view;

// A stray byte `b` is the character `kStray + b`.
constexpr Char kStray = 0x110000;
// Half a surrogate pair in a query: a character that no key holds.
constexpr Char kNoChar = kStray + 0x100;
// How `kNoChar` is spelled in bytes. UTF-8 never uses it.
constexpr char kNoCharByte = '\xFF';

// How many bytes follow `lead` in a valid character; 0 for ASCII and for bytes that start none.
inline unsigned trailingBytes(uint8_t lead) {
  if (lead < 0xC2 || lead > 0xF4) return 0;
  return lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
}

// Whether `byte` may stand at `position` (from 1) after `lead`. Rules out long forms, surrogates and beyond U+10FFFF.
inline bool continues(uint8_t lead, unsigned position, uint8_t byte) {
  if (position > 1) return (byte & 0xC0) == 0x80;
  const uint8_t least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const uint8_t most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  return byte >= least && byte <= most;
}

// The bits of the code point that `lead` holds.
inline Char leadBits(uint8_t lead) { return lead & (0x3FU >> trailingBytes(lead)); }

// Reads the character at `at` and moves past it.
inline Char nextChar(Bytes text, size_t& at) {
  const auto lead = static_cast<uint8_t>(text[at++]);
  if (lead < 0x80) return lead;
  const unsigned trailing = trailingBytes(lead);
  if (trailing == 0 || trailing > text.size() - at) return kStray + lead;
  Char value = leadBits(lead);
  for (unsigned i = 0; i < trailing; i++) {
    const auto byte = static_cast<uint8_t>(text[at + i]);
    if (!continues(lead, i + 1, byte)) return kStray + lead;
    value = value << 6 | (byte & 0x3F);
  }
  at += trailing;
  return value;
}

inline unsigned byteLength(Char c) { return c < 0x80 || c >= kStray ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4; }

// Writes `byteLength(c)` bytes, and returns their end.
inline char* putChar(char* out, Char c) {
  const unsigned length = byteLength(c);
  if (length == 1) {
    *out = c == kNoChar ? kNoCharByte : static_cast<char>(c);
    return out + 1;
  }
  for (unsigned i = length - 1; i > 0; i--, c >>= 6) out[i] = static_cast<char>(0x80 | (c & 0x3F));
  *out = static_cast<char>(0xFF00U >> length | c);
  return out + length;
}

inline void appendChar(std::string& out, Char c) {
  char bytes[4];
  out.append(bytes, putChar(bytes, c));
}

inline bool isAscii(Bytes text) {
  uint64_t seen = 0;
  if (text.size() < 8) {
    for (const char byte : text) seen |= static_cast<uint8_t>(byte);
  } else {
    for (size_t at = 0; at + 8 < text.size(); at += 8) seen |= load<uint64_t>(text.data() + at);
    seen |= load<uint64_t>(text.data() + text.size() - 8);
  }
  return (seen & 0x8080808080808080) == 0;
}

inline bool isUtf8(Bytes text) {
  if (isAscii(text)) return true;
  for (size_t at = 0; at < text.size();) {
    if (nextChar(text, at) >= kStray) return false;
  }
  return true;
}

inline size_t countChars(Bytes text) {
  size_t count = 0;
  for (size_t at = 0; at < text.size(); count++) nextChar(text, at);
  return count;
}

// Writes the characters of `text` last to first, each with its bytes in their usual order.
inline void putReversed(char* out, Bytes text) {
  if (text.size() >= 8 && isAscii(text)) {
    const auto putWord = [&](size_t at) {
      bytesOf(swapBytes64(load<uint64_t>(text.data() + text.size() - 8 - at))).copy(out + at, 8);
    };
    for (size_t at = 0; at + 8 < text.size(); at += 8) putWord(at);
    return putWord(text.size() - 8);
  }
  for (size_t at = 0; at < text.size();) {
    const size_t start = at;
    nextChar(text, at);
    for (size_t i = start; i < at; i++) out[text.size() - at + (i - start)] = text[i];
  }
}

}  // namespace lookaside
