#pragma once

#include <algorithm>
#include <memory>

#include "io/bytes.h"

namespace lookaside {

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

  // `put` for bytes in memory that may be read up to `limit`. Most cells are short, and then take two fixed moves.
  void put(Bytes bytes, const char* limit) {
    constexpr size_t kShort = 32;
    if (bytes.size() > kShort || static_cast<size_t>(limit - bytes.data()) < kShort) return put(bytes);
    char* const at = reserve(kShort);
    std::memcpy(at, bytes.data(), kShort);
    end_ = at + bytes.size();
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
