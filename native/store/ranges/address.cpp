#include "store/ranges/address.h"

#include <algorithm>
#include <array>

#include "store/ranges/scanner.h"

namespace lookaside {
namespace {

constexpr uint64_t kVersion4 = uint64_t{0xFFFF} << 32;
constexpr uint64_t kLow32 = UINT32_MAX;

// A leading zero is refused, since some programs read `010` as eight and others as ten. How many digits an octet has is
// a coin toss, so this computes where it would otherwise branch.
std::optional<uint32_t> readVersion4(Bytes text) {
  if (text.size() < 7 || text.size() > 15) return std::nullopt;
  // Above 9 for anything else, and beyond the end.
  const auto digitAt = [text](size_t i) {
    const auto byte = static_cast<uint8_t>(text[std::min(i, text.size() - 1)]);
    return (byte ^ uint32_t{'0'}) | static_cast<uint32_t>(i >= text.size()) << 8;
  };
  uint32_t value = 0;
  bool wrong = false;
  size_t at = 0;
  for (unsigned octet = 0; octet < 4; octet++) {
    if (octet > 0) wrong |= digitAt(at++) != ('.' ^ '0');
    const uint32_t first = digitAt(at), second = digitAt(at + 1), third = digitAt(at + 2);
    const auto hasTwo = static_cast<uint32_t>(second < 10);
    const uint32_t hasThree = hasTwo & static_cast<uint32_t>(third < 10);
    uint32_t number = first + hasTwo * (9 * first + second);
    number += hasThree * (9 * number + third);
    wrong |= (first > 9) | (first < hasTwo) | (number > 255);
    value = value << 8 | number;
    at += 1 + hasTwo + hasThree;
  }
  return wrong || at != text.size() ? std::nullopt : std::optional(value);
}

constexpr uint8_t kNotHex = 16;
// A table, because whether the next character is a digit or a letter is a coin toss for a branch.
constexpr auto kHexValues = [] {
  std::array<uint8_t, 256> values{};
  for (uint8_t& value : values) value = kNotHex;
  for (uint8_t i = 0; i < 10; i++) values['0' + i] = i;
  for (uint8_t i = 10; i < 16; i++) values['a' + i - 10] = values['A' + i - 10] = i;
  return values;
}();

// RFC 4291, section 2.2.
std::optional<Address> readVersion6(Bytes text) {
  constexpr size_t kGroups = 8, kNoGap = SIZE_MAX;
  std::array<uint64_t, kGroups> groups{};
  size_t count = 0;
  size_t gap = startsWith(text, "::") ? 0 : kNoGap;
  for (size_t at = gap == 0 ? 2 : 0; at < text.size();) {
    const size_t start = at;
    uint64_t group = 0;
    for (; at < text.size() && kHexValues[static_cast<uint8_t>(text[at])] != kNotHex; at++) {
      group = group << 4 | kHexValues[static_cast<uint8_t>(text[at])];
    }
    if (at < text.size() && text[at] == '.') {
      const std::optional<uint32_t> tail = readVersion4(text.substr(start));
      if (!tail || count + 2 > kGroups) return std::nullopt;
      groups[count++] = *tail >> 16;
      groups[count++] = *tail & 0xFFFF;
      break;
    }
    if (at == start || at - start > 4 || count == kGroups) return std::nullopt;
    groups[count++] = group;
    if (at == text.size()) break;
    if (text[at] != ':' || at + 1 == text.size()) return std::nullopt;
    at++;
    if (text[at] == ':' && gap == kNoGap) {
      gap = count;
      at++;
    }
  }
  if ((gap == kNoGap) != (count == kGroups)) return std::nullopt;
  Address address;
  for (size_t i = 0; i < count; i++) {
    const size_t place = i < gap ? i : i + kGroups - count;
    (place < 4 ? address.high : address.low) |= groups[i] << (48 - 16 * (place % 4));
  }
  return address;
}

// The lowest `count` bits, 0 to 64.
uint64_t lowBits(unsigned count) { return count == 0 ? 0 : UINT64_MAX >> (64 - count); }

}  // namespace

std::optional<Address> readAddressNumber(Bytes text) {
  if (text.empty()) return std::nullopt;
  Address address;
  for (const char digit : text) {
    if (!isDigit(digit)) return std::nullopt;
    const uint64_t lower = (address.low & kLow32) * 10 + static_cast<uint64_t>(digit - '0');
    const uint64_t upper = (address.low >> 32) * 10 + (lower >> 32);
    if (address.high > (UINT64_MAX - (upper >> 32)) / 10) return std::nullopt;
    address = {address.high * 10 + (upper >> 32), upper << 32 | (lower & kLow32)};
  }
  return address;
}

std::optional<Address> readAddress(Bytes text) {
  if (const std::optional<uint32_t> value = readVersion4(text)) return Address{0, kVersion4 | *value};
  if (std::optional<Address> number = readAddressNumber(text)) {
    if (number->high == 0 && number->low <= kLow32) number->low |= kVersion4;
    return number;
  }
  // A zone, as in `fe80::1%eth0`, names an interface and is no part of the address.
  const size_t zone = text.find('%');
  return zone == text.size() - 1 ? std::nullopt : readVersion6(text.substr(0, zone));
}

std::optional<AddressBlock> readBlock(Bytes text) {
  const size_t slash = text.find('/');
  const Bytes start = text.substr(0, slash);
  const std::optional<Address> address = readAddress(start);
  if (!address) return std::nullopt;
  if (slash == Bytes::npos) return AddressBlock{*address, *address};

  Scanner in(text.substr(slash + 1));
  const Bytes length = in.digits();
  const int bits = start.find(':') == Bytes::npos ? 32 : 128;
  if (readAddressNumber(start) || length.empty() || length.size() > 3 || !in.done() || valueOf(length) > bits) {
    return std::nullopt;
  }
  const auto free = static_cast<unsigned>(bits - valueOf(length));
  const Address mask{lowBits(std::max(free, 64U) - 64), lowBits(std::min(free, 64U))};
  return AddressBlock{{address->high & ~mask.high, address->low & ~mask.low},
                      {address->high | mask.high, address->low | mask.low}};
}

std::optional<Address> readHost(Bytes text) {
  if (const std::optional<Address> plain = readAddress(text)) return plain;
  if (const std::optional<AddressBlock> block = readBlock(text)) {
    const bool isOne = block->first.high == block->last.high && block->first.low == block->last.low;
    return isOne ? std::optional(block->first) : std::nullopt;
  }
  const bool inBrackets = startsWith(text, "[");
  const size_t end = text.find(inBrackets ? ']' : ':');
  if (end == Bytes::npos) return std::nullopt;
  Scanner in(text.substr(inBrackets ? end + 1 : end));
  if (in.take(':')) {
    const Bytes port = in.digits();
    if (port.empty() || port.size() > 5 || valueOf(port) > UINT16_MAX) return std::nullopt;
  }
  const Bytes host = inBrackets ? text.substr(1, end - 1) : text.substr(0, end);
  return in.done() && !readAddressNumber(host) ? readAddress(host) : std::nullopt;
}

// IPv4 leaves out the twelve bytes that all its addresses share. The first byte says which side of it the rest lie on.
void appendAddress(std::string& out, Address address) {
  constexpr uint64_t kBelow = 1, kWithin = 2, kAbove = 3;
  if (address.high == 0 && (address.low & ~kLow32) == kVersion4) {
    return appendOrdered(out, kWithin << 32 | (address.low & kLow32), 5);
  }
  out.push_back(static_cast<char>(address.high == 0 && address.low < kVersion4 ? kBelow : kAbove));
  appendOrdered(out, address.high, 8);
  appendOrdered(out, address.low, 8);
}

std::optional<Address> nextAddress(Address address) {
  if (++address.low == 0 && ++address.high == 0) return std::nullopt;
  return address;
}

}  // namespace lookaside
