// A batch of rows as columns of typed cells. src/values/columns.ts owns the memory, and describes the layout.
#pragma once

#include "columns/output.h"

namespace lookaside {

// Mirrored in src/values/columns.ts.
enum class CellType : uint8_t { kNull, kText, kRaw, kFalse, kTrue, kInteger, kDouble, kPending };

// An array that JavaScript owns. Every index is checked, so no argument can lead a kernel outside it.
template <class T>
class Array {
 public:
  Array() = default;
  Array(T* items, size_t size) : items_(items), size_(size) {}

  size_t size() const { return size_; }
  T& operator[](size_t index) const {
    if (index >= size_) throwDamage("an index points outside its array");
    return items_[index];
  }

 private:
  T* items_ = nullptr;
  size_t size_ = 0;
};

struct Columns {
  size_t capacity = 0;
  Array<CellType> types;
  Array<uint64_t> cells;  // a number's bits; or a span's start in the low half, and its end in the high
  Bytes source;
  Bytes heap;  // as it was before the kernel ran

  size_t width() const { return capacity == 0 ? 0 : types.size() / capacity; }

  CellText text(size_t cell) const {
    const uint64_t span = cells[cell];
    const uint64_t start = span & UINT32_MAX;
    const uint64_t end = span >> 32;
    if (end <= source.size()) return {slice(source, start, end - start), source.data() + source.size()};
    return {slice(heap, start - source.size(), end - start), heap.data() + heap.size()};
  }

  void set(size_t cell, CellType type, uint64_t bits = 0) const {
    cells[cell] = bits;
    types[cell] = type;
  }

  void setSpan(size_t cell, CellType type, uint64_t start, uint64_t end) const { set(cell, type, end << 32 | start); }

  // Makes a cell of the bytes of `added` from `start` on. The kernel's caller appends `added` to the heap.
  void setAdded(size_t cell, CellType type, const Output& added, size_t start) const {
    const size_t before = source.size() + heap.size();
    if (before + added.size() > UINT32_MAX) throw Error(Code::kLimit, "A batch of cells exceeds 4 GiB.");
    setSpan(cell, type, before + start, before + added.size());
  }
};

// One of some `Columns`.
struct Column {
  const Columns* group;
  size_t firstCell;

  CellType type(size_t row) const { return group->types[firstCell + row]; }
  uint64_t bits(size_t row) const { return group->cells[firstCell + row]; }
  CellText text(size_t row) const { return group->text(firstCell + row); }
};

}  // namespace lookaside
