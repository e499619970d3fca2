#include "json/text.h"

#include "text/utf8.h"

namespace lookaside {
namespace {

bool isPadding(Char c) {
  if (c < 0x80) return c == ' ' || (c >= '\t' && c <= '\r');
  return (c >= 0x2000 && c <= 0x200A) ||
         Chars(U"\u00A0\u1680\u2028\u2029\u202F\u205F\u3000\uFEFF").find(c) != Chars::npos;
}

// Reads the four hexadecimal digits of a UTF-16 code unit.
Char codeUnit(ByteReader& in) {
  Char unit = 0;
  for (const char digit : in.take(4)) unit = unit << 4 | ((digit <= '9' ? digit : digit + 9) & 0xF);
  return unit;
}

// Reads what follows a backslash.
Char escapedChar(ByteReader& in) {
  const char letter = in.fixed<char>();
  if (letter != 'u') {
    const size_t place = Bytes("bfnrt").find(letter);
    return static_cast<uint8_t>(place == Bytes::npos ? letter : "\b\f\n\r\t"[place]);
  }
  const Char unit = codeUnit(in);
  if ((unit & 0xF800) != 0xD800) return unit;
  if (unit >= 0xDC00 || !startsWith(in.rest(), "\\u")) return kNoChar;
  ByteReader ahead(in.rest().substr(2));
  const Char low = codeUnit(ahead);
  if ((low & 0xFC00) != 0xDC00) return kNoChar;
  in = ahead;
  return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
}

}  // namespace

bool unescapeJson(Bytes escaped, Output& out) {
  bool wellFormed = true;
  for (ByteReader in(escaped); !in.done();) {
    if (in.rest().front() != '\\') {
      out.put(in.take(std::min(in.rest().find('\\'), in.rest().size())));
      continue;
    }
    in.take(1);
    const Char c = escapedChar(in);
    wellFormed = wellFormed && c != kNoChar;
    out.commit(putChar(out.reserve(4), c));
  }
  return wellFormed;
}

size_t paddingAt(Bytes text, bool multiline) {
  size_t length = 0;
  for (size_t next = 0; next < text.size(); length = next) {
    const Char c = nextChar(text, next);
    if (!isPadding(c) || (!multiline && (c == '\n' || c == '\r'))) break;
  }
  return length;
}

Bytes withoutPadding(Bytes text) {
  text.remove_prefix(paddingAt(text, true));
  size_t end = 0;
  for (size_t at = 0; at < text.size();) {
    if (!isPadding(nextChar(text, at))) end = at;
  }
  return text.substr(0, end);
}

}  // namespace lookaside
