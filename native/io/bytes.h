// Views of bytes, and the checked ways to read them. Mapped bytes can change at any moment, so a reader loads a
// number once, checks that copy, and uses that copy.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "io/error.h"
#include "io/intrinsics.h"

static_assert(sizeof(size_t) == 8, "mapping files larger than memory takes a 64-bit address space");

namespace lookaside {

// Compares as unsigned bytes, which is key order.
using Bytes = std::string_view;

template <class T>
T load(const char* at) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

template <class T>
Bytes bytesOf(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

// Reads a number of `width` bytes, 0 to 7. Eight bytes at `at` must be readable.
inline uint64_t loadNarrow(const char* at, unsigned width) {
  return load<uint64_t>(at) & ((uint64_t{1} << (8 * width)) - 1);
}

// The bytes that `value` needs; none for 0.
inline unsigned widthOf(uint64_t value) { return value == 0 ? 0 : highestBit(value) / 8 + 1; }

// The first eight bytes, padded with zeros, as a number that orders as they do.
inline uint64_t leadingWord(Bytes bytes) {
  if (bytes.size() >= 8) return swapBytes64(load<uint64_t>(bytes.data()));
  uint64_t word = 0;
  for (size_t i = 0; i < bytes.size(); i++) word |= uint64_t{static_cast<uint8_t>(bytes[i])} << (56 - 8 * i);
  return word;
}

inline bool startsWith(Bytes bytes, Bytes prefix) { return bytes.substr(0, prefix.size()) == prefix; }

inline Bytes slice(Bytes bytes, uint64_t offset, uint64_t length) {
  if (offset > bytes.size() || length > bytes.size() - offset) throwDamage("an offset points outside its section");
  return {bytes.data() + offset, length};
}

inline Bytes sliceFrom(Bytes bytes, uint64_t offset) { return slice(bytes, offset, bytes.size() - offset); }

// Reads from the front of some bytes, and never past their end.
class ByteReader {
 public:
  explicit ByteReader(Bytes bytes) : rest_(bytes) {}

  bool done() const { return rest_.empty(); }
  Bytes rest() const { return rest_; }

  Bytes take(uint64_t length) {
    if (length > rest_.size()) throwDamage("a record runs past the end of its section");
    const Bytes taken(rest_.data(), length);
    rest_.remove_prefix(length);
    return taken;
  }

  template <class T>
  T fixed() {
    return load<T>(take(sizeof(T)).data());
  }

  // Seven bits a byte, the lowest first; the top bit says that more follow.
  uint64_t varint() {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const auto byte = fixed<uint8_t>();
      value |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
    throwDamage("a number is longer than 64 bits");
  }

  // A varint, then that many bytes.
  Bytes sized() { return take(varint()); }

 private:
  Bytes rest_;
};

constexpr size_t kMaxVarintBytes = 10;

// Returns the end of what it wrote.
inline char* putVarint(char* out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *out++ = static_cast<char>(value | 0x80);
  *out++ = static_cast<char>(value);
  return out;
}

inline void appendVarint(std::string& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
  out.push_back(static_cast<char>(value));
}

// Numbers of one width, back to back. Eight bytes after the last one must be readable.
class NarrowArray {
 public:
  NarrowArray() = default;
  NarrowArray(Bytes bytes, uint64_t width) : bytes_(bytes), width_(static_cast<unsigned>(width)) {
    if (width < 1 || width > 7) throwDamage("a table's numbers have an impossible width");
    size_ = bytes.size() / width;
  }

  uint64_t size() const { return size_; }
  uint64_t at(uint64_t index) const {
    if (index >= size_) throwDamage("an index points outside its table");
    return loadNarrow(bytes_.data() + index * width_, width_);
  }
  Bytes bytesAt(uint64_t index, uint64_t count) const { return slice(bytes_, index * width_, count * width_); }

 private:
  Bytes bytes_;
  unsigned width_ = 0;
  uint64_t size_ = 0;
};

}  // namespace lookaside
