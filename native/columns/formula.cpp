#include "columns/formula.h"

#include "text/utf8.h"

namespace lookaside {
namespace {

// `\s` of JavaScript.
bool isWhiteSpace(Char c) {
  return (c >= '\t' && c <= '\r') || (c >= 0x2000 && c <= 0x200A) ||
         Chars(U" \u00A0\u1680\u2028\u2029\u202F\u205F\u3000\uFEFF").find(c) != Chars::npos;
}

// Takes things off the front of a text, and says whether they were there.
struct Front {
  Bytes rest;

  bool either(char first, char second) {
    const bool found = !rest.empty() && (rest[0] == first || rest[0] == second);
    rest.remove_prefix(found ? 1 : 0);
    return found;
  }

  bool digits() {
    const size_t before = rest.size();
    while (!rest.empty() && rest[0] >= '0' && rest[0] <= '9') rest.remove_prefix(1);
    return rest.size() < before;
  }
};

// A lone dash, or a signed number as any locale writes it: `-1,234.5`, `+.5e3`, `-12%`.
bool isSignedNumber(Bytes text) {
  Front front{text};
  if (text == "-") return true;
  if (!front.either('-', '+')) return false;
  if (front.digits()) {
    while (front.either('.', ',') && front.digits()) {
    }
  } else if (!front.either('.', ',') || !front.digits()) {
    return false;
  }
  if (front.either('e', 'E')) {
    front.either('-', '+');
    if (!front.digits()) return false;
  }
  return front.rest.empty() || front.rest == "%";
}

}  // namespace

bool isFormula(Bytes text) {
  size_t start = 0;
  Char first = ' ';
  for (size_t at = 0; at < text.size() && isWhiteSpace(first);) {
    start = at;
    first = nextChar(text, at);
  }
  const bool startsWithControl = !text.empty() && (text[0] == '\t' || text[0] == '\r' || text[0] == '\n');
  const bool startsWithSign = Chars(U"-+=@\uFF0D\uFF0B\uFF1D\uFF20").find(first) != Chars::npos;
  return (startsWithControl || startsWithSign) && !isSignedNumber(text.substr(start));
}

}  // namespace lookaside
