// The JavaScript that reads a tape or a column trusts it, so every span must lie inside the one that holds it. And the
// splitter must give lines that the tape takes, however its input is cut.
#include <cstdlib>
#include <vector>

#include "json/fields.h"
#include "json/splitter.h"
#include "json/tape.h"
#include "text/utf8.h"

namespace lookaside {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

template <class T>
Array<T> arrayOf(std::vector<T>& items) {
  return {items.data(), items.size()};
}

// Checks the token at `at` and all that it holds, which lie between `from` and `to` in the text.
void check(const std::vector<JsonToken>& tape, size_t at, size_t from, size_t to) {
  const JsonToken& token = tape[at];
  require(from <= token.start && token.start <= token.end && token.end <= to);
  require(at < token.after && token.after <= tape.size());
  from = token.start + 1;
  for (size_t inner = at + 1; inner < token.after; inner = tape[inner].after) {
    check(tape, inner, from, token.end);
    require(tape[inner].after <= token.after);
    require(tape[inner].nameStart <= tape[inner].nameEnd && tape[inner].nameEnd <= tape[inner].start);
    from = tape[inner].end;
  }
}

// The fault of each root, up to one that needs more room.
std::vector<JsonFault> readAll(Bytes text, JsonFraming framing, size_t levels, size_t room) {
  std::vector<JsonFault> faults;
  size_t next = 0;
  while (next < text.size()) {
    std::vector<JsonToken> tape(room);
    tape.resize(writeJsonTape(text, next, framing, levels, arrayOf(tape)));
    if (tape.empty()) break;
    for (size_t root = 0; root < tape.size(); root = tape[root].after) {
      require(next < tape[root].nameEnd && tape[root].nameStart <= tape[root].nameEnd &&
              tape[root].nameEnd <= text.size());
      check(tape, root, next, tape[root].nameEnd);
      faults.push_back(faultOf(tape[root]));
      next = tape[root].nameEnd;
    }
  }
  require(next == text.size() || room <= text.size());
  return faults;
}

// Each record's line and cells, as text.
std::string pickAll(Bytes text, size_t capacity) {
  const JsonQuery query{{"a", "b.key", "é.0.", ""}, {"added"}, 40};
  std::vector<CellType> types(capacity * (query.paths.size() + 1));
  std::vector<uint64_t> cells(types.size());
  std::vector<uint32_t> lines(capacity);
  std::string picked;
  for (JsonBatch batch; batch.offset < text.size() && !batch.stopped;) {
    Columns columns{capacity, arrayOf(types), arrayOf(cells), text, {}};
    Output added;
    batch = pickJsonFields(query, batch, columns, arrayOf(lines), added);
    columns.heap = added.bytes();
    for (size_t record = 0; record < batch.records; record++) {
      picked += std::to_string(lines[record]);
      for (size_t cell = record; cell < types.size(); cell += capacity) {
        picked += static_cast<char>(types[cell]);
        picked += columns.text(cell).bytes;
      }
    }
  }
  require(isUtf8(picked) || !isUtf8(text));
  return picked;
}

// The lines, and then the fault.
std::string splitAll(Bytes text, const std::optional<std::string>& path, size_t pieceBytes) {
  JsonSplitter splitter(path, text.size() % 5 == 0);
  Output out;
  for (size_t start = 0, end = 0; start < text.size(); start = end) {
    while (end < text.size() && end - start < pieceBytes) nextChar(text, end);
    splitter.split(text.substr(start, end - start), false, out);
  }
  splitter.split({}, true, out);
  const Bytes lines = out.bytes().substr(0, out.bytes().rfind('\n') + 1);
  for (const JsonFault fault : readAll(lines, JsonFraming::kLine, 0, 64)) {
    require(fault == JsonFault::kNone || fault == JsonFault::kTooDeep);
  }
  return std::string(lines) + static_cast<char>(splitter.findings().fault);
}

}  // namespace
}  // namespace lookaside

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  const Bytes text(reinterpret_cast<const char*>(data), size);
  for (const JsonFraming framing : {JsonFraming::kLine, JsonFraming::kWhole, JsonFraming::kItem}) {
    readAll(text, framing, size % 3, size % 23);
    require(readAll(text, framing, kEveryLevel, size + 2) == readAll(text, framing, size % 3, size + 2));
  }
  // A batch of one has no line to take after.
  require(pickAll(text, 2 + size % 7) == pickAll(text, 1));
  for (const std::optional<std::string>& path : {std::optional<std::string>(), {"."}, {"b"}, {"b.0"}}) {
    require(splitAll(text, path, 1 + size % 7) == splitAll(text, path, size));
  }
  return 0;
}
