// The one reader of CSV, for detection, builds and enrichment. It notes what is odd and judges nothing;
// src/files/read/csv/scanner.ts words the warnings and the errors.
#pragma once

#include "columns/columns.h"

namespace lookaside {

// `Dialect` of src/files/read/csv/dialect.ts.
struct CsvDialect {
  char delimiter = ',';
  bool quotes = true;
  bool backslashes = false;  // escape inside quotes
  bool bare = false;         // quotes that a cell does not need are odd
  bool trim = true;          // spaces around an unquoted cell are dropped
};

// Offsets count from the start of the text. Mirrored in scanner.ts.
struct CsvRow {
  static constexpr uint32_t kTrimmed = 1;
  static constexpr uint32_t kStrayQuote = 2;
  static constexpr uint32_t kBackslashQuote = 4;
  static constexpr uint32_t kSwallowedRows = 8;
  static constexpr uint32_t kNeedlessQuotes = 16;
  // These two end the scan inside the row. `cells` and `nextLine` are then those of the fault, and `end` is after it.
  static constexpr uint32_t kUnclosedQuote = 32;
  static constexpr uint32_t kTooManyCells = 64;

  uint32_t start;
  uint32_t end;       // where its line end starts
  uint32_t after;     // where the next row starts
  uint32_t line;      // how many come before it
  uint32_t nextLine;  // and before the next row
  uint32_t cells;
  uint32_t used;  // the cells up to the last that is not empty
  uint32_t flags;
};

constexpr uint32_t kMaxCsvCells = 1 << 17;

// Where `scanCsv` puts what it finds.
struct CsvBatch {
  Array<CsvRow> rows;
  // Their source is the text. A cell that a row lacks is empty, and those beyond the last column are only counted.
  Columns columns;
  // For each cell, where its delimiter or line end lies.
  Array<uint32_t> stops;
};

// Reads rows from `start` on, which is on `line`, as many as `batch` has room for, and returns how many. Cells with
// escapes go to `heap`.
size_t scanCsv(size_t start, size_t line, const CsvDialect& dialect, const CsvBatch& batch, Output& heap);

// The offset after the last row of `text` that is surely complete, or 0. It visits nothing but the quotes.
size_t afterLastRow(Bytes text, const CsvDialect& dialect);

}  // namespace lookaside
