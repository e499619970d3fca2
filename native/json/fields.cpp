#include "json/fields.h"

#include <unordered_map>

#include "json/tape.h"
#include "json/text.h"
#include "text/folder.h"

namespace lookaside {
namespace {

// In place of a token.
constexpr size_t kMissing = SIZE_MAX;
constexpr size_t kUnsure = SIZE_MAX - 1;

// Whether JavaScript prints the value of a number as just this text.
bool isOwnSpelling(Bytes number) {
  constexpr size_t kExactBytes = 16;
  if (number == "-0") return false;
  if (number.front() == '-') number.remove_prefix(1);
  const auto isDigits = [](Bytes text) { return std::all_of(text.begin(), text.end(), JsonLexer::isDigit); };
  if (isDigits(number)) return true;
  const size_t point = number.find('.');
  return point != Bytes::npos && isDigits(number.substr(point + 1)) && number.size() <= kExactBytes &&
         number.back() != '0' && !startsWith(number, "0.000000");
}

void setKeyCell(const Columns& columns, size_t cell, const JsonToken& token, Output& added) {
  const Bytes value = slice(columns.source, token.start, token.end - token.start);
  const char first = value.front();
  if (first == '"') {
    if ((token.flags & JsonToken::kEscaped) == 0) {
      return columns.setSpan(cell, CellType::kText, token.start + 1, token.end - 1);
    }
    const size_t start = added.size();
    if (unescapeJson(value.substr(1, value.size() - 2), added)) {
      return columns.setAdded(cell, CellType::kText, added, start);
    }
  }
  const bool isText = first == 't' || first == 'f' || (first <= '9' && first != '"' && isOwnSpelling(value));
  const CellType unmade = (token.flags & JsonToken::kSpecial) != 0 ? CellType::kPending : CellType::kRaw;
  const CellType type = isText ? CellType::kText : first == 'n' ? CellType::kNull : unmade;
  columns.setSpan(cell, type, token.start, token.end);
}

// One line after another on a tape, and the ways to its members.
class RecordTape {
 public:
  RecordTape(Bytes text, size_t levels) : text_(text), writer_(text, JsonFraming::kLine, levels) {}

  const JsonToken& operator[](size_t place) const { return tape_[place]; }
  char opener(size_t place) const { return text_[tape_[place].start]; }

  void read(size_t start) {
    while (!writer_.write(start, {tape_.data(), tape_.size()}, 0)) tape_.resize(2 * tape_.size());
  }

  // Of two members with one name, the last counts.
  size_t member(size_t object, Bytes name) {
    size_t found = kMissing;
    for (size_t place = object + 1; place < tape_[object].after; place = tape_[place].after) {
      if (nameOf(tape_[place]) == name) found = place;
    }
    return found;
  }

  // Goes the way of `followPath` in src/lookup/paths.ts, as far as that needs no rule for names.
  size_t follow(size_t object, Bytes path) {
    if (const size_t whole = member(object, path); whole != kMissing) return whole;
    for (size_t dot = path.find('.'); dot != Bytes::npos; dot = path.find('.', dot + 1)) {
      const size_t inner = member(object, path.substr(0, dot));
      if (inner == kMissing ? hasLookalike(object, path.substr(0, dot)) : opener(inner) == '[') return kUnsure;
      if (inner == kMissing) continue;
      if (opener(inner) == 'n') return inner;
      const size_t found = opener(inner) == '{' ? follow(inner, path.substr(dot + 1)) : kMissing;
      if (found != kMissing) return found;
    }
    return hasLookalike(object, path) ? kUnsure : kMissing;
  }

 private:
  Bytes spellingOf(const JsonToken& token) const {
    return slice(text_, token.nameStart, token.nameEnd - token.nameStart);
  }

  // It lasts until the next call.
  Bytes nameOf(const JsonToken& token) {
    if ((token.flags & JsonToken::kNameEscaped) == 0) return spellingOf(token);
    unescaped_.clear();
    unescapeJson(spellingOf(token), unescaped_);
    return unescaped_.bytes();
  }

  // Whether a member may be the one that is `wanted`, if case, Unicode form and surrounding spaces are set aside.
  bool hasLookalike(size_t object, Bytes wanted) {
    const auto isVisible = [](Bytes name) { return !name.empty() && name[0] > ' ' && name[0] < 0x7F; };
    for (size_t place = object + 1; place < tape_[object].after; place = tape_[place].after) {
      const Bytes name = nameOf(tape_[place]);
      if (isVisible(name) && isVisible(wanted) && (name[0] | 0x20) != (wanted[0] | 0x20)) continue;
      constexpr size_t kKeptNames = 4096;
      if (folded_.size() > kKeptNames) {
        folded_.clear();
        arena_.clear();
      }
      if (fold(name) == fold(wanted)) return true;
    }
    return false;
  }

  // Records repeat their names, so each is folded once.
  Bytes fold(Bytes name) {
    if (const auto known = folded_.find(name); known != folded_.end()) return known->second;
    const Bytes kept = arena_.copy(name);
    return folded_[kept] = folder_.fold(withoutPadding(kept), arena_);
  }

  Bytes text_;
  JsonTapeWriter writer_;
  std::vector<JsonToken> tape_ = std::vector<JsonToken>(64);
  Output unescaped_;
  Folder folder_{kFoldCase};
  Arena arena_;
  std::unordered_map<Bytes, Bytes> folded_;
};

// Fills a row from the line on the tape. False if that stops the scan.
bool pickRecord(const JsonQuery& query, RecordTape& tape, const Columns& columns, size_t row, Output& added) {
  const JsonToken& root = tape[0];
  if (faultOf(root) != JsonFault::kNone || tape.opener(0) != '{') return false;
  for (const std::string& name : query.refused) {
    if (tape.member(0, name) != kMissing) return false;
  }
  columns.setSpan(row, CellType::kRaw, root.start, root.after == 1 ? root.start + 1 : root.end - 1);
  size_t cell = row;
  for (const std::string& path : query.paths) {
    cell += columns.capacity;
    const size_t found = tape.follow(0, path);
    if (found == kMissing) {
      columns.set(cell, CellType::kNull);
      continue;
    }
    const JsonToken& token = found == kUnsure ? root : tape[found];
    setKeyCell(columns, cell, token, added);
    if (token.end - token.start > query.longestValue && columns.types[cell] != CellType::kText) return false;
  }
  return true;
}

}  // namespace

JsonBatch pickJsonFields(const JsonQuery& query, const JsonBatch& before, const Columns& columns, Array<uint32_t> lines,
                         Output& added) {
  size_t dots = 0;
  for (const std::string& path : query.paths) dots = std::max<size_t>(dots, std::count(path.begin(), path.end(), '.'));
  RecordTape tape(columns.source, std::min(dots + 1, kEveryLevel));
  JsonBatch batch{0, before.offset, before.lines};
  for (; batch.records < columns.capacity && batch.offset < columns.source.size(); batch.lines++) {
    tape.read(batch.offset);
    if (tape[0].start < tape[0].end) {
      batch.stopped = !pickRecord(query, tape, columns, batch.records, added);
      if (batch.stopped) break;
      lines[batch.records++] = static_cast<uint32_t>(batch.lines);
    }
    batch.offset = tape[0].nameEnd;
  }
  return batch;
}

}  // namespace lookaside
