// Prints columns as rows of CSV or of JSON Lines. src/values/row-writer.ts lays the rows out.
#pragma once

#include <vector>

#include "columns/columns.h"

namespace lookaside {

struct RowSyntax {
  bool json = false;
  // The rest is for CSV.
  char delimiter = ',';
  bool backslashes = false;
  bool escapeFormulas = false;  // in the cells that are not the input's own
};

// One cell of each row, and the bytes that go before it.
struct RowField {
  CellText label;
  Column column;
  bool own;  // It is the input's, and so has a cell for each record, not for each row of the output.
};

struct RowLayout {
  RowSyntax syntax;
  std::vector<RowField> fields;
  CellText end;
};

struct RowsWritten {
  size_t rows = 0;
  size_t escaped = 0;  // the cells that gained an apostrophe
};

// Writes a row for each of `records` from `first` on, but stops once `out` holds `room` bytes.
RowsWritten writeRecords(const RowLayout& layout, Array<uint32_t> records, size_t first, size_t room, Output& out);

}  // namespace lookaside
