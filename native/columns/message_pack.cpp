#include "columns/message_pack.h"

namespace lookaside {
namespace {

// A number of 1, 2 or 4 bytes, by the place of its type among the three.
uint32_t readUnsigned(int step, ByteReader& reader) {
  if (step == 0) return readBigEndian<uint8_t>(reader);
  return step == 1 ? readBigEndian<uint16_t>(reader) : readBigEndian<uint32_t>(reader);
}

// A timestamp has the type -1, and `undefined` the type 0.
PackedItem readExtension(size_t length, ByteReader& reader) {
  const auto type = reader.fixed<uint8_t>();
  ByteReader data(reader.take(length));
  if (type == 0 && length == 1) return {PackedItem::Kind::kOther};
  if (type != 0xFF || (length != 4 && length != 8 && length != 12)) throwDamage("a value has an unknown extension");
  const uint32_t first = readBigEndian<uint32_t>(data);
  if (length == 4) return {PackedItem::Kind::kTimestamp, first};
  if (length == 12) return {PackedItem::Kind::kTimestamp, readBigEndian<int64_t>(data), {}, first};
  // Thirty bits of nanoseconds, then 34 of seconds.
  return {PackedItem::Kind::kTimestamp, int64_t{first & 3} << 32 | readBigEndian<uint32_t>(data), {}, first >> 2};
}

}  // namespace

PackedItem readRarePacked(uint8_t type, ByteReader& reader) {
  using Kind = PackedItem::Kind;
  if (type < 0x80) return {Kind::kObject, type - 0x40 + 32 * reader.fixed<uint8_t>()};
  if (type >= 0x90 && type < 0xA0) return {Kind::kArray, type - 0x90};
  switch (type) {
    case 0xC0:
      return {Kind::kNull};
    case 0xC2:
      return {Kind::kFalse};
    case 0xC3:
      return {Kind::kTrue};
    case 0xC4:
    case 0xC5:
    case 0xC6:
      return {Kind::kOther, 0, reader.take(readUnsigned(type - 0xC4, reader))};
    case 0xC7:
      return readExtension(reader.fixed<uint8_t>(), reader);
    case 0xCB:
      return {Kind::kDouble, readBigEndian<int64_t>(reader)};
    case 0xCC:
    case 0xCD:
    case 0xCE:
      return {Kind::kInteger, readUnsigned(type - 0xCC, reader)};
    case 0xD0:
      return {Kind::kInteger, readBigEndian<int8_t>(reader)};
    case 0xD1:
      return {Kind::kInteger, readBigEndian<int16_t>(reader)};
    case 0xD2:
      return {Kind::kInteger, readBigEndian<int32_t>(reader)};
    case 0xD3:
      return {Kind::kBigInteger, readBigEndian<int64_t>(reader)};
    case 0xD4:
    case 0xD6:
    case 0xD7:
      return readExtension(size_t{1} << (type - 0xD4), reader);
    case 0xD9:
    case 0xDA:
    case 0xDB:
      return {Kind::kText, 0, reader.take(readUnsigned(type - 0xD9, reader))};
    case 0xDC:
    case 0xDD:
      return {Kind::kArray, readUnsigned(type - 0xDB, reader)};
    default:
      throwDamage("a value has a type that no build writes");
  }
}

}  // namespace lookaside
