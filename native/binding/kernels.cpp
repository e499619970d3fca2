// The kernels that move rows as columns. Each is described in its header in columns/.
#include "binding/arrays.h"
#include "binding/exports.h"
#include "columns/csv_scanner.h"
#include "columns/entry_packer.h"
#include "columns/gather.h"
#include "columns/row_writer.h"

namespace lookaside {
namespace {

bool flagIn(const Napi::Object& object, const char* name) { return object.Get(name).ToBoolean(); }

CsvDialect dialectFrom(Napi::Value value) {
  const auto given = value.As<Napi::Object>();
  return {static_cast<char>(integerFrom(given["delimiter"])), flagIn(given, "quotes"), flagIn(given, "backslashes"),
          flagIn(given, "bare"), flagIn(given, "trim")};
}

// A `ColumnList` of src/values/column-list.ts.
class ColumnList {
 public:
  explicit ColumnList(const Napi::Object& given) : places_(arrayOf<uint32_t>(given["places"])) {
    const auto groups = given.Get("groups").As<Napi::Array>();
    for (uint32_t i = 0; i < groups.Length(); i++) groups_.push_back(columnsFrom(groups[i]));
  }

  size_t size() const { return places_.size() / 2; }

  Column operator[](size_t index) const {
    const Columns& group = Array(groups_.data(), groups_.size())[places_[2 * index]];
    return {&group, places_[2 * index + 1] * group.capacity};
  }

 private:
  std::vector<Columns> groups_;
  Array<uint32_t> places_;
};

// (start, line, dialect, rows, columns, stops) → how many rows
Napi::Value scanCsvRows(Call call, ThreadState& state) {
  const Array<uint32_t> words = arrayOf<uint32_t>(call[3]);
  const Array<CsvRow> rows(reinterpret_cast<CsvRow*>(&words[0]), words.size() * sizeof(uint32_t) / sizeof(CsvRow));
  const CsvBatch batch{rows, columnsFrom(call[4]), arrayOf<uint32_t>(call[5])};
  Output& heap = freshOutput(state);
  const size_t count = scanCsv(integerFrom(call[0]), integerFrom(call[1]), dialectFrom(call[2]), batch, heap);
  appendTo(call[4].As<Napi::Object>()["heap"], heap);
  return numberFrom(call.Env(), count);
}

// (text, dialect) → offset
Napi::Value cutCsv(Call call, ThreadState& /*state*/) {
  return numberFrom(call.Env(), afterLastRow(bytesFrom(call[0]), dialectFrom(call[1])));
}

// (plan, selected rows, columns, room) → how many rows
Napi::Value gatherValues(Call call, ThreadState& state) {
  const auto given = call[0].As<Napi::Object>();
  GatherPlan plan;
  plan.shapes = {arrayOf<uint32_t>(given["table"]), bytesFrom(given["labels"]),
                 arrayOf<uint32_t>(given["labelStarts"])};
  plan.fields = integerFrom(given["fields"]);
  plan.picks = flagIn(given, "picks");
  plan.whole = flagIn(given, "whole");
  plan.spreads = flagIn(given, "spreads");
  plan.printed = static_cast<CellType>(integerFrom(given["printed"]));
  Output& heap = freshOutput(state);
  const size_t count = gather(plan, arrayOf<int32_t>(call[1]), columnsFrom(call[2]), integerFrom(call[3]), heap);
  appendTo(call[2].As<Napi::Object>()["heap"], heap);
  return numberFrom(call.Env(), count);
}

// (layout, records, first, writer, room) → [how many rows, how many cells gained an apostrophe]
Napi::Value printRows(Call call, ThreadState& state) {
  const auto given = call[0].As<Napi::Object>();
  const ColumnList columns(given.Get("columns").As<Napi::Object>());
  const Bytes labels = bytesFrom(given["labels"]);
  const Array<uint32_t> starts = arrayOf<uint32_t>(given["labelStarts"]);
  const Array<uint8_t> own = arrayOf<uint8_t>(given["own"]);
  const auto label = [&](size_t i) {
    return CellText{slice(labels, starts[i], starts[i + 1] - starts[i]), labels.data() + labels.size()};
  };
  RowLayout layout;
  layout.syntax = {flagIn(given, "json"), static_cast<char>(integerFrom(given["delimiter"])),
                   flagIn(given, "backslashes"), flagIn(given, "escapeFormulas")};
  for (size_t i = 0; i < columns.size(); i++) {
    layout.fields.push_back({label(i), columns[i], own[i] != 0});
  }
  layout.end = label(columns.size());
  Output& out = freshOutput(state);
  const RowsWritten written =
      writeRecords(layout, arrayOf<uint32_t>(call[1]), integerFrom(call[2]), integerFrom(call[4]), out);
  appendTo(call[3], out);
  return state.makeArray.Call({numberFrom(call.Env(), written.rows), numberFrom(call.Env(), written.escaped)});
}

// (layout, rows, weights, numbers, first, writer) → how many entries
Napi::Value packRows(Call call, ThreadState& state) {
  const auto given = call[0].As<Napi::Object>();
  const ColumnList columns(given.Get("columns").As<Napi::Object>());
  const size_t keyColumns = integerFrom(given["keyColumns"]);
  EntryLayout layout;
  for (size_t i = 0; i < columns.size(); i++) (i < keyColumns ? layout.key : layout.value).push_back(columns[i]);
  layout.shape = bytesFrom(given["shape"]);
  layout.ranges = flagIn(given, "ranges");
  const EntryRows rows{arrayOf<uint32_t>(call[1]), arrayOf<double>(call[2]), arrayOf<double>(call[3])};
  Output& out = freshOutput(state);
  const size_t count = packEntries(layout, rows, integerFrom(call[4]), out);
  appendTo(call[5], out);
  return numberFrom(call.Env(), count);
}

}  // namespace

void defineKernels(Napi::Object exports) {
  define<scanCsvRows>(exports, "scanCsv");
  define<cutCsv>(exports, "afterLastRow");
  define<gatherValues>(exports, "gather");
  define<printRows>(exports, "printRows");
  define<packRows>(exports, "packEntries");
}

}  // namespace lookaside
