#pragma once

#include <algorithm>
#include <memory>

#include "io/bytes.h"

namespace lookaside {

constexpr size_t kShortText = 32;

// The text of a cell, and the end of the memory that it lies in.
struct CellText {
  Bytes bytes;
  const char* limit;

  // Most cells are. They are then examined and copied as one block, and no branch depends on their length.
  bool isShort() const { return bytes.size() <= kShortText && static_cast<size_t>(limit - bytes.data()) >= kShortText; }

  // For a short text: whether `marks`, as `findMarked` takes it, flags any of its bytes.
  template <class Marks>
  bool holds(Marks marks) const {
    const uint32_t found = marks(bytes.data()) | marks(bytes.data() + 16) << 16;
    return (found & ((uint64_t{1} << bytes.size()) - 1)) != 0;
  }
};

// Copies a short text to where there is room for `kShortText` bytes, and returns its end.
inline char* putShort(char* at, CellText text) {
  std::memcpy(at, text.bytes.data(), kShortText);
  return at + text.bytes.size();
}

// Bytes that are written front to back. Unlike `std::string` it appends inline, and lends its spare room.
class Output {
 public:
  size_t size() const { return static_cast<size_t>(end_ - bytes_.get()); }
  Bytes bytes() const { return {bytes_.get(), size()}; }

  // Where up to `count` more bytes may be written. `commit` then says where they end.
  char* reserve(size_t count) {
    if (LOOKASIDE_UNLIKELY(count >= static_cast<size_t>(limit_ - end_))) grow(count);
    return end_;
  }
  void commit(char* end) { end_ = end; }

  void put(char byte) {
    char* const at = reserve(1);
    *at = byte;
    end_ = at + 1;
  }

  void put(Bytes bytes) {
    char* const at = reserve(bytes.size());
    end_ = at + bytes.copy(at, bytes.size());
  }

  void put(CellText text) {
    if (text.isShort()) return commit(putShort(reserve(kShortText), text));
    put(text.bytes);
  }

  // Replaces bytes that have been written.
  void overwrite(size_t start, Bytes bytes) { bytes.copy(bytes_.get() + start, bytes.size()); }
  void truncate(size_t size) { end_ = bytes_.get() + size; }

  // Starts again, and gives up the room that an unusually large content took.
  void clear() {
    constexpr size_t kKeptBytes = 4 << 20;
    if (static_cast<size_t>(limit_ - bytes_.get()) > kKeptBytes) *this = {};
    truncate(0);
  }

 private:
  LOOKASIDE_COLD void grow(size_t count) {
    const size_t capacity = std::max<size_t>(size() + std::max(size(), count + 1), 1 << 16);
    std::unique_ptr<char[]> grown(new char[capacity]);
    end_ = grown.get() + bytes().copy(grown.get(), size());
    limit_ = grown.get() + capacity;
    bytes_ = std::move(grown);
  }

  std::unique_ptr<char[]> bytes_;
  char* end_ = nullptr;
  char* limit_ = nullptr;
};

}  // namespace lookaside
