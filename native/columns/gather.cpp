#include "columns/gather.h"

#include <vector>

#include "columns/message_pack.h"
#include "columns/printing.h"
#include "columns/rows.h"
#include "io/vectors.h"
#include "text/utf8.h"

namespace lookaside {
namespace {

using Kind = PackedItem::Kind;

// Deeper values are left to JavaScript, and so cannot exhaust the stack here.
constexpr unsigned kMaxPrintedDepth = 64;

// `isUtf8` for bytes in memory that may be read up to `limit`.
inline bool isText(Bytes bytes, const char* limit) {
  const size_t ascii = findMarked(bytes, limit, [](const char* block) { return highBytes(block); });
  return ascii == bytes.size() || isUtf8(bytes.substr(ascii));
}

inline CellType cellTypeOf(const PackedItem& item, const char* limit) {
  if (item.kind == Kind::kText) return isText(item.bytes, limit) ? CellType::kText : CellType::kPending;
  switch (item.kind) {
    case Kind::kNull:
      return CellType::kNull;
    case Kind::kFalse:
      return CellType::kFalse;
    case Kind::kTrue:
      return CellType::kTrue;
    case Kind::kInteger:
    case Kind::kBigInteger:
      return CellType::kInteger;
    case Kind::kDouble:
      return isPrintable(item.asDouble()) ? CellType::kDouble : CellType::kPending;
    default:
      return CellType::kPending;
  }
}

// The start of a value that is `true`, text or MessagePack.
inline PackedItem firstItem(Tag tag, ByteReader& reader) {
  if (tag == Tag::kMessagePack) return readPacked(reader);
  return {tag == Tag::kTrue ? Kind::kTrue : Kind::kText, 0, reader.take(reader.rest().size())};
}

inline bool hasItems(Tag tag) { return tag == Tag::kTrue || tag == Tag::kText || tag == Tag::kMessagePack; }

// Reads the values of one shard after another. A method that returns false has met something that it cannot print.
class ValueReader {
 public:
  ValueReader(const GatherPlan& plan, const char* limit) : plan_(plan), limit_(limit), picked_(plan.fields) {}

  void useShard(size_t shard) { list_ = plan_.shapes.table[shard]; }

  // Calls `visit` with the number of each name of an object's shape, as long as it returns true.
  template <class Visit>
  bool forEachName(const PackedItem& object, Visit visit) const {
    const Array<uint32_t> table = plan_.shapes.table;
    if (object.number >= table[list_]) throwDamage("an object has an unknown shape");
    const size_t shape = table[list_ + 1 + object.number];
    for (size_t field = 1, count = table[shape]; field <= count; field++) {
      if (!visit(table[shape + field])) return false;
    }
    return true;
  }

  // Moves past what `item` holds.
  void skip(const PackedItem& item, ByteReader& reader, unsigned depth = 0) const {
    if (depth > kMaxPrintedDepth) throwDamage("a value nests too deep");
    if (item.kind == Kind::kText && !isText(item.bytes, limit_)) throwDamage("a text is not UTF-8");
    const auto skipNext = [&](uint32_t /*name*/) {
      skip(readPacked(reader), reader, depth + 1);
      return true;
    };
    if (item.kind == Kind::kObject) forEachName(item, skipNext);
    for (int64_t i = 0; item.kind == Kind::kArray && i < item.number; i++) skipNext(0);
  }

  // The JSON of a stored value, with only the chosen fields.
  bool printValue(Tag tag, Bytes bytes, Output& out) {
    ByteReader reader(bytes);
    if (tag == Tag::kList) return printList(reader, out);
    if (!hasItems(tag)) return false;
    const PackedItem item = firstItem(tag, reader);
    const bool picks = plan_.picks && item.kind == Kind::kObject;
    return (picks ? printPicked(item, reader, out) : print(item, reader, out)) && reader.done();
  }

