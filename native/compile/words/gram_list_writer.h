#pragma once

#include "compile/container_writer.h"
#include "store/words/gram_list.h"

namespace lookaside {

// Each of these writes a form of the list in store/words/gram_list.h. `next` gives the `count` seats, ascending.

template <class Next>
void writeDenseList(ContainerWriter& out, const ListSizes& sizes, uint64_t count, Next&& next) {
  std::string starts;
  const auto startBlocks = [&](uint64_t lastBlock, uint64_t seatsBefore) {
    while (starts.size() / sizeof(uint32_t) <= lastBlock) starts += bytesOf(static_cast<uint32_t>(seatsBefore));
  };
  for (uint64_t written = 0; written < count;) {
    uint64_t four = 0;
    unsigned bits = 0;
    for (; bits < 4 * kBlockBits && written < count; bits += kBlockBits) {
      const uint64_t seat = next();
      startBlocks(seat / kBlockSeats, written++);
      four |= seat % kBlockSeats << bits;
    }
    out.append(bytesOf(four).substr(0, (bits + 7) / 8));
  }
  startBlocks(sizes.blocks, count);
  out.append(starts);
}

template <class Next>
void writeBitmap(ContainerWriter& out, const ListSizes& sizes, uint64_t count, Next&& next) {
  uint64_t seat = next();
  for (uint64_t first = 0; first < sizes.blocks * kBlockSeats; first += 64) {
    uint64_t bits = 0;
    for (; seat<first + 64; seat = --count> 0 ? next() : UINT64_MAX) bits |= uint64_t{1} << seat % 64;
    out.append(bytesOf(bits));
  }
}

template <class Next>
void writeGramList(ContainerWriter& out, const ListSizes& sizes, uint64_t count, Next&& next) {
  char head[kMaxVarintBytes];
  out.append({head, static_cast<size_t>(putVarint(head, count) - head)});
  switch (sizes.formFor(count)) {
    case ListForm::kSparse:
      for (uint64_t i = 0; i < count; i++) out.append(bytesOf(next()).substr(0, sizes.seatWidth));
      return;
    case ListForm::kDense:
      return writeDenseList(out, sizes, count, next);
    case ListForm::kBitmap:
      return writeBitmap(out, sizes, count, next);
  }
}

}  // namespace lookaside
