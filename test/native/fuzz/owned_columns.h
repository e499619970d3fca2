#pragma once

#include <cstdlib>
#include <string>
#include <vector>

#include "columns/columns.h"

namespace lookaside {

inline void require(bool holds) {
  if (!holds) std::abort();
}

template <class T>
Array<T> arrayOver(std::vector<T>& items) {
  return {items.data(), items.size()};
}

// What JavaScript's `Columns` owns. Each piece is allocated exactly, so that ASan sees a read beyond it.
class OwnedColumns {
 public:
  OwnedColumns(size_t width, size_t capacity, Bytes source)
      : types_(width * capacity), cells_(width * capacity), source_(source.begin(), source.end()) {
    columns = {capacity, arrayOver(types_), arrayOver(cells_), {source_.data(), source_.size()}, {}};
  }

  // Takes what a kernel has added as the whole heap.
  void keep(const Output& added) {
    heap_ = std::vector<char>(added.bytes().begin(), added.bytes().end());
    columns.heap = {heap_.data(), heap_.size()};
  }

  Column operator[](size_t column) const { return {&columns, column * columns.capacity}; }

  Columns columns;

 private:
  std::vector<CellType> types_;
  std::vector<uint64_t> cells_;
  std::vector<char> source_;
  std::vector<char> heap_;
};

}  // namespace lookaside
