#include "columns/csv_scanner.h"

#include "io/vectors.h"

namespace lookaside {
namespace {

// LF, CRLF and CR each count once.
uint32_t countLineEnds(Bytes text) {
  uint32_t lines = 0;
  for (size_t at = 0; at < text.size(); at++) {
    lines += text[at] == '\n' || (text[at] == '\r' && text.substr(at + 1, 1) != "\n") ? 1 : 0;
  }
  return lines;
}

// Whether any writer of TSV might quote this text for its own sake. Excel does so for a comma too.
bool anyWriterQuotes(Bytes text) {
  return text.empty() || text.front() == ' ' || text.back() == ' ' || text.find_first_of("\"\t,") != Bytes::npos;
}

// A cell that starts with a quote.
struct Quoted {
  Bytes inside;   // up to the closing quote, or to the end of the text if there is none
  size_t stop;    // after that quote and its padding
  bool plain;     // it holds no escape and no line end
  bool enclosed;  // the cell ends at `stop`
};

// What both the scanner and the cutter must know of a dialect.
class CsvText {
 public:
  CsvText(Bytes text, const CsvDialect& dialect) : text_(text), dialect_(dialect) {}

  // The end of the text passes for a line end.
  char at(size_t offset) const { return offset < text_.size() ? text_[offset] : '\n'; }
  bool endsCell(char byte) const { return byte == dialect_.delimiter || byte == '\n' || byte == '\r'; }
  bool isPadding(char byte) const { return byte == ' ' && dialect_.delimiter != ' '; }

  size_t skipPadding(size_t offset) const {
    while (isPadding(at(offset))) offset++;
    return offset;
  }

  // The offset of the next line end or of either byte, or else the size of the text.
  size_t find(size_t from, char first, char second) const {
    const char* const limit = text_.data() + text_.size();
    return from + findMarked(text_.substr(from), limit, [=](const char* block) {
             return bytesEqualTo(block, first) | bytesEqualTo(block, second) | bytesEqualTo(block, '\n') |
                    bytesEqualTo(block, '\r');
           });
  }

  Quoted quoted(size_t open) const {
    bool plain = true;
    size_t close = open + 1;
    for (;; plain = false) {
      close = find(std::min(close, text_.size()), '"', dialect_.backslashes ? '\\' : '"');
      if (close == text_.size() || (text_[close] == '"' && at(close + 1) != '"')) break;
      close += text_[close] == '\n' || text_[close] == '\r' ? 1 : 2;
    }
    const size_t stop = skipPadding(close + 1);
    return {text_.substr(open + 1, close - open - 1), stop, plain, stop <= text_.size() && endsCell(at(stop))};
  }

  // Whether a quote that does not enclose its cell can pass as text, as in `"Weird Al" Yankovic`. Many programs write
  // TSV with no quoting at all; elsewhere one that runs past its line has lost its partner.
  bool passesAsText(const Quoted& cell) const {
    return dialect_.delimiter == '\t' || (cell.stop <= text_.size() && countLineEnds(cell.inside) == 0);
  }

 protected:
  const Bytes text_;
  const CsvDialect dialect_;
};

class CsvScanner : CsvText {
 public:
  CsvScanner(const CsvDialect& dialect, const CsvBatch& batch, Output& heap)
      : CsvText(batch.columns.source, dialect),
        batch_(batch),
        width_(std::min<size_t>(batch.columns.width(), kMaxCsvCells)),
        heap_(heap) {}

  const CsvRow& row(size_t start, size_t line, size_t index) {
    // Straight into place: a row put together first would be read back before its stores had landed.
    row_ = &batch_.rows[index];
    *row_ = {};
    row_->start = static_cast<uint32_t>(start);
    row_->line = row_->nextLine = static_cast<uint32_t>(line);
    index_ = index;
    size_t stop = start - 1;
    do {
      stop = cellsFrom(stop + 1);
    } while (!hasFailed() && at(stop) != '\n' && at(stop) != '\r');
    row_->end = static_cast<uint32_t>(std::min(stop, text_.size()));
    if (hasFailed()) return *row_;
    const bool twoBytes = at(stop) == '\r' && at(stop + 1) == '\n';
    row_->after = static_cast<uint32_t>(std::min(stop + (twoBytes ? 2 : 1), text_.size()));
    row_->nextLine++;
    for (size_t column = row_->cells; column < width_; column++) put(column, stop, stop, stop);
    return *row_;
  }

