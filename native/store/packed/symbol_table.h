// Decodes values that were written as symbols: strings of 1 to 16 bytes, each with a prefix code.
//
//   section = slots | the symbols' bytes
//   slot    = u8 bits of the code | u8 length - 1 | u16 where the symbol starts
//
// There is a slot for every string of `width` bits, which names the symbol whose code that string starts with. So the
// table is used where it lies, and opening a file builds nothing.
#pragma once

#include "io/bytes.h"

namespace lookaside {

class SymbolTable {
 public:
  static constexpr size_t kLongestSymbol = 16;
  static constexpr unsigned kMostWidth = 13;
  // So many codes are sure to lie in eight bytes, wherever in the first they start.
  static constexpr size_t kCodesAtOnce = 57 / kMostWidth;
  // How far `decode` may write beyond the value.
  static constexpr size_t kSlackBytes = kCodesAtOnce * kLongestSymbol;

  struct Slot {
    uint8_t bits;
    uint8_t lengthLess1;
    uint16_t start;
  };

  // A value that is to be written from `out` up to `end`. Eight bytes after `codes` must be readable.
  struct Decoding {
    const SymbolTable* table;
    const char* codes;
    size_t codeBytes;
    uint64_t bit;
    char* out;
    const char* end;
  };

  SymbolTable() = default;
  // Sixteen bytes after `section` must be readable.
  SymbolTable(Bytes section, uint64_t width);

  bool empty() const { return slots_.empty(); }
  // Finishes these, whose tables must not be empty.
  static void decode(Decoding* decodings, size_t count);

 private:
  // Writes the next few symbols.
  void advance(Decoding& decoding) const;

  Bytes slots_;
  Bytes symbols_;
  unsigned width_ = 0;
};

}  // namespace lookaside
