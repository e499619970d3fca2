// Whatever bytes a value has, each cell that is gathered of it must be one that the writers and the packer take. The
// first byte chooses the plan, and the second the value's tag.
#include "columns/gather.h"

#include "columns/entry_packer.h"
#include "columns/printing.h"
#include "columns/row_writer.h"
#include "columns/rows.h"
#include "owned_columns.h"
#include "text/utf8.h"

namespace lookaside {
namespace {

constexpr size_t kFields = 2;

std::string rowsOf(Tag tag, Bytes value) {
  Row row{};
  row.tag = tag;
  row.keyStart = row.valueStart = kRowsHeadBytes + sizeof row;
  row.valueEnd = static_cast<uint32_t>(row.valueStart + value.size());
  return std::string(kRowsHeadBytes, '\0').append(bytesOf(row)).append(value);
}

void checkCell(Column column) {
  const CellType type = column.type(0);
  if (type == CellType::kPending) return;
  if (type == CellType::kText || type == CellType::kRaw) require(isUtf8(column.text(0).bytes));
  std::vector<uint32_t> records{0};
  std::vector<double> numbers{0};
  Output out;
  for (const RowSyntax syntax : {RowSyntax{false, '.', true, true}, RowSyntax{true}}) {
    out.clear();
    require(writeRecords({syntax, {{{}, column, false}}, {}}, arrayOver(records), 0, SIZE_MAX, out).rows == 1);
  }
  if (type == CellType::kDouble) {
    const uint64_t bits = column.bits(0);
    require(std::strtod(std::string(out.bytes()).c_str(), nullptr) == load<double>(bytesOf(bits).data()));
  }
  packEntries({{}, {column}, "@"}, {arrayOver(records), arrayOver(numbers), arrayOver(numbers)}, 0, out);
}

}  // namespace
}  // namespace lookaside

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  if (size < 2) return 0;
  // One shard with the shapes {a, b}, {c, a} and {}.
  std::vector<uint32_t> table{1, 3, 5, 8, 11, 2, 0, 1, 2, 2, 0, 0};
  std::vector<uint32_t> labelStarts{0, 5, 10, 15};
  const auto bit = [&](unsigned place) { return (data[0] >> place & 1) != 0; };
  const CellType printed = bit(3) ? CellType::kPending : bit(4) ? CellType::kText : CellType::kRaw;
  const ShapeTable shapes{arrayOver(table), R"(,"a":,"b":,"c":                                )",
                          arrayOver(labelStarts)};
  const GatherPlan plan{shapes, kFields, bit(0), !bit(1) || !bit(2), bit(2), printed};
  const Bytes value(reinterpret_cast<const char*>(data) + 2, size - 2);
  OwnedColumns owned(1 + kFields, 1, rowsOf(static_cast<Tag>(data[1] & 7), value));
  std::vector<int32_t> selected{0};
  Output heap;
  require(gather(plan, arrayOver(selected), owned.columns, SIZE_MAX, heap) == 1);
  owned.keep(heap);
  for (size_t column = 0; column <= kFields; column++) checkCell(owned[column]);
  return 0;
}
