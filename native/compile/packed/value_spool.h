#pragma once

#include <algorithm>

#include "io/scratch_file.h"
#include "search/entry.h"

namespace lookaside {

// Keeps a shard's values on the disk, and gives them back in pieces, so that none has to fit in memory.
class ValueSpool {
 public:
  struct Item {
    uint64_t offset;
    uint32_t length;
    Tag tag;
  };

  explicit ValueSpool(std::string directory) : file_(std::move(directory)) {}

  uint64_t size() const { return file_.size(); }
  void append(Bytes bytes) { file_.append(bytes); }
  // Announces that values will be read in the order in which they came.
  void readInOrder() { leastRead_ = 4 * kPieceBytes; }

  // A piece lasts until the next is read.
  template <class Visit>
  void forEachPiece(const Item& item, Visit&& visit) {
    for (size_t at = 0; at < item.length; at += kPieceBytes) visit(pieceOf(item, at));
  }

  // For two items of one length.
  bool sameBytes(const Item& a, const Item& b) {
    for (size_t at = 0; at < a.length; at += kPieceBytes) {
      other_ = pieceOf(a, at);
      if (pieceOf(b, at) != other_) return false;
    }
    return true;
  }

 private:
  static constexpr size_t kPieceBytes = 64 << 10;

  Bytes pieceOf(const Item& item, size_t at) {
    const uint64_t offset = item.offset + at;
    const size_t length = std::min(item.length - at, kPieceBytes);
    if (offset < windowAt_ || offset + length > windowAt_ + window_.size()) {
      window_.resize(std::clamp(leastRead_, length, static_cast<size_t>(size() - offset)));
      file_.read(offset, window_.data(), window_.size());
      windowAt_ = offset;
    }
    return Bytes(window_).substr(offset - windowAt_, length);
  }

  ScratchFile file_;
  std::string window_;
  uint64_t windowAt_ = 0;
  size_t leastRead_ = 0;
  std::string other_;
};

}  // namespace lookaside
