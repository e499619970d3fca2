// A key of several parts is one string of bytes, which src/dictionary/key-parts.ts joins:
//
//   key = leading part | 00 | leading part | 00 | … | last part
//
// In a leading part the bytes 00 and 01 are spelled `01 01` and `01 02`. So the keys with the same leading parts are
// those with one prefix, and keys order part by part. No folding touches these three bytes or joins anything to them,
// so folding a key folds each part by itself.
#pragma once

#include "text/utf8.h"

namespace lookaside {

constexpr char kPartEnd = '\0';
constexpr char kPartEscape = '\1';

struct SplitKey {
  Bytes leading;  // still joined, each with its end; empty for a key of one part
  Bytes last;     // plain text
};

// Splits a key or a query, folded or not. One that has too few parts is all `leading`, and is no key.
inline SplitKey splitKey(Bytes key, unsigned parts) {
  size_t at = 0;
  for (; parts > 1 && at < key.size(); at++) parts -= key[at] == kPartEnd ? 1 : 0;
  return {{key.data(), at}, {key.data() + at, key.size() - at}};
}

template <class Text>
void appendLeadingPart(Text& key, Bytes part) {
  for (const char byte : part) {
    const bool escaped = byte == kPartEnd || byte == kPartEscape;
    if (escaped) key.push_back(kPartEscape);
    key.push_back(escaped ? static_cast<char>(byte + 1) : byte);
  }
  key.push_back(kPartEnd);
}

// Turns a key into what the suffix index holds of it, or back. The leading parts stay in front, as they are, so that a
// walk backwards keeps to them too.
inline void reverseLastPart(SplitKey key, std::string& out) {
  out.resize(key.leading.size() + key.last.size());
  putReversed(out.data() + key.leading.copy(out.data(), key.leading.size()), key.last);
}

}  // namespace lookaside