  bool hasFailed() const { return (row_->flags & (CsvRow::kUnclosedQuote | CsvRow::kTooManyCells)) != 0; }

 private:
  // Reads cells from `from` on, to the end of the row or of the first that needs `cell`, and returns where that stops.
  // One pass marks all the stops among 32 bytes, so that finding each does not have to wait for the one before.
  size_t cellsFrom(size_t from) {
    const char* const text = text_.data();
    const Columns& columns = batch_.columns;
    uint32_t cells = row_->cells;
    uint32_t used = row_->used;
    bool ended = false;
    for (size_t block = from; !ended && block + 32 <= text_.size(); block += 32) {
      uint32_t stops = stopsAt(text + block) | stopsAt(text + block + 16) << 16;
      for (; stops != 0 && !ended; stops &= stops - 1) {
        const size_t stop = block + lowestBit(stops);
        const bool filled = from < stop;
        if (cells >= width_ || (filled && (text[from] == '"' || text[from] == ' ' || text[stop - 1] == ' '))) {
          block = text_.size();
          break;
        }
        const size_t place = cells++ * columns.capacity + index_;
        columns.setSpan(place, CellType::kText, from, stop);
        batch_.stops[place] = static_cast<uint32_t>(stop);
        used = filled ? cells : used;
        ended = text[stop] == '\n' || text[stop] == '\r';
        from = stop + 1;
      }
    }
    row_->cells = cells;
    row_->used = used;
    return ended ? from - 1 : cell(from);
  }

  uint32_t stopsAt(const char* block) const {
    return bytesEqualTo(block, dialect_.delimiter) | bytesEqualTo(block, '\n') | bytesEqualTo(block, '\r');
  }

  // Reads any cell at `from`, and returns where it stops.
  size_t cell(size_t from) {
    if (row_->cells == kMaxCsvCells) {
      row_->flags |= CsvRow::kTooManyCells;
      return from;
    }
    if (const char first = at(from); (first == '"' || first == ' ') && dialect_.quotes) {
      if (const size_t stop = quotedCell(from); stop != Bytes::npos) return stop;
    }
    const size_t stop = find(from, dialect_.delimiter, dialect_.delimiter);
    size_t end = stop;
    if (dialect_.trim && from < end && (text_[from] == ' ' || text_[end - 1] == ' ')) {
      while (from < end && text_[from] == ' ') from++;
      while (from < end && text_[end - 1] == ' ') end--;
      row_->flags |= CsvRow::kTrimmed;
    }
    add(from, end, stop);
    return stop;
  }

  // `cell` for one that is enclosed in quotes, or cannot be read. For any other it returns `npos`.
  size_t quotedCell(size_t from) {
    const size_t open = skipPadding(from);
    if (at(open) != '"') return Bytes::npos;
    const Quoted found = quoted(open);
    const size_t close = open + 1 + found.inside.size();
    if (!found.enclosed) return strayQuote(found, close);
    const uint32_t lines = found.plain ? 0 : countLineEnds(found.inside);
    if (lines > 0 && dialect_.delimiter == '\t' && found.inside.find('\t') != Bytes::npos) {
      row_->flags |= CsvRow::kSwallowedRows;
    }
    if (dialect_.bare && lines == 0 && !anyWriterQuotes(found.inside)) row_->flags |= CsvRow::kNeedlessQuotes;
    row_->nextLine += lines;
    add(open + 1, close, found.stop);
    if (!found.plain && row_->cells <= width_) unescape(found.inside, cellOf(row_->cells - 1));
    return found.stop;
  }

