#pragma once

#include <string>
#include <vector>

#include "store/packed/symbol_table.h"

namespace lookaside {

struct Symbol {
  std::string bytes;
  uint64_t count = 0;  // how often it is expected
};

// Gives symbols their codes, and spells bytes with them. See store/packed/symbol_table.h.
class SymbolCoder {
 public:
  // Symbol `n` below 256 must be the byte `n`, so that anything can be spelled. There must be at most 2^`width`.
  SymbolCoder(std::vector<Symbol> symbols, unsigned width);

  const std::vector<Symbol>& symbols() const { return symbols_; }
  unsigned width() const { return width_; }
  // The section that `SymbolTable` reads.
  std::string table() const;

  // The symbols that spell `text` in the fewest bits, or nearly. They last until the next call.
  const std::vector<uint16_t>& spell(Bytes text);
  // Appends the codes of a value's next piece, but for the bits that do not fill a byte.
  void encode(Bytes piece, std::string& out);
  // Appends those, and so ends the value.
  void finish(std::string& out);

 private:
  static constexpr uint16_t kNoSymbol = UINT16_MAX;

  struct Code {
    uint16_t firstSlot;
    uint8_t bits;
  };
  // Of the trie of the symbols, in a hash table. A node's number is 256 more than that of the edge that leads to it,
  // except that the first byte leads to the node of its own number.
  struct Edge {
    uint32_t from = UINT32_MAX;  // node << 8 | byte
    uint16_t symbol = kNoSymbol;
    uint8_t bits = 0;
    bool leadsOn = false;
  };
  // The best way to spell a text up to some place, by its last symbol.
  struct Step {
    uint32_t bits;
    uint16_t symbol;
    uint16_t length;
  };

  void assignCodes();
  void buildTrie();
  // The place of this edge, or the free one where it belongs.
  uint32_t placeOf(uint32_t from) const;

  std::vector<Symbol> symbols_;
  unsigned width_;
  std::vector<Code> codes_;
  std::vector<Edge> edges_;
  std::vector<Step> steps_;
  std::vector<uint16_t> spelling_;
  uint64_t pending_ = 0;
  unsigned pendingBits_ = 0;
};

}  // namespace lookaside
