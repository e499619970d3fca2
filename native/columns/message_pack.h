// The one native reader of stored MessagePack, as docs/format.md has it. Damage makes it throw.
#pragma once

#include "io/bytes.h"

namespace lookaside {

// A scalar, or the head of an array or an object, whose items follow.
struct PackedItem {
  enum class Kind : uint8_t {
    kNull,
    kFalse,
    kTrue,
    kInteger,     // `number`, of 32 bits with a sign or without
    kBigInteger,  // `number`
    kDouble,      // `number` has its bits
    kText,        // `bytes`, which are not known to be UTF-8
    kArray,       // `number` items
    kObject,      // of the shape `number`
    kTimestamp,   // `number` seconds, and `nanoseconds`
    kOther,       // bytes, or `undefined`
  };

  Kind kind;
  int64_t number = 0;
  Bytes bytes = {};
  uint32_t nanoseconds = 0;

  double asDouble() const { return load<double>(bytesOf(number).data()); }
};

template <class T>
T readBigEndian(ByteReader& reader) {
  uint64_t bits = 0;
  for (const char byte : reader.take(sizeof(T))) bits = bits << 8 | static_cast<uint8_t>(byte);
  return load<T>(bytesOf(bits).data());
}

// The item of any `type` that `readPacked` does not take itself.
PackedItem readRarePacked(uint8_t type, ByteReader& reader);

inline PackedItem readPacked(ByteReader& reader) {
  using Kind = PackedItem::Kind;
  const auto type = reader.fixed<uint8_t>();
  if (type >= 0xA0 && type < 0xC0) return {Kind::kText, 0, reader.take(type & 0x1F)};
  if (type < 0x40 || type >= 0xE0) return {Kind::kInteger, static_cast<int8_t>(type)};
  if (type < 0x60) return {Kind::kObject, type - 0x40};
  return readRarePacked(type, reader);
}

}  // namespace lookaside
