#include "store/packed/expansion.h"

#include "search/answer_limits.h"

namespace lookaside {

void Expansion::unpack(Value& value) {
  const PackedValues& packed = stores_[value.part]->packed();
  const auto [bytes, length, tag, coded] = packed.open(value);
  value.tag = tag;
  value.bytes = {coded ? startDecoding(packed.symbols(), bytes, length) : bytes.data(), length};
}

char* Expansion::startDecoding(const SymbolTable& symbols, Bytes codes, size_t length) {
  std::unique_ptr<char[]>* const large = length >= kLargeValueBytes ? &large_[{codes.data(), length}] : nullptr;
  if (large != nullptr && *large) return large->get();
  bytes_ += length;
  checkAnswerBytes(bytes_);
  const size_t room = length + SymbolTable::kSlackBytes;
  if (large != nullptr) large->reset(new char[room]);  // NOLINT(modernize-make-unique): it would zero them
  char* const out = large != nullptr ? large->get() : arena_.allocate(room);
  if (count_ == waiting_.size()) finish();
  waiting_[count_++] = {&symbols, codes.data(), codes.size(), 0, out, out + length};
  return out;
}

}  // namespace lookaside
