#include "json/fields.h"

#include <unordered_map>

#include "json/line_template.h"
#include "json/tape.h"
#include "json/text.h"
#include "text/folder.h"

namespace lookaside {
namespace {

// In place of a token's place; and the root's, which stands for a field that TypeScript must find.
constexpr size_t kMissing = SIZE_MAX;
constexpr size_t kUnsure = 0;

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

// Finds the fields of a query in one line after another.
class FieldFinder {
 public:
  FieldFinder(const JsonQuery& query, Bytes text)
      : query_(query), text_(text), writer_(text, JsonFraming::kLine, levelsOf(query)), places_(query.paths.size()) {}

  const JsonToken& root() const { return tape_[0]; }
  // The value at the path with this number, if there is one; the root, where that is not sure.
  const JsonToken* field(size_t path) const { return places_[path] == kMissing ? nullptr : &tape_[places_[path]]; }

  // Moves to the line from `start` on, and says whether it is an object with none of the refused names.
  bool read(size_t start) {
    if (template_.match(text_, start, tape_)) {
      credit_++;
      return true;
    }
    template_.forget();
    while (!writer_.write(start, {tape_.data(), tape_.size()}, 0)) tape_.resize(2 * tape_.size());
    if (faultOf(root()) != JsonFault::kNone || opener(0) != '{') return false;
    for (const std::string& name : query_.refused) {
      if (member(0, name) != kMissing) return false;
    }
    repeats_ = true;
    for (size_t path = 0; path < places_.size(); path++) {
      const size_t place = places_[path] = follow(0, query_.paths[path]);
      if (place != kMissing && (opener(place) == '{' || opener(place) == '[')) repeats_ = false;
    }
    if (repeats_ && credit_ > 0) {
      credit_--;
      template_.learn(text_, start, tape_);
    }
    return true;
  }

 private:
  static size_t levelsOf(const JsonQuery& query) {
    size_t dots = 0;
    for (const std::string& path : query.paths)
      dots = std::max<size_t>(dots, std::count(path.begin(), path.end(), '.'));
    return std::min(dots + 1, kEveryLevel);
  }

  char opener(size_t place) const { return text_[tape_[place].start]; }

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
      if (opener(inner) != '{') repeats_ = false;
      if (opener(inner) == 'n') return inner;
      const size_t found = opener(inner) == '{' ? follow(inner, path.substr(dot + 1)) : kMissing;
      if (found != kMissing) return found;
    }
    return hasLookalike(object, path) ? kUnsure : kMissing;
  }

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

  const JsonQuery& query_;
  Bytes text_;
  JsonTapeWriter writer_;
  std::vector<JsonToken> tape_ = std::vector<JsonToken>(64);
  std::vector<size_t> places_;  // on the tape, for each path
  bool repeats_ = false;        // whether those hold for a line with other scalars
  LineTemplate template_;
  size_t credit_ = 16;  // how many more templates to try; each line that fits earns one
  Output unescaped_;
  Folder folder_{kFoldCase};
  Arena arena_;
  std::unordered_map<Bytes, Bytes> folded_;
};

// Fills a row from the finder's line. False if that stops the scan.
bool pickRecord(const JsonQuery& query, const FieldFinder& finder, const Columns& columns, size_t row, Output& added) {
  const JsonToken& root = finder.root();
  columns.setSpan(row, CellType::kRaw, root.start, root.after == 1 ? root.start + 1 : root.end - 1);
  for (size_t path = 0; path < query.paths.size(); path++) {
    const size_t cell = (path + 1) * columns.capacity + row;
    const JsonToken* const field = finder.field(path);
    if (field == nullptr) {
      columns.set(cell, CellType::kNull);
      continue;
    }
    setKeyCell(columns, cell, *field, added);
    if (field->end - field->start > query.longestValue && columns.types[cell] != CellType::kText) return false;
  }
  return true;
}

}  // namespace

JsonBatch pickJsonFields(const JsonQuery& query, const JsonBatch& before, const Columns& columns, Array<uint32_t> lines,
                         Output& added) {
  FieldFinder finder(query, columns.source);
  JsonBatch batch{0, before.offset, before.lines};
  for (; batch.records < columns.capacity && batch.offset < columns.source.size(); batch.lines++) {
    const bool isRecord = finder.read(batch.offset);
    const JsonToken& root = finder.root();
    if (root.start < root.end) {
      batch.stopped = !isRecord || !pickRecord(query, finder, columns, batch.records, added);
      if (batch.stopped) break;
      lines[batch.records++] = static_cast<uint32_t>(batch.lines);
    }
    batch.offset = root.nameEnd;
  }
  return batch;
}

}  // namespace lookaside
