// The scanner, the cutter and the writer of CSV must agree with each other, and the packer must take what is scanned.
// The first byte chooses the dialect.
#include <numeric>
#include <set>

#include "columns/csv_scanner.h"
#include "columns/entry_packer.h"
#include "columns/row_writer.h"
#include "owned_columns.h"

namespace lookaside {
namespace {

constexpr size_t kWidth = 3;

struct Table {
  std::vector<std::string> cells;
  std::set<size_t> rowEnds{0};
  bool whole = true;
  std::string written;
};

// Appends the rows of a batch as CSV, and checks that they can be packed.
void passOn(const OwnedColumns& owned, size_t count, const CsvDialect& dialect, Table& table) {
  std::vector<uint32_t> records(count);
  std::iota(records.begin(), records.end(), 0);
  const auto label = [](Bytes text) { return CellText{text, text.data() + text.size()}; };
  RowLayout layout{{false, dialect.delimiter, dialect.backslashes, true}, {}, label("\n")};
  for (size_t column = 0; column < kWidth; column++) {
    layout.fields.push_back({label({&dialect.delimiter, column == 0 ? 0U : 1U}), owned[column], true});
  }
  Output out;
  require(writeRecords(layout, arrayOver(records), 0, SIZE_MAX, out).rows == count);
  table.written += out.bytes();

  for (RowField& field : layout.fields) field.own = false;
  for (const bool json : {false, true}) {
    layout.syntax.json = json;
    writeRecords(layout, arrayOver(records), 0, SIZE_MAX, out);
  }
  std::vector<double> numbers(count);
  const EntryLayout entries{{owned[0], owned[1]}, {owned[2]}, dialect.bare ? "@" : "", dialect.trim};
  packEntries(entries, {arrayOver(records), arrayOver(numbers), arrayOver(numbers)}, 0, out);
}

Table read(Bytes text, const CsvDialect& dialect, size_t capacity) {
  Table table;
  OwnedColumns owned(kWidth, capacity, text);
  std::vector<CsvRow> rows(capacity);
  std::vector<uint32_t> stops(kWidth * capacity);
  for (size_t start = 0; start < text.size() && table.whole;) {
    Output heap;
    owned.keep(heap);
    size_t count = scanCsv(start, 0, dialect, {arrayOver(rows), owned.columns, arrayOver(stops)}, heap);
    owned.keep(heap);
    table.whole = rows.at(count - 1).flags < CsvRow::kUnclosedQuote;
    if (!table.whole) count--;
    for (size_t row = 0; row < count; start = rows[row++].after) {
      require(start <= rows[row].end && rows[row].end <= rows[row].after && rows[row].after <= text.size());
      require(start < rows[row].after && rows[row].used <= rows[row].cells);
      table.rowEnds.insert(rows[row].after);
      for (size_t column = 0; column < kWidth; column++) table.cells.emplace_back(owned[column].text(row).bytes);
    }
    passOn(owned, count, dialect, table);
  }
  return table;
}

}  // namespace
}  // namespace lookaside

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  if (size == 0 || size > 4096) return 0;
  const Bytes text(reinterpret_cast<const char*>(data) + 1, size - 1);
  const auto bit = [&](unsigned place) { return (data[0] >> place & 1) != 0; };
  CsvDialect dialect{",;\t "[data[0] & 3], !bit(2), bit(3), bit(4), bit(5)};
  const Table table = read(text, dialect, 1 + size % 7);
  require(read(text, dialect, 50).cells == table.cells);
  for (const size_t length : {text.size(), text.size() / 2}) {
    const size_t cut = afterLastRow(text.substr(0, length), dialect);
    require(cut <= length && (!table.whole || table.rowEnds.count(cut) == 1));
  }
  dialect.quotes = true;
  require(read(table.written, dialect, 50).cells == table.cells);
  return 0;
}
