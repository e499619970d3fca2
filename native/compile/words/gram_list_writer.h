#pragma once

#include <vector>

#include "compile/container_writer.h"
#include "store/words/gram_list.h"

namespace lookaside {

// Writes the list of store/words/gram_list.h. `next` gives the `count` seats, ascending.
template <class Next>
void writeGramList(ContainerWriter& out, const ListSizes& sizes, uint64_t count, Next&& next) {
  char head[kMaxVarintBytes];
  out.append({head, static_cast<size_t>(putVarint(head, count) - head)});
  const ListForm form = sizes.formFor(count);
  if (form == ListForm::kSparse) {
    for (uint64_t i = 0; i < count; i++) out.append(bytesOf(next()).substr(0, sizes.seatWidth));
    return;
  }

  std::string starts;
  std::string block;
  uint32_t written = 0;
  uint64_t seat = next();
  for (uint64_t first = 0; first < sizes.keys; first += kBlockSeats) {
    starts += bytesOf(written);
    block.assign(form == ListForm::kBitmap ? GramList::kBlockBytes : 0, '\0');
    for (; seat < first + kBlockSeats; seat = ++written < count ? next() : UINT64_MAX) {
      const auto within = static_cast<uint16_t>(seat - first);
      if (form == ListForm::kBitmap) {
        block[within / 8] = static_cast<char>(block[within / 8] | 1 << within % 8);
      } else {
        block += bytesOf(within);
      }
    }
    out.append(block);
  }
  if (form == ListForm::kDense) out.append(starts.append(bytesOf(written)));
}

}  // namespace lookaside
