#include "store/packed/expansion.h"

#include "io/stop_check.h"
#include "search/answer_limits.h"

namespace lookaside {

void Expansion::unpack(Value& value) {
  const PackedValues& packed = stores_[value.part]->packed();
  const auto [bytes, length, tag, coded] = packed.open(value);
  value.tag = tag;
  if (!coded) {
    value.bytes = bytes;
  } else if (length >= kLargeValueBytes) {
    value.bytes = {decodeLarge(packed.symbols(), bytes, length), length};
  } else {
    spend(length);
    char* const out = arena_.allocate(length + SymbolTable::kSlackBytes);
    packed.symbols().decode(bytes, out, length);
    value.bytes = {out, length};
  }
}

char* Expansion::decodeLarge(const SymbolTable& symbols, Bytes codes, size_t length) {
  std::unique_ptr<char[]>& out = large_[{codes.data(), length}];
  if (out) return out.get();
  spend(length);
  countSteps(static_cast<int64_t>(length / kLargeValueBytes));
  out.reset(new char[length + SymbolTable::kSlackBytes]);  // NOLINT(modernize-make-unique): it would zero them
  symbols.decode(codes, out.get(), length);
  return out.get();
}

void Expansion::spend(size_t length) {
  spent_ += length;
  checkAnswerBytes(spent_);
}

}  // namespace lookaside
