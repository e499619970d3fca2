#include "store/packed/symbol_table.h"

#include <algorithm>

namespace lookaside {

SymbolTable::SymbolTable(Bytes section, uint64_t width) : width_(static_cast<unsigned>(width)) {
  if (width < 1 || width > kMostWidth) throwDamage("its symbols' codes have an impossible width");
  slots_ = slice(section, 0, sizeof(Slot) << width);
  symbols_ = section.substr(slots_.size());
}

// Every symbol is copied at the greatest length, and the last few may lie beyond the value, so that no branch depends
// on a code. Whatever a slot holds, it gives at least a byte and stays within the table.
void SymbolTable::decode(Bytes codes, char* out, size_t length) const {
  if (slots_.empty()) throwDamage("a value is coded, but there is no table of symbols");
  // Copies, since a write through `out` might change the members for all that the compiler knows.
  const char* const slots = slots_.data();
  const Bytes symbols = symbols_;
  const unsigned shift = 64 - width_;
  const char* const end = out + length;
  for (uint64_t bit = 0; out < end;) {
    if (bit / 8 >= codes.size()) throwDamage("a value's codes end before it does");
    uint64_t window = __builtin_bswap64(load<uint64_t>(codes.data() + bit / 8)) << bit % 8;
    for (size_t i = 0; i < kCodesAtOnce; i++) {
      const auto slot = load<uint32_t>(slots + (window >> shift) * sizeof(Slot));
      std::memcpy(out, symbols.data() + std::min<size_t>(slot >> 16, symbols.size()), kLongestSymbol);
      out += (slot >> 8) % kLongestSymbol + 1;
      window <<= slot % 64;
      bit += slot % 64;
    }
  }
}

}  // namespace lookaside
