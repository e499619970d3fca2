#include "columns/row_writer.h"

#include "columns/formula.h"
#include "columns/printing.h"
#include "io/vectors.h"

namespace lookaside {
namespace {

class CsvCells {
 public:
  CsvCells(const RowSyntax& syntax, Output& out) : syntax_(syntax), out_(out) {}

  size_t escaped = 0;

  void label(CellText label) { out_.put(label); }

  void text(CellText text, bool own) {
    const Bytes bytes = text.bytes;
    if (bytes.empty()) return;
    const bool runs = mayStartFormula(bytes[0]) && syntax_.escapeFormulas && !own && isFormula(bytes);
    // After an apostrophe, a leading space is in no danger of being trimmed.
    const bool quoted = (bytes.front() == ' ' && !runs) || bytes.back() == ' ' || holdsSyntax(text);
    if (runs || quoted) return protect(bytes, runs, quoted);
    out_.put(text);
  }

  void scalar(CellType type, uint64_t bits) {
    if (type != CellType::kNull) print(type, bits);
  }

 private:
  LOOKASIDE_NOINLINE void protect(Bytes bytes, bool runs, bool quoted) {
    if (quoted) out_.put('"');
    if (runs) out_.put('\'');
    escaped += runs ? 1 : 0;
    if (!quoted) return out_.put(bytes);
    char* at = out_.reserve(2 * bytes.size() + 1);
    for (const char byte : bytes) {
      if (byte == '"' || (byte == '\\' && syntax_.backslashes)) *at++ = syntax_.backslashes ? '\\' : '"';
      *at++ = byte;
    }
    *at++ = '"';
    out_.commit(at);
  }

  LOOKASIDE_NOINLINE void print(CellType type, uint64_t bits) {
    const size_t start = out_.size();
    putJsonScalar(type, bits, out_);
    // Any character may be the delimiter, even a point or a letter.
    if (syntax_.delimiter == ',' || out_.bytes().find(syntax_.delimiter, start) == Bytes::npos) return;
    const std::string printed(out_.bytes().substr(start));
    out_.truncate(start);
    protect(printed, false, true);
  }

  bool holdsSyntax(CellText text) const {
    const auto marks = [delimiter = syntax_.delimiter](const char* block) {
      return bytesEqualTo(block, delimiter) | bytesEqualTo(block, '"') | bytesEqualTo(block, '\n') |
             bytesEqualTo(block, '\r');
    };
    return findMarked(text.bytes, text.limit, marks) < text.bytes.size();
  }

  const RowSyntax syntax_;
  Output& out_;
};

class JsonCells {
 public:
  explicit JsonCells(Output& out) : out_(out) {}

  static constexpr size_t escaped = 0;

  // The input's own members may be none, and then the first that is added needs no comma.
  void label(CellText label) {
    const bool opens = startsWith(label.bytes, ",") && out_.size() > 0 && out_.bytes().back() == '{';
    out_.put({label.bytes.substr(opens ? 1 : 0), label.limit});
  }

  void text(CellText text, bool /*own*/) {
    const auto marks = [](const char* block) { return jsonEscapes(block); };
    if (!text.isShort() || text.holds(marks)) return putJsonString(text, out_);
    out_.commit(putShortString(out_.reserve(kShortText + 2), text));
  }

  void scalar(CellType type, uint64_t bits) { putJsonScalar(type, bits, out_); }

 private:
  Output& out_;
};

template <class Cells>
RowsWritten writeWith(Cells cells, const RowLayout& layout, Array<uint32_t> records, size_t first, size_t room,
                      Output& out) {
  size_t row = first;
  for (; row < records.size() && out.size() < room; row++) {
    const size_t record = records[row];
    for (const auto& [label, column, own] : layout.fields) {
      const size_t place = own ? record : row;
      const CellType type = column.type(place);
      cells.label(label);
      if (type == CellType::kText) {
        cells.text(column.text(place), own);
      } else if (type == CellType::kRaw) {
        const CellText raw = column.text(place);
        out.put(raw);
      } else {
        cells.scalar(type, column.bits(place));
      }
    }
    out.put(layout.end);
  }
  return {row - first, cells.escaped};
}

}  // namespace

RowsWritten writeRecords(const RowLayout& layout, Array<uint32_t> records, size_t first, size_t room, Output& out) {
  return layout.syntax.json ? writeWith(JsonCells(out), layout, records, first, room, out)
                            : writeWith(CsvCells(layout.syntax, out), layout, records, first, room, out);
}

}  // namespace lookaside
