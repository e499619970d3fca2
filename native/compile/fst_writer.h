#pragma once

#include <optional>

#include "compile/automaton_builder.h"
#include "compile/container_writer.h"
#include "compile/hash_index_writer.h"
#include "compile/number_table.h"
#include "compile/sorter.h"

namespace lookaside {

// Writes the file of store/fst/fst_store.h. Keys must come in order.
//
// Records go straight to the file. The other sections grow beside them in scratch files, and are copied in at the end.
class FstWriter final : public PartWriter {
 public:
  explicit FstWriter(const BuildContext& context);

  void add(Bytes key, const std::vector<Entry>& entries) override;
  ContainerWriter* container() override { return &out_; }
  uint64_t finish(const std::string& path) override { return writeSections().finish(path); }
  // For a caller that has a section to add, and then finishes the file itself.
  ContainerWriter& writeSections();

 private:
  // The sections that lead to the records.
  void writeTables(uint64_t recordBytes);
  void writeAutomaton(SectionType type, const ScratchFile& states, State root);
  // Returns the root.
  State buildSuffixAutomaton(ScratchFile& states);

  const BuildContext& context_;
  ContainerWriter out_;
  ScratchFile states_;
  std::optional<AutomatonBuilder> builder_;
  NumberTable offsets_;
  NumberTable weights_;
  std::optional<HashIndexWriter> hashIndex_;
  std::optional<Sorter> reversedKeys_;
  std::string reversed_;
};

}  // namespace lookaside