  LOOKASIDE_COLD size_t strayQuote(const Quoted& found, size_t close) {
    if (!passesAsText(found)) {
      row_->flags |= CsvRow::kUnclosedQuote;
      return close + 1;
    }
    if (!dialect_.backslashes && text_.substr(row_->start, close + 1 - row_->start).find("\\\"") != Bytes::npos) {
      row_->flags |= CsvRow::kBackslashQuote;
    } else if (dialect_.delimiter != '\t') {
      row_->flags |= CsvRow::kStrayQuote;
    }
    return Bytes::npos;
  }

  void unescape(Bytes inside, size_t cell) {
    const size_t start = heap_.size();
    char* out = heap_.reserve(inside.size());
    for (size_t i = 0; i < inside.size(); i++) {
      const char next = i + 1 < inside.size() ? inside[i + 1] : '\0';
      const bool backslash = dialect_.backslashes && inside[i] == '\\' && (next == '\\' || next == '"');
      if (backslash || (inside[i] == '"' && next == '"')) i++;
      *out++ = inside[i];
    }
    heap_.commit(out);
    batch_.columns.setAdded(cell, CellType::kText, heap_, start);
  }

  void add(size_t start, size_t end, size_t stop) {
    if (row_->cells < width_) put(row_->cells, start, end, stop);
    row_->cells++;
    if (start < end) row_->used = row_->cells;
  }

  void put(size_t column, size_t start, size_t end, size_t stop) {
    batch_.columns.setSpan(cellOf(column), CellType::kText, start, end);
    batch_.stops[cellOf(column)] = static_cast<uint32_t>(stop);
  }

  size_t cellOf(size_t column) const { return column * batch_.columns.capacity + index_; }

  const CsvBatch batch_;
  const size_t width_;
  Output& heap_;
  // The row in hand, and its place in the batch.
  CsvRow* row_ = nullptr;
  size_t index_ = 0;
};

// The offset after the last line end from `start` to `end`, or 0. A CR in the very last byte may yet get its LF.
size_t afterLastLineEnd(Bytes text, size_t start, size_t end) {
  for (; end > start; end--) {
    if (text[end - 1] == '\n' || (text[end - 1] == '\r' && end < text.size())) return end;
  }
  return 0;
}

}  // namespace

size_t scanCsv(size_t start, size_t line, const CsvDialect& dialect, const CsvBatch& batch, Output& heap) {
  if (batch.columns.source.size() > INT32_MAX) throw Error(Code::kLimit, "A chunk of CSV exceeds 2 GiB.");
  CsvScanner scanner(dialect, batch, heap);
  size_t count = 0;
  while (count < batch.columns.capacity && start < batch.columns.source.size()) {
    const CsvRow& row = scanner.row(start, line, count++);
    if (scanner.hasFailed()) break;
    start = row.after;
    line = row.nextLine;
  }
  return count;
}

size_t afterLastRow(Bytes text, const CsvDialect& dialect) {
  const CsvText csv(text, dialect);
  size_t cut = 0;
  size_t outside = 0;  // No byte from here to the quote in hand is inside a quoted cell.
  for (size_t open = dialect.quotes ? text.find('"') : Bytes::npos; open != Bytes::npos;) {
    size_t start = open;
    while (start > 0 && csv.isPadding(text[start - 1])) start--;
    size_t resume = open + 1;
    if (start == 0 || csv.endsCell(text[start - 1])) {
      cut = std::max(cut, afterLastLineEnd(text, outside, open));
      const Quoted found = csv.quoted(open);
      if (found.stop >= text.size()) return cut;
      // A broken cell stays in one chunk, so that the scanner sees all that is wrong with it.
      if (found.enclosed || !csv.passesAsText(found)) resume = found.stop;
      outside = resume;
    }
    open = text.find('"', resume);
  }
  return std::max(cut, afterLastLineEnd(text, outside, text.size()));
}

}  // namespace lookaside
