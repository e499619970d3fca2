// Every result crosses to JavaScript in one buffer, read by src/dictionary/rows.ts:
//
//   u32 count | u32 length of it all | rows | keys and values
#pragma once

#include "binding/convert.h"
#include "search/ranking.h"

namespace lookaside {

struct Row {
  uint32_t keyStart;
  uint32_t valueStart;  // and the key's end
  uint32_t valueEnd;
  Tag tag;
  uint8_t distance;
  uint16_t part;
  double weight;
  uint32_t start;
  uint32_t end;
};
static_assert(sizeof(Row) == 32);

constexpr size_t kRowsHeadBytes = 8;

inline Match asMatch(const Match& match) { return match; }
inline Match asMatch(const Entry& entry) { return {entry, {}}; }
inline Match asMatch(const Value& value) { return {{{}, value}, {}}; }

// Copies matches, entries or values into the thread's buffer, and returns nothing; or, if they do not fit there, into
// a new one, and returns that.
template <class Item>
Napi::Value writeRows(Napi::Env env, ThreadState& state, const Item* items, size_t count) {
  size_t length = kRowsHeadBytes + count * sizeof(Row);
  for (size_t i = 0; i < count; i++) {
    const Entry entry = asMatch(items[i]).entry;
    length += entry.key.size() + entry.value.bytes.size();
  }
  if (length > INT32_MAX) throw Error(Code::kLimit, "The results exceed 2 GiB. Ask for fewer at once.");
  Napi::ArrayBuffer large;
  if (length > state.rowsCapacity) large = Napi::ArrayBuffer::New(env, length);
  char* const out = large.IsEmpty() ? state.rows : static_cast<char*>(large.Data());

  const uint32_t head[] = {static_cast<uint32_t>(count), static_cast<uint32_t>(length)};
  std::memcpy(out, head, sizeof head);
  auto at = static_cast<uint32_t>(kRowsHeadBytes + count * sizeof(Row));
  const auto put = [&](Bytes bytes) { return at += static_cast<uint32_t>(bytes.copy(out + at, bytes.size())); };
  for (size_t i = 0; i < count; i++) {
    const Match match = asMatch(items[i]);
    const Entry& entry = match.entry;
    // The members of a braced list are evaluated in order.
    const Row row{at,
                  put(entry.key),
                  put(entry.value.bytes),
                  entry.value.tag,
                  static_cast<uint8_t>(match.distance),
                  entry.value.part,
                  static_cast<double>(entry.weight),
                  match.start,
                  match.end};
    std::memcpy(out + kRowsHeadBytes + i * sizeof(Row), &row, sizeof row);
  }
  return large;
}

template <class Item>
Napi::Value writeRows(Napi::Env env, ThreadState& state, const std::vector<Item>& items) {
  return writeRows(env, state, items.data(), items.size());
}

}  // namespace lookaside