  // The JSON of `item` and of what it holds.
  bool print(const PackedItem& item, ByteReader& reader, Output& out, unsigned depth = 0) const {
    const CellType type = cellTypeOf(item, limit_);
    if (type == CellType::kText) {
      putJsonString({item.bytes, limit_}, out);
    } else if (type != CellType::kPending) {
      putJsonScalar(type, item.number, out);
    } else {
      return depth < kMaxPrintedDepth && printOther(item, reader, out, depth);
    }
    return true;
  }

 private:
  bool printOther(const PackedItem& item, ByteReader& reader, Output& out, unsigned depth) const {
    bool printed = true;
    if (item.kind == Kind::kObject) {
      const size_t start = out.size();
      printed = forEachName(item, [&](uint32_t name) { return printMember(name, reader, out, depth + 1); });
      closeObject(start, out);
    } else if (item.kind == Kind::kArray) {
      out.put('[');
      for (int64_t i = 0; printed && i < item.number; i++) {
        if (i > 0) out.put(',');
        printed = print(readPacked(reader), reader, out, depth + 1);
      }
      out.put(']');
    } else {
      out.put('"');
      printed = item.kind == Kind::kTimestamp && putTimestamp(item.number, item.nanoseconds / 1000000, out);
      out.put('"');
    }
    return printed;
  }

  // The chosen fields come in the order in which they were chosen, not in that of the shape.
  bool printPicked(const PackedItem& object, ByteReader& reader, Output& out) {
    std::fill(picked_.begin(), picked_.end(), Bytes());
    forEachName(object, [&](uint32_t name) {
      if (name < picked_.size()) picked_[name] = reader.rest();
      skip(readPacked(reader), reader);
      return true;
    });
    const size_t start = out.size();
    for (uint32_t name = 0; name < picked_.size(); name++) {
      ByteReader field(picked_[name]);
      if (!field.done() && !printMember(name, field, out, 1)) return false;
    }
    closeObject(start, out);
    return true;
  }

  bool printList(ByteReader& reader, Output& out) {
    out.put('[');
    for (bool first = true; !reader.done(); first = false) {
      if (!first) out.put(',');
      const uint64_t head = reader.varint();
      const auto tag = static_cast<Tag>(head & 0xF);
      if (tag == Tag::kList || !printValue(tag, reader.take(head >> 4), out)) return false;
    }
    out.put(']');
    return true;
  }

  // With a comma before it, even if it is the first.
  bool printMember(uint32_t name, ByteReader& reader, Output& out, unsigned depth) const {
    const auto& [table, labels, starts] = plan_.shapes;
    const CellText label{slice(labels, starts[name], starts[size_t{name} + 1] - starts[name]),
                         labels.data() + labels.size()};
    const PackedItem item = readPacked(reader);
    const CellText text{item.bytes, limit_};
    const auto marks = [](const char* block) { return jsonEscapes(block) | highBytes(block); };
    if (item.kind == Kind::kText && label.isShort() && text.isShort() && !text.holds(marks)) {
      out.commit(putShortString(putShort(out.reserve(2 * kShortText + 2), label), text));
      return true;
    }
    out.put(label);
    return print(item, reader, out, depth);
  }

  static void closeObject(size_t start, Output& out) {
    if (out.size() == start) out.put(',');
    out.overwrite(start, "{");
    out.put('}');
  }

  const GatherPlan& plan_;
  const char* const limit_;
  size_t list_ = 0;
  // For each chosen field that the object in hand has, the bytes from its value on.
  std::vector<Bytes> picked_;
};

// Fills cells, which are null to begin with.
class Gatherer {
 public:
  Gatherer(const GatherPlan& plan, const Columns& out, Output& heap)
      : plan_(plan), out_(out), heap_(heap), limit_(out.source.data() + out.source.size()), values_(plan, limit_) {}

