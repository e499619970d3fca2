// Writes the results of a query as the rows of columns/rows.h.
#pragma once

#include <new>
#include <unordered_map>

#include "binding/convert.h"
#include "columns/rows.h"
#include "search/answer_limits.h"
#include "search/ranking.h"

namespace lookaside {

// Remembers the first row of each large value. A smaller one costs less to copy than to remember.
class Repeats {
 public:
  // The first row that has `row`'s entry.
  size_t firstRowOf(const Entry& entry, size_t row) {
    if (entry.value.bytes.size() < kLargeValueBytes) return row;
    const auto& [first, key, size] =
        seen_.try_emplace(entry.value.bytes.data(), Seen{row, entry.key, entry.value.bytes.size()}).first->second;
    return key == entry.key && size == entry.value.bytes.size() ? first : row;
  }

 private:
  struct Seen {
    size_t row;
    Bytes key;
    size_t size;
  };
  std::unordered_map<const char*, Seen> seen_;
};

inline Match asMatch(const Match& match) { return match; }
inline Match asMatch(const Entry& entry) { return {entry, {}}; }
inline Match asMatch(const Value& value) { return {{{}, value}, {}}; }

// Bytes that follow an item's value.
template <class Item>
Bytes trailerOf(const Item& /*item*/) {
  return {};
}

// Copies matches, entries or values into the thread's buffer, and returns nothing; or, if they do not fit there, into
// a new one, and returns that.
template <class Item>
Napi::Value writeRows(Napi::Env env, ThreadState& state, const Item* items, size_t count) {
  size_t length = kRowsHeadBytes + count * sizeof(Row);
  Repeats repeats;
  for (size_t i = 0; i < count; i++) {
    const Entry entry = asMatch(items[i]).entry;
    if (repeats.firstRowOf(entry, i) == i) length += entry.key.size() + entry.value.bytes.size();
    length += trailerOf(items[i]).size();
  }
  checkAnswerBytes(length);
  Napi::ArrayBuffer large;
  if (length > state.rowsCapacity) large = newBuffer(env, length);
  char* const out = large.IsEmpty() ? state.rows : static_cast<char*>(large.Data());

  const uint32_t head[] = {static_cast<uint32_t>(count), static_cast<uint32_t>(length)};
  std::memcpy(out, head, sizeof head);
  auto at = static_cast<uint32_t>(kRowsHeadBytes + count * sizeof(Row));
  const auto put = [&](Bytes bytes) { return at += static_cast<uint32_t>(bytes.copy(out + at, bytes.size())); };
  for (size_t i = 0; i < count; i++) {
    const Match match = asMatch(items[i]);
    const Entry& entry = match.entry;
    const auto placeOf = [out](size_t row) { return out + kRowsHeadBytes + row * sizeof(Row); };
    // Field by field, straight into place: a row put together first would be read back before its stores had landed.
    Row& row = *new (placeOf(i)) Row;
    if (const size_t first = repeats.firstRowOf(entry, i); first != i) {
      row = load<Row>(placeOf(first));
    } else {
      row.keyStart = at;
      row.valueStart = put(entry.key);
      row.valueEnd = put(entry.value.bytes);
    }
    row.tag = entry.value.tag;
    row.distance = static_cast<uint8_t>(match.distance | (entry.value.tied ? kTiedBit : 0));
    row.part = entry.value.part;
    row.weight = static_cast<double>(entry.weight);
    row.start = match.start | match.score;
    row.end = match.end;
    if (const Bytes trailer = trailerOf(items[i]); !trailer.empty()) {
      row.end = at;
      put(trailer);
    }
  }
  return large;
}

template <class Item>
Napi::Value writeRows(Napi::Env env, ThreadState& state, const std::vector<Item>& items) {
  return writeRows(env, state, items.data(), items.size());
}

}  // namespace lookaside
