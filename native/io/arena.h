#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "io/bytes.h"

namespace lookaside {

// Holds the bytes that one query makes, such as spelled-out keys. They stay in place until `clear`.
class Arena {
 public:
  char* allocate(size_t length) {
    if (length > free_ || blocks_.empty()) grow(length);
    char* start = next_;
    next_ += length;
    free_ -= length;
    return start;
  }

  Bytes copy(Bytes bytes) {
    char* start = allocate(bytes.size());
    bytes.copy(start, bytes.size());
    return {start, bytes.size()};
  }

  // Keeps one block, so that most queries allocate nothing.
  void clear() {
    if (blocks_.empty()) return;
    blocks_.resize(1);
    next_ = blocks_[0].get();
    free_ = kBlockBytes;
  }

 private:
  static constexpr size_t kBlockBytes = 64 << 10;

  void grow(size_t length) {
    if (blocks_.empty() && length > kBlockBytes) grow(0);
    const size_t size = std::max(length, kBlockBytes);
    blocks_.push_back(std::unique_ptr<char[]>(new char[size]));  // NOLINT(modernize-make-unique): it would zero them
    next_ = blocks_.back().get();
    free_ = size;
  }

  std::vector<std::unique_ptr<char[]>> blocks_;
  char* next_ = nullptr;
  size_t free_ = 0;
};

}  // namespace lookaside
