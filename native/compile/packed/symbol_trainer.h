#pragma once

#include <map>
#include <optional>

#include "compile/packed/symbol_coder.h"

namespace lookaside {

// Finds the symbols for a shard's values, in the manner of FSST (Boncz, Neumann and Leis, 2020): spell a sample with
// the symbols so far, and keep those symbols, and those pairs of neighbours, that cover the most of it.
//
// FSST gives every symbol a byte, and two to a byte that is no symbol. Here the codes vary in length, since values hold
// binary numbers, whose bytes take all 256 forms.
class SymbolTrainer {
 public:
  // Values are offered in pieces of at most this size.
  static constexpr size_t kPieceBytes = 1024;

  // The sample is the pieces with the least hashes, so neither their order nor their repeats bear on it.
  void offer(Bytes piece, uint64_t hash);
  // Nothing if the symbols would not save the size of their own table. The `longest` value may be far more than the
  // sample, if it repeats itself.
  std::optional<SymbolCoder> train(size_t longest) const;

 private:
  // The next generation. Only one that `grows` has new symbols.
  SymbolCoder improve(SymbolCoder& coder, bool grows) const;
  // Of the sample.
  size_t savedBytes(SymbolCoder& coder) const;

  std::map<uint64_t, std::string> sample_;
  size_t bytes_ = 0;
  uint64_t greatestHash_ = UINT64_MAX;  // that may still enter
};

}  // namespace lookaside