  // False if the whole row is for JavaScript.
  bool fill(const Row& row, size_t place) {
    if (row.tag == Tag::kMissing) return true;
    const Bytes bytes = valueIn(out_.source, row);
    ByteReader reader(bytes);
    values_.useShard(row.part);
    if (hasItems(row.tag)) {
      const PackedItem item = firstItem(row.tag, reader);
      if (item.kind == Kind::kObject && plan_.spreads) return spread(item, reader, place) && reader.done();
      if (item.kind != Kind::kObject && plan_.whole) {
        setItem(place, item, reader);
        return reader.done();
      }
    }
    return plan_.whole && setPrinted(place, [&] { return values_.printValue(row.tag, bytes, heap_); });
  }

 private:
  bool spread(const PackedItem& object, ByteReader& reader, size_t place) {
    const size_t first = place + (plan_.whole ? out_.capacity : 0);
    if (plan_.whole) out_.set(place, CellType::kRaw);
    return values_.forEachName(object, [&](uint32_t name) {
      const PackedItem item = readPacked(reader);
      if (name >= plan_.fields) {
        reader = skipped(item, reader);
        return plan_.picks;
      }
      setItem(first + name * out_.capacity, item, reader);
      return true;
    });
  }

  // Moves past what `item` holds, even if its cell is left pending.
  void setItem(size_t cell, const PackedItem& item, ByteReader& reader) {
    const CellType type = cellTypeOf(item, limit_);
    if (type == CellType::kText) {
      const auto start = static_cast<size_t>(item.bytes.data() - out_.source.data());
      out_.setSpan(cell, type, start, start + item.bytes.size());
    } else if (type != CellType::kPending) {
      out_.set(cell, type, item.number);
    } else {
      reader = setOther(cell, item, reader);
    }
  }

  // These two take and give copies, so that the loop over plain fields can keep its own in registers.
  LOOKASIDE_NOINLINE ByteReader setOther(size_t cell, PackedItem item, ByteReader reader) {
    const bool isBareDate = item.kind == Kind::kTimestamp && plan_.printed == CellType::kText;
    ByteReader printing = reader;
    const auto print = [&] {
      return isBareDate ? putTimestamp(item.number, item.nanoseconds / 1000000, heap_)
                        : values_.print(item, printing, heap_);
    };
    if (setPrinted(cell, print)) return printing;
    out_.set(cell, CellType::kPending);
    return skipped(item, reader);
  }

  LOOKASIDE_NOINLINE ByteReader skipped(PackedItem item, ByteReader reader) const {
    values_.skip(item, reader);
    return reader;
  }

  template <class Print>
  bool setPrinted(size_t cell, Print print) {
    const size_t start = heap_.size();
    const bool printed = plan_.printed != CellType::kPending && print();
    if (printed) {
      out_.setAdded(cell, plan_.printed, heap_, start);
    } else {
      heap_.truncate(start);
    }
    return printed;
  }

  const GatherPlan& plan_;
  const Columns out_;
  Output& heap_;
  const char* const limit_;
  ValueReader values_;
};

}  // namespace

size_t gather(const GatherPlan& plan, Array<int32_t> selected, const Columns& out, size_t room, Output& heap) {
  const size_t width = (plan.whole ? 1 : 0) + (plan.spreads ? plan.fields : 0);
  Gatherer gatherer(plan, out, heap);
  const auto setRow = [&](size_t place, CellType type) {
    for (size_t column = 0; column < width; column++) out.types[column * out.capacity + place] = type;
  };
  size_t place = 0;
  for (; place < std::min(selected.size(), out.capacity) && heap.size() < room; place++) {
    const int32_t row = selected[place];
    setRow(place, CellType::kNull);
    try {
      if (row == kNullRow || (row >= 0 && gatherer.fill(rowAt(out.source, row), place))) continue;
    } catch (const Damage&) {  // NOLINT(bugprone-empty-catch): decoding it in JavaScript fails too, and says why
    }
    setRow(place, CellType::kPending);
  }
  return place;
}

}  // namespace lookaside
