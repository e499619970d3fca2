// A number other than zero is ±0.d₁d₂… × 10^e, with no zero at either end of its digits:
//
//   class | e + 2^23, in 3 bytes | 1 + each pair of digits | 00
//
// All but the class is inverted for a negative one.
#include "store/ranges/decimal.h"

#include <algorithm>

#include "store/ranges/scanner.h"

namespace lookaside {
namespace {

enum Class : char { kLeast = 1, kNegative, kZero, kPositive, kGreatest };

constexpr int64_t kExponentBias = 1 << 23;

Bytes withoutLeadingZeros(Bytes digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
}

// 0 if there is none.
std::optional<int64_t> readExponent(Scanner& in) {
  if (!in.take('e') && !in.take('E')) return 0;
  const int sign = in.sign() < 0 ? -1 : 1;
  const Bytes digits = in.digits();
  if (digits.empty() || withoutLeadingZeros(digits).size() > 9) return std::nullopt;
  return sign * valueOf(withoutLeadingZeros(digits));
}

}  // namespace

bool appendDecimal(std::string& out, Bytes text) {
  Scanner in(text);
  const bool negative = in.sign() < 0;
  if (isWord(in.rest(), "infinity") || isWord(in.rest(), "inf")) {
    out.push_back(negative ? kLeast : kGreatest);
    return true;
  }
  const Bytes whole = in.digits();
  const Bytes fraction = in.take('.') ? in.digits() : Bytes();
  const std::optional<int64_t> power = readExponent(in);
  if ((whole.empty() && fraction.empty()) || !power || !in.done()) return false;

  const auto digitAt = [&](size_t i) { return (i < whole.size() ? whole[i] : fraction[i - whole.size()]) - '0'; };
  size_t first = 0;
  size_t end = whole.size() + fraction.size();
  while (first < end && digitAt(first) == 0) first++;
  while (first < end && digitAt(end - 1) == 0) end--;
  if (first == end) {
    out.push_back(kZero);
    return true;
  }
  const int64_t exponent = *power + static_cast<int64_t>(whole.size()) - static_cast<int64_t>(first);
  if (exponent < -kExponentBias || exponent >= kExponentBias) return false;

  out.push_back(negative ? kNegative : kPositive);
  const size_t start = out.size();
  appendOrdered(out, static_cast<uint64_t>(exponent + kExponentBias), 3);
  for (size_t i = first; i < end; i += 2) {
    out.push_back(static_cast<char>(1 + 10 * digitAt(i) + (i + 1 < end ? digitAt(i + 1) : 0)));
  }
  out.push_back('\0');
  if (negative) invertFrom(out, start);
  return true;
}

}  // namespace lookaside
