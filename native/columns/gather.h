// Turns the stored values of some rows into typed columns. src/lookup/gather.ts says which rows and which fields, and
// fills in the cells that are left pending: damaged values, and those that only JavaScript decodes.
#pragma once

#include "columns/columns.h"

namespace lookaside {

// The shapes of a dictionary's objects, with each name as a number:
//
//   table = for each shard, where its list starts | lists and shapes
//   list  = how many shapes | where each starts
//   shape = how many fields | the number of each one's name
struct ShapeTable {
  Array<uint32_t> table;
  // For each name a comma, its JSON and a colon, back to back, with where each starts and the last ends.
  Bytes labels;
  Array<uint32_t> labelStarts;
};

struct GatherPlan {
  ShapeTable shapes;
  // The names below this number are the chosen fields, in order.
  size_t fields = 0;
  // Whether other fields are left out. If not, a value that has one cannot be spread.
  bool picks = false;
  // Whether the first column is for whole values, and whether a column for each chosen field follows.
  bool whole = false;
  bool spreads = false;
  // The cell for an array, an object or a date: JSON as `kRaw`, the text of CSV as `kText`, or else `kPending`.
  CellType printed = CellType::kPending;
};

// In place of a row: all the cells are null, as for a miss, or all are pending.
constexpr int32_t kNullRow = -1;
constexpr int32_t kPendingRow = -2;

// Fills a row of `out`, whose source is a buffer of columns/rows.h, for each of the `selected` rows in that. It stops
// once `heap` holds `room` bytes, and returns how many it has filled.
size_t gather(const GatherPlan& plan, Array<int32_t> selected, const Columns& out, size_t room, Output& heap);

}  // namespace lookaside
