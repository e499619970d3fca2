#include "store/packed/symbol_table.h"

#include <array>
#include <cstddef>

namespace lookaside {

SymbolTable::SymbolTable(Bytes section, uint64_t width) : width_(static_cast<unsigned>(width)) {
  if (width < 1 || width > kMostWidth) throwDamage("its symbols' codes have an impossible width");
  slots_ = slice(section, 0, sizeof(Slot) << width);
  symbols_ = section.substr(slots_.size());
}

// Every symbol is copied at the greatest length, and the last few may lie beyond the value, so that no branch depends
// on a code. Whatever a slot holds, it gives at least a byte.
inline void SymbolTable::advance(Decoding& decoding) const {
  // Copies, since a write through `out` might change any of them for all that the compiler knows.
  const char* const slots = slots_.data();
  const Bytes symbols = symbols_;
  const unsigned shift = 64 - width_;
  char* out = decoding.out;
  uint64_t bit = decoding.bit;
  if (bit / 8 >= decoding.codeBytes) throwDamage("a value's codes end before it does");
  uint64_t window = swapBytes64(load<uint64_t>(decoding.codes + bit / 8)) << bit % 8;
  for (size_t i = 0; i < kCodesAtOnce; i++) {
    // Field by field: three loads take fewer instructions than one load and its shifts.
    const char* const slot = slots + (window >> shift) * sizeof(Slot);
    const size_t bits = load<uint8_t>(slot + offsetof(Slot, bits));
    const size_t lengthLess1 = load<uint8_t>(slot + offsetof(Slot, lengthLess1));
    const size_t start = load<uint16_t>(slot + offsetof(Slot, start));
    if (start > symbols.size()) throwDamage("a symbol lies outside its table");
    std::memcpy(out, symbols.data() + start, kLongestSymbol);
    out += lengthLess1 % kLongestSymbol + 1;
    window <<= bits % 64;
    bit += bits;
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
