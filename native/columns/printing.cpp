#include "columns/printing.h"

namespace lookaside {
namespace {

// At least `least` digits, with a point before the last `decimals` of them.
void putDigits(uint64_t units, unsigned least, unsigned decimals, Output& out) {
  unsigned digits = 1;
  for (uint64_t rest = units; rest >= 10; rest /= 10) digits++;
  digits = std::max(digits, least);
  char* at = out.reserve(digits + 1) + digits + (decimals > 0 ? 1 : 0);
  out.commit(at);
  for (unsigned digit = 0; digit < digits; digit++, units /= 10) {
    if (digit == decimals && digit > 0) *--at = '.';
    *--at = static_cast<char>('0' + units % 10);
  }
}

// `a × b ÷ 2^shift`, rounded down, for a shift from 1 to 127 and a result that fits.
uint64_t scaledProduct(uint64_t a, uint64_t b, unsigned shift) {
  const WideProduct product = multiplyWide(a, b);
  return shift < 64 ? product.high << (64 - shift) | product.low >> shift : product.high >> (shift - 64);
}

void putEscape(char byte, Output& out) {
  constexpr Bytes kNamed = "\"\\\b\f\n\r\t";
  out.put('\\');
  if (const size_t place = kNamed.find(byte); place != Bytes::npos) return out.put("\"\\bfnrt"[place]);
  out.put(byte < 0x10 ? "u000" : "u001");
  out.put("0123456789abcdef"[byte & 0xF]);
}

}  // namespace

void putInteger(int64_t number, Output& out) {
  if (number < 0) out.put('-');
  putDigits(number < 0 ? 0 - static_cast<uint64_t>(number) : static_cast<uint64_t>(number), 1, 0, out);
}

// `std::to_chars` would do, but macOS 11 lacks it for doubles. In this range exact arithmetic fits in 128 bits.
void putDouble(double number, Output& out) {
  if (!isPrintable(number)) throw Error(Code::kBadInput, "A number was left unprinted.");
  const auto whole = static_cast<int64_t>(number);
  if (static_cast<double>(whole) == number) return putInteger(whole, out);
  if (number < 0) out.put('-');
  const auto bits = load<uint64_t>(bytesOf(number).data());
  const uint64_t mantissa = (bits & ((uint64_t{1} << 52) - 1)) | uint64_t{1} << 52;
  // With `decimals` digits after the point, the number is `mantissa × fives ÷ 2^shift` units.
  auto shift = static_cast<unsigned>(1075 - (bits >> 52 & 0x7FF));
  uint64_t fives = 1;
  for (unsigned decimals = 1;; decimals++) {
    fives *= 5;
    shift--;
    // Whatever lies within half a step of the mantissa reads back as this number. Is a whole unit among that?
    const uint64_t below = scaledProduct(2 * mantissa - 1, fives, shift + 1);
    if (scaledProduct(2 * mantissa + 1, fives, shift + 1) == below) continue;
    uint64_t units = (scaledProduct(4 * mantissa, fives, shift + 1) + 1) / 2;
    const bool isHalfway = lowestBit(mantissa) + 1 == shift;
    if (isHalfway) units &= ~uint64_t{1};
    return putDigits(units, decimals + 1, decimals, out);
  }
}

bool putTimestamp(int64_t seconds, uint32_t milliseconds, Output& out) {
  constexpr int64_t kYear1 = -62135596800;
  constexpr int64_t kYear10000 = 253402300800;
  if (seconds < kYear1 || seconds >= kYear10000 || milliseconds > 999) return false;
  const auto elapsed = static_cast<uint64_t>(seconds - kYear1);
  // Counted from 1 March of the year 0, so that each century and each year ends with its leap day, if it has one.
  const uint64_t days = elapsed / 86400 + 306;
  const uint64_t centuries = (4 * days + 3) / 146097;
  const uint64_t dayOfCentury = days - 146097 * centuries / 4;
  const uint64_t years = (4 * dayOfCentury + 3) / 1461;
  const uint64_t dayOfYear = dayOfCentury - 1461 * years / 4;
  const uint64_t months = (5 * dayOfYear + 2) / 153;
  const auto field = [&](uint64_t value, unsigned digits, char after) {
    putDigits(value, digits, 0, out);
    out.put(after);
  };
  field(100 * centuries + years + months / 10, 4, '-');
  field((months + 2) % 12 + 1, 2, '-');
  field(dayOfYear - (153 * months + 2) / 5 + 1, 2, 'T');
  field(elapsed / 3600 % 24, 2, ':');
  field(elapsed / 60 % 60, 2, ':');
  field(elapsed % 60, 2, '.');
  field(milliseconds, 3, 'Z');
  return true;
}

void putJsonString(CellText text, Output& out) {
  out.put('"');
  for (Bytes rest = text.bytes;;) {
    const size_t plain = findMarked(rest, text.limit, [](const char* block) { return jsonEscapes(block); });
    out.put({{rest.data(), plain}, text.limit});
    if (plain == rest.size()) break;
    putEscape(rest[plain], out);
    rest.remove_prefix(plain + 1);
  }
  out.put('"');
}

void putJsonScalar(CellType type, uint64_t bits, Output& out) {
  switch (type) {
    case CellType::kNull:
      return out.put("null");
    case CellType::kFalse:
      return out.put("false");
    case CellType::kTrue:
      return out.put("true");
    case CellType::kInteger:
      return putInteger(static_cast<int64_t>(bits), out);
    case CellType::kDouble:
      return putDouble(load<double>(bytesOf(bits).data()), out);
    default:
      throw Error(Code::kBadInput, "A cell was left unfilled.");
  }
}

}  // namespace lookaside
