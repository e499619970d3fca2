// Moves the entries of a leaf that is outside any list between PLAIN values and a column of cells.
#pragma once

#include "columns/columns.h"

namespace lookaside {

struct LeafType {
  CellType cell = CellType::kText;  // or `kInteger`, `kDouble`, or for booleans `kTrue`
  size_t width = 0;
  uint8_t maxDefinition = 0;
};

// A decoded page, as src/files/read/parquet/leaf-reader.ts holds it.
struct PageCursor {
  Array<uint8_t> definitions;
  Array<uint32_t> indexes;  // none, unless `values` are a dictionary
  Bytes values;
  Array<uint32_t> offsets;  // of values that have no fixed width
  size_t entry = 0;
  size_t stored = 0;
};

// Fills the cells from `first` up to `end` with the page's next entries. Text is copied to `heap`.
void loadCells(const LeafType& type, PageCursor& page, const Columns& out, size_t first, size_t end, Output& heap);

struct CellsStored {
  size_t entries = 0;
  size_t values = 0;
};

// Gives each of `rows` its level in `definitions`, and appends its value to `plain`. A negative row is one in which the
// struct around the leaf is null. It stops at a cell that is not of the leaf's type.
CellsStored storeCells(const LeafType& type, Column column, Array<int32_t> rows, Array<uint8_t> definitions,
                       Output& plain);

}  // namespace lookaside
