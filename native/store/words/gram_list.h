// The seats of the keys that have one gram. A search reads them a *block* of seats at a time.
//
//   list   = varint count | sparse, dense or bitmap, as the count decides
//   sparse = the seats, ascending, as wide as the number of keys
//   dense  = u16 for each seat, less its block's first | u32 for each block, and the end: how many seats come before
//   bitmap = a bit for each seat, in whole blocks
#pragma once

#include <algorithm>

#include "io/bytes.h"
#include "search/bisect.h"

namespace lookaside {

// A 16-bit sum for each of these fits in the processor's first-level cache.
constexpr uint64_t kBlockSeats = 1 << 14;

enum class ListForm : uint8_t { kSparse, kDense, kBitmap };

// What the number of keys decides about every list.
struct ListSizes {
  explicit ListSizes(uint64_t keyCount)
      : keys(keyCount), blocks((keys + kBlockSeats - 1) / kBlockSeats), seatWidth(std::max(widthOf(keys), 2U)) {}

  ListForm formFor(uint64_t count) const {
    return count > blocks * kBlockSeats / 32 ? ListForm::kBitmap
           : count > 4 * (blocks + 1)        ? ListForm::kDense
                                             : ListForm::kSparse;
  }

  uint64_t keys;
  uint64_t blocks;
  unsigned seatWidth;
};

class GramList {
 public:
  static constexpr uint64_t kBlockBytes = kBlockSeats / 8;  // of a bitmap

  // `bytes` may go on after the list.
  GramList(Bytes bytes, const ListSizes& sizes) {
    ByteReader reader(bytes);
    count_ = reader.varint();
    if (count_ > sizes.keys) throwDamage("a gram is in more keys than there are");
    form_ = sizes.formFor(count_);
    width_ = form_ == ListForm::kSparse ? sizes.seatWidth : sizeof(uint16_t);
    seats_ = reader.take(isBitmap() ? sizes.blocks * kBlockBytes : count_ * width_).data();
    if (form_ == ListForm::kDense) starts_ = reader.take((sizes.blocks + 1) * sizeof(uint32_t)).data();
  }

  uint64_t count() const { return count_; }
  bool isBitmap() const { return form_ == ListForm::kBitmap; }

  // Only of a bitmap.
  bool has(uint64_t seat) const { return (load<uint8_t>(seats_ + seat / 8) >> seat % 8 & 1) != 0; }

  // Adds `mass` to the sum of each of the list's seats in a block. Blocks are cheapest in ascending order.
  template <class Sum>
  void addTo(Sum* sums, uint64_t block, Sum mass) {
    const auto add = [&](uint64_t seat) {
      Sum& sum = sums[seat % kBlockSeats];
      sum = static_cast<Sum>(sum + mass);
    };
    if (form_ == ListForm::kDense) {
      const char* next = seats_ + startOf(block) * sizeof(uint16_t);
      const char* end = seats_ + startOf(block + 1) * sizeof(uint16_t);
      for (; end - next >= 8; next += 8) {
        const auto four = load<uint64_t>(next);
        for (unsigned shift = 0; shift < 64; shift += 16) add(four >> shift);
      }
      for (; next < end; next += sizeof(uint16_t)) add(load<uint16_t>(next));
    } else if (form_ == ListForm::kSparse) {
      if (block != nextBlock_) seek(block * kBlockSeats);
      nextBlock_ = block + 1;
      for (; next_ < count_ && seatAt(next_) < nextBlock_ * kBlockSeats; next_++) add(seatAt(next_));
    } else {
      for (uint64_t first = 0; first < kBlockSeats; first += 64) {
        auto bits = load<uint64_t>(seats_ + block * kBlockBytes + first / 8);
        for (; bits != 0; bits &= bits - 1) add(first + __builtin_ctzll(bits));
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
