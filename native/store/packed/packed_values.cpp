#include "store/packed/packed_values.h"

#include "store/group.h"

namespace lookaside {

Bytes PackedValues::groupOf(const Value& value) const {
  const SharedPlace place = SharedPlace::read(value.bytes);
  return slice(shared_, place.offset, place.length);
}

PackedValues::Opened PackedValues::open(Value value) const {
  if (value.tag == Tag::kShared) {
    ByteReader group(groupOf(value));
    bool more = false;
    value = readEntry(group, {}, more).value;
  }
  const auto tag = static_cast<Tag>(static_cast<unsigned>(value.tag) % kCodedTag);
  if (tag == Tag::kShared) throwDamage("a shared value refers to another");
  if (tag == value.tag) return {value.bytes, value.bytes.size(), tag, false};
  if (symbols_.empty()) throwDamage("a value is coded, but there is no table of symbols");
  ByteReader reader(value.bytes);
  const uint64_t length = reader.varint();
  // A code has at least one bit.
  if (length > kMaxValueBytes || length > reader.rest().size() * 8 * SymbolTable::kLongestSymbol) {
    throwDamage("a value is longer than its codes can spell");
  }
  return {reader.rest(), length, tag, true};
}

}  // namespace lookaside
