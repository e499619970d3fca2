// The seats of the keys that have one gram. A search reads them a *block* of seats at a time.
//
//   list   = varint count | sparse, dense or bitmap, as the count decides
//   sparse = the seats, ascending, as wide as the number of keys
//   dense  = 14 bits for each seat, less its block's first | u32 for each block, and the end: how many seats come
//   before bitmap = a bit for each seat, in whole blocks
#pragma once

#include <algorithm>

#include "io/bytes.h"
#include "search/bisect.h"

namespace lookaside {

// A 16-bit sum for each of these fits in the processor's first-level cache.
constexpr unsigned kBlockBits = 14;
constexpr uint64_t kBlockSeats = 1 << kBlockBits;

enum class ListForm : uint8_t { kSparse, kDense, kBitmap };

// What the number of keys decides about every list.
struct ListSizes {
  explicit ListSizes(uint64_t keyCount)
      : keys(keyCount), blocks((keys + kBlockSeats - 1) / kBlockSeats), seatWidth(widthOf(keys)) {}

  ListForm formFor(uint64_t count) const {
    // A bitmap is then at most twice the size of a dense list, and can be asked about one key.
    if (count > blocks * kBlockSeats / 32) return ListForm::kBitmap;
    return count > 4 * (blocks + 1) ? ListForm::kDense : ListForm::kSparse;
  }

  uint64_t keys;
  uint64_t blocks;
  unsigned seatWidth;
};

class GramList {
 public:
  static constexpr uint64_t kBlockBytes = kBlockSeats / 8;  // of a bitmap

  // Eight bytes after `bytes` must be readable.
  GramList(Bytes bytes, const ListSizes& sizes) : width_(sizes.seatWidth) {
    ByteReader reader(bytes);
    count_ = reader.varint();
    if (count_ > sizes.keys) throwDamage("a gram is in more keys than there are");
    form_ = sizes.formFor(count_);
    if (form_ == ListForm::kDense) {
      seats_ = reader.take((count_ * kBlockBits + 7) / 8).data();
      starts_ = reader.take((sizes.blocks + 1) * sizeof(uint32_t)).data();
    } else {
      seats_ = reader.take(isBitmap() ? sizes.blocks * kBlockBytes : count_ * width_).data();
    }
  }

  uint64_t count() const { return count_; }
  bool isBitmap() const { return form_ == ListForm::kBitmap; }

  // Only of a bitmap.
  bool has(uint64_t seat) const { return (load<uint8_t>(seats_ + seat / 8) >> seat % 8 & 1) != 0; }

  // Passes each of the list's seats in a block to `visit`, less the block's first. Ascending blocks are cheapest.
  template <class Visit>
  void forEachIn(uint64_t block, Visit&& visit) {
    const auto give = [&](uint64_t seat) { visit(seat % kBlockSeats); };
    if (form_ == ListForm::kDense) {
      // Four seats take seven bytes, so each load gives four, and starts at the same bit of a byte.
      const uint64_t first = startOf(block);
      const char* next = seats_ + first * kBlockBits / 8;
      const unsigned shift = first * kBlockBits % 8;
      uint64_t left = std::max(startOf(block + 1), first) - first;
      for (; left >= 4; left -= 4, next += 7) {
        const uint64_t four = load<uint64_t>(next) >> shift;
        for (unsigned i = 0; i < 4; i++) give(four >> i * kBlockBits);
      }
      for (uint64_t rest = load<uint64_t>(next) >> shift; left > 0; left--, rest >>= kBlockBits) give(rest);
    } else if (form_ == ListForm::kSparse) {
      if (block != nextBlock_) seek(block * kBlockSeats);
      nextBlock_ = block + 1;
      for (; next_ < count_ && seatAt(next_) < nextBlock_ * kBlockSeats; next_++) give(seatAt(next_));
    } else {
      for (uint64_t first = 0; first < kBlockSeats; first += 64) {
        auto bits = load<uint64_t>(seats_ + block * kBlockBytes + first / 8);
        for (; bits != 0; bits &= bits - 1) give(first + lowestBit(bits));
      }
    }
  }

 private:
  uint64_t startOf(uint64_t block) const {
    return std::min<uint64_t>(load<uint32_t>(starts_ + block * sizeof(uint32_t)), count_);
  }
  uint64_t seatAt(uint64_t index) const { return loadNarrow(seats_ + index * width_, width_); }
  void seek(uint64_t seat) {
    next_ = firstWhere(0, count_, [&](uint64_t index) { return seatAt(index) >= seat; });
  }

  const char* seats_;
  const char* starts_ = nullptr;
  uint64_t count_;
  // Where a sparse list stands: at the first of its seats from this block on.
  uint64_t next_ = 0;
  uint64_t nextBlock_ = 0;
  unsigned width_;
  ListForm form_;
};

}  // namespace lookaside
