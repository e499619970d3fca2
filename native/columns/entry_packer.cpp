#include "columns/entry_packer.h"

#include <cmath>

#include "search/entry.h"
#include "text/key_parts.h"

namespace lookaside {
namespace {

struct EntryHead {
  uint32_t keyLengthAndTag;
  uint32_t valueLength;
  double weight;
  double row;
};

constexpr size_t kLongestKey = 65535;

// A type, and then the low `width` bytes of `bits`, highest first.
void packHead(unsigned type, unsigned width, uint64_t bits, Output& out) {
  char* at = out.reserve(1 + width);
  *at++ = static_cast<char>(type);
  while (width-- > 0) *at++ = static_cast<char>(bits >> 8 * width);
  out.commit(at);
}

// In one, two or four bytes, after `firstType` or one of the two that follow it.
void packNarrowest(unsigned firstType, uint64_t bits, uint64_t magnitude, Output& out) {
  const unsigned step = magnitude < 0x100 ? 0 : magnitude < 0x10000 ? 1 : 2;
  packHead(firstType + step, 1U << step, bits, out);
}

// As src/values/message-pack/writer.ts spells a JavaScript number. It has no spelling for -0.
bool packNumber(double number, Output& out) {
  if (number == 0 && std::signbit(number)) return false;
  const bool narrow = number >= INT32_MIN && number <= UINT32_MAX && number == std::floor(number);
  const int64_t integer = narrow ? static_cast<int64_t>(number) : 0;
  if (!narrow) {
    packHead(0xCB, 8, load<uint64_t>(bytesOf(number).data()), out);
  } else if (integer >= 0x40) {
    packNarrowest(0xCC, integer, integer, out);
  } else if (integer < -32) {
    packNarrowest(0xD0, integer, 2 * ~integer, out);
  } else {
    out.put(static_cast<char>(integer));
  }
  return true;
}

bool packText(CellText text, Output& out) {
  const size_t length = text.bytes.size();
  if (length < 32) {
    out.put(static_cast<char>(0xA0 | length));
  } else {
    packNarrowest(0xD9, length, length, out);
  }
  out.put(text);
  // Released readers would drop a leading byte-order mark.
  return !startsWith(text.bytes, "\xEF\xBB\xBF");
}

bool packCell(Column column, size_t row, Output& out) {
  constexpr int64_t kLastSafeInteger = (int64_t{1} << 53) - 1;
  const uint64_t bits = column.bits(row);
  const auto integer = static_cast<int64_t>(bits);
  switch (const CellType type = column.type(row)) {
    case CellType::kText:
      return packText(column.text(row), out);
    case CellType::kRaw:
      out.put(column.text(row).bytes);
      return true;
    case CellType::kNull:
    case CellType::kFalse:
    case CellType::kTrue:
      out.put(type == CellType::kNull ? '\xC0' : type == CellType::kFalse ? '\xC2' : '\xC3');
      return true;
    case CellType::kInteger:
      if (integer >= -kLastSafeInteger && integer <= kLastSafeInteger)
        return packNumber(static_cast<double>(integer), out);
      packHead(0xD3, 8, bits, out);
      return true;
    case CellType::kDouble:
      return packNumber(load<double>(bytesOf(bits).data()), out);
    default:
      return false;
  }
}

// Takes what `appendLeadingPart` appends.
struct KeyOutput {
  Output& out;
  void push_back(char byte) { out.put(byte); }
};

bool packKey(const EntryLayout& layout, size_t row, Output& out) {
  KeyOutput key{out};
  for (const Column& field : layout.key) {
    if (field.type(row) != CellType::kText) return false;
    const CellText part = field.text(row);
    if (&field == &layout.key.back() && !layout.ranges) {
      out.put(part);
    } else {
      appendLeadingPart(key, part.bytes);
    }
  }
  // The end of a range is escaped, but needs nothing after it.
  if (layout.ranges && !layout.key.empty()) out.truncate(out.size() - 1);
  return true;
}

// `kMissing` if it cannot be packed.
Tag packValue(const EntryLayout& layout, size_t row, Output& out) {
  if (layout.value.empty()) return Tag::kTrue;
  if (layout.shape.empty()) {
    const CellType type = layout.value[0].type(row);
    if (type == CellType::kTrue) return Tag::kTrue;
    if (type == CellType::kText) {
      const CellText text = layout.value[0].text(row);
      out.put(text);
      return Tag::kText;
    }
  }
  for (const char byte : layout.shape) out.put(byte);
  for (const Column& field : layout.value) {
    if (!packCell(field, row, out)) return Tag::kMissing;
  }
  return Tag::kMessagePack;
}

bool packEntry(const EntryLayout& layout, size_t row, double weight, double number, Output& out) {
  const size_t start = out.size();
  out.commit(out.reserve(sizeof(EntryHead)) + sizeof(EntryHead));
  const bool hasKey = packKey(layout, row, out);
  const size_t keyLength = out.size() - start - sizeof(EntryHead);
  const Tag tag = packValue(layout, row, out);
  const size_t valueLength = out.size() - start - sizeof(EntryHead) - keyLength;
  if (!hasKey || keyLength > kLongestKey || tag == Tag::kMissing || valueLength > kMaxValueBytes) {
    out.truncate(start);
    return false;
  }
  const auto keyLengthAndTag = static_cast<uint32_t>(keyLength | static_cast<size_t>(tag) << 24);
  out.overwrite(start, bytesOf(EntryHead{keyLengthAndTag, static_cast<uint32_t>(valueLength), weight, number}));
  return true;
}

}  // namespace

size_t packEntries(const EntryLayout& layout, const EntryRows& rows, size_t first, Output& out) {
  size_t next = first;
  while (next < rows.rows.size() && packEntry(layout, rows.rows[next], rows.weights[next], rows.numbers[next], out)) {
    next++;
  }
  return next - first;
}

}  // namespace lookaside
