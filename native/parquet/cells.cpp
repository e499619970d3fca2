#include "parquet/cells.h"

namespace lookaside {
namespace {

// Whether a double holds an integer exactly.
bool isSafe(int64_t integer) { return integer > -(int64_t{1} << 53) && integer < int64_t{1} << 53; }

bool storeValue(CellType wanted, Column column, size_t row, Output& plain) {
  const CellType type = column.type(row);
  const uint64_t bits = column.bits(row);
  if (wanted == CellType::kText && type == wanted) {
    const CellText text = column.text(row);
    plain.put(bytesOf(static_cast<uint32_t>(text.bytes.size())));
    plain.put(text);
  } else if (wanted == CellType::kTrue && (type == wanted || type == CellType::kFalse)) {
    plain.put(static_cast<char>(type == wanted));
  } else if (type == wanted) {
    plain.put(bytesOf(bits));
  } else if (wanted == CellType::kDouble && type == CellType::kInteger && isSafe(static_cast<int64_t>(bits))) {
    plain.put(bytesOf(static_cast<double>(static_cast<int64_t>(bits))));
  } else {
    return false;
  }
  return true;
}

}  // namespace

void loadCells(const LeafType& type, PageCursor& page, const Columns& out, size_t first, size_t end, Output& heap) {
  const Bytes values = page.values;
  for (size_t cell = first; cell < end; cell++) {
    if (page.definitions[page.entry++] < type.maxDefinition) {
      out.set(cell, CellType::kNull);
      continue;
    }
    const size_t index = page.indexes.size() > 0 ? page.indexes[page.stored] : page.stored;
    page.stored++;
    if (type.cell == CellType::kText) {
      const size_t start = page.offsets[index] + sizeof(uint32_t);
      const size_t before = heap.size();
      heap.put(CellText{slice(values, start, page.offsets[index + 1] - start), values.data() + values.size()});
      out.setAdded(cell, type.cell, heap, before);
    } else if (type.cell == CellType::kTrue) {
      out.set(cell, slice(values, index, 1)[0] != 0 ? CellType::kTrue : CellType::kFalse);
    } else if (type.width == 4) {
      out.set(cell, type.cell, int64_t{load<int32_t>(slice(values, 4 * index, 4).data())});
    } else {
      out.set(cell, type.cell, load<uint64_t>(slice(values, 8 * index, 8).data()));
    }
  }
}

CellsStored storeCells(const LeafType& type, Column column, Array<int32_t> rows, Array<uint8_t> definitions,
                       Output& plain) {
  CellsStored done;
  for (; done.entries < rows.size(); done.entries++) {
    const int32_t row = rows[done.entries];
    const int absent = row < 0 ? 2 : column.type(row) == CellType::kNull ? 1 : 0;
    if (absent == 0 && !storeValue(type.cell, column, row, plain)) break;
    definitions[done.entries] = static_cast<uint8_t>(type.maxDefinition - absent);
    if (absent == 0) done.values++;
  }
  return done;
}

}  // namespace lookaside
