#pragma once

#include "compile/container_writer.h"
#include "compile/words/gram_inverter.h"
#include "compile/words/ranked_keys.h"
#include "store/words/layout.h"

namespace lookaside {

// Writes the section of store/words/layout.h, in passes that each hand on a scratch file.
class WordIndexWriter {
 public:
  WordIndexWriter(const BuildContext& context, ContainerWriter& out) : context_(context), out_(out) {}

  // Takes the keys to have so many `parts`, and indexes the last.
  void write(const RankedKeys& keys, unsigned parts);

 private:
  class VocabularyWriter;

  void writePlaces(const RankedKeys& keys, unsigned parts, ScratchFile& byRank);
  void writeWordLists(const ScratchFile& byRank);
  void sortBySeat(const ScratchFile& byRank, Sorter& sorter) const;
  void writeSeats(RecordSource& sorted, ScratchFile& bySeat);
  void writeGramLists(const ScratchFile& bySeat);
  void invert(const ScratchFile& texts, size_t memoryBytes, GramLists& lists) const;
  void endPiece(Piece piece, uint64_t parameter);

  const BuildContext& context_;
  ContainerWriter& out_;
  uint64_t keys_ = 0;
  PieceTable pieces_{};
};

// Writes the sections that `wordIndex`, `link` and `synonyms` ask for.
void writeWordIndexes(const BuildContext& context, const RankedKeys& keys, ContainerWriter& out);

}  // namespace lookaside
