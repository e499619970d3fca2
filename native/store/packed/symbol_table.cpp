#include "store/packed/symbol_table.h"

#include <algorithm>
#include <array>

namespace lookaside {

SymbolTable::SymbolTable(Bytes section, uint64_t width) : width_(static_cast<unsigned>(width)) {
  if (width < 1 || width > kMostWidth) throwDamage("its symbols' codes have an impossible width");
  slots_ = slice(section, 0, sizeof(Slot) << width);
  symbols_ = section.substr(slots_.size());
}

// Every symbol is copied at the greatest length, and the last few may lie beyond the value, so that no branch depends
// on a code. Whatever a slot holds, it gives at least a byte and stays within the table.
inline void SymbolTable::advance(Decoding& decoding) const {
  // Copies, since a write through `out` might change any of them for all that the compiler knows.
  const char* const slots = slots_.data();
  const Bytes symbols = symbols_;
  const unsigned shift = 64 - width_;
  char* out = decoding.out;
  uint64_t bit = decoding.bit;
  if (bit / 8 >= decoding.codeBytes) throwDamage("a value's codes end before it does");
  uint64_t window = __builtin_bswap64(load<uint64_t>(decoding.codes + bit / 8)) << bit % 8;
  for (size_t i = 0; i < kCodesAtOnce; i++) {
    const auto slot = load<uint32_t>(slots + (window >> shift) * sizeof(Slot));
    std::memcpy(out, symbols.data() + std::min<size_t>(slot >> 16, symbols.size()), kLongestSymbol);
    out += (slot >> 8) % kLongestSymbol + 1;
    window <<= slot % 64;
    bit += slot % 64;
  }
  decoding.out = out;
  decoding.bit = bit;
}

// Where a code starts is known only once the one before it has been looked up. So the values take turns, and the
// processor works on several such chains at once.
void SymbolTable::decode(Decoding* decodings, size_t count) {
  constexpr size_t kSideBySide = 32;
  std::array<Decoding*, kSideBySide> pending;
  for (size_t next = 0, busy = 0; next < count || busy > 0;) {
    while (next < count && busy < kSideBySide) pending[busy++] = &decodings[next++];
    size_t kept = 0;
    for (size_t i = 0; i < busy; i++) {
      Decoding& decoding = *pending[i];
      decoding.table->advance(decoding);
      pending[kept] = &decoding;
      kept += decoding.out < decoding.end ? 1 : 0;
    }
    busy = kept;
  }
}

}  // namespace lookaside
