#include "store/ranges/places.h"

#include "store/ranges/address.h"
#include "store/ranges/decimal.h"
#include "store/ranges/instant.h"
#include "store/ranges/scanner.h"
#include "text/key_parts.h"

namespace lookaside {
namespace {

using Fault = Range::Fault;

// There is no next number, so a number's place ends with one of these.
constexpr char kAt = 0, kJustAfter = 1;

Bytes trimmed(Bytes text) {
  const auto isSpace = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (!text.empty() && isSpace(text.front())) text.remove_prefix(1);
  while (!text.empty() && isSpace(text.back())) text.remove_suffix(1);
  return text;
}

// The marks of src/dictionary/points.ts. Those of numbers are for listings only.
constexpr Bytes kNumberMark = "\1n", kBigintMark = "\1b", kDateMark = "\1d";

Bytes plainEnd(Bytes end) {
  return startsWith(end, kNumberMark) || startsWith(end, kBigintMark) ? end.substr(kNumberMark.size()) : trimmed(end);
}

std::optional<Period> readDate(Bytes text) {
  return startsWith(text, kDateMark) ? readMilliseconds(text.substr(kDateMark.size())) : readPeriod(text);
}

bool appendNumber(std::string& out, Bytes text, char side) {
  if (!appendDecimal(out, text)) return false;
  out.push_back(side);
  return true;
}

Fault readAddresses(Range& range, Bytes from, Bytes to) {
  const std::optional<AddressBlock> first = readBlock(from);
  const std::optional<AddressBlock> last = to.empty() ? first : readBlock(to);
  if (!first || !last) return first ? Fault::kTo : Fault::kFrom;
  if (const std::optional<Address> next = nextAddress(last->last)) {
    range.end.clear();
    appendAddress(range.end, *next);
  }
  appendAddress(range.start, first->first);
  // A table of IPv6 as integers starts with a range from 0, whose end shows that it does not mean 0.0.0.0.
  if (const std::optional<Address> number = readAddressNumber(from); number && range.end <= range.start) {
    if (const auto end = readAddressNumber(to); end && end->low > UINT32_MAX) {
      range.start.clear();
      appendAddress(range.start, *number);
    }
  }
  return Fault::kNone;
}

Fault readNumbers(Range& range, Bytes from, Bytes to) {
  if (!appendNumber(range.start, from, kAt)) return Fault::kFrom;
  if (to.empty()) return Fault::kNone;
  range.end.clear();
  return appendNumber(range.end, to, kJustAfter) ? Fault::kNone : Fault::kTo;
}

Fault readDates(Range& range, Bytes from, Bytes to) {
  const std::optional<Period> first = readDate(from);
  if (!first) return Fault::kFrom;
  appendInstant(range.start, first->first);
  if (to.empty()) return Fault::kNone;
  const std::optional<Period> last = readDate(to);
  if (!last) return Fault::kTo;
  range.end.clear();
  appendInstant(range.end, last->after);
  return Fault::kNone;
}

// Takes the last part off a key whose parts are all escaped.
Bytes takeLast(Bytes& key) {
  const size_t start = key.rfind(kPartEnd) + 1;  // 0 if there is no other
  const Bytes last = key.substr(start);
  key = key.substr(0, start);
  return last;
}

}  // namespace

bool appendPoint(std::string& out, Ranges ranges, Bytes text) {
  text = trimmed(text);
  if (ranges == Ranges::kNumber) return appendNumber(out, text, kAt);
  if (ranges == Ranges::kIp) {
    const std::optional<Address> address = readHost(text);
    if (address) appendAddress(out, *address);
    return address.has_value();
  }
  const std::optional<Period> period = readDate(text);
  if (period) appendInstant(out, period->first);
  return period.has_value();
}

SpelledRange::SpelledRange(Bytes key) {
  to = plainEnd(takeLast(key));
  if (!key.empty()) key.remove_suffix(1);
  from = plainEnd(takeLast(key));
  leading = key;
}

Fault Range::read(Ranges ranges, const SpelledRange& spelled) {
  start.clear();
  end = kNoEnd;
  const auto reader = ranges == Ranges::kIp ? readAddresses : ranges == Ranges::kNumber ? readNumbers : readDates;
  const Fault fault = reader(*this, spelled.from, spelled.to);
  return fault == Fault::kNone && end <= start ? Fault::kBackwards : fault;
}

void appendSortKey(std::string& out, const Range& range) {
  out += range.start;
  out += range.end;
  invertFrom(out, out.size() - range.end.size());
}

}  // namespace lookaside
