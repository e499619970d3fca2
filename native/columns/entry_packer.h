// Packs rows of columns as the entries of a build, in the form that src/build/entry-batch.ts describes.
#pragma once

#include <vector>

#include "columns/columns.h"

namespace lookaside {

struct EntryLayout {
  // Text: one for each part of the key, and among ranges one more for the end.
  std::vector<Column> key;
  // With a `shape`, the fields of an object. Without one, a single field is the value, and none stands for `true`. A
  // raw cell is MessagePack already.
  std::vector<Column> value;
  Bytes shape;
  // Whether the key's last field is escaped like those before it.
  bool ranges = false;
};

// The rows to pack, each with its weight and the number by which errors call it.
struct EntryRows {
  Array<uint32_t> rows;
  Array<double> weights;
  Array<double> numbers;
};

// Packs the rows from `first` on, and returns how many. It stops at one that MessagePack or a key cannot hold.
size_t packEntries(const EntryLayout& layout, const EntryRows& rows, size_t first, Output& out);

}  // namespace lookaside
