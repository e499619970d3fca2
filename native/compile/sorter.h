#pragma once

#include <memory>
#include <string>
#include <vector>

#include "compile/sort_buffer.h"
#include "io/scratch_file.h"

namespace lookaside {

// Sorts any number of records by key within a memory budget. Equal keys keep their order.
//
// Half of the budget fills while another thread sorts and spills the other half. Reading takes at most five eighths,
// and leaves the rest to the reader.
class Sorter {
 public:
  Sorter(size_t memoryBytes, std::string directory, Progress& progress);

  void add(Pieces key, Pieces payload) {
    if (!filling_.add(key, payload)) addAfterSpill(key, payload);
  }

  // Ends the input. The result must not outlive the sorter.
  std::unique_ptr<RecordSource> finish();

 private:
  struct Run {
    uint64_t begin;
    uint64_t end;
  };
  using Sources = std::vector<std::unique_ptr<RecordSource>>;

  void addAfterSpill(Pieces key, Pieces payload);
  Run write(RecordSource& source, ScratchFile& file);
  Sources openRuns(size_t first, size_t count) const;
  // Merges neighbouring runs until few enough are left to be read side by side.
  void reduceRuns();

  size_t memoryBytes_;
  std::string directory_;
  Progress& progress_;
  SortBuffer filling_;
  SortBuffer spilling_;
  std::unique_ptr<ScratchFile> file_;  // holds all the runs
  std::vector<Run> runs_;
  Job spill_;
};

}  // namespace lookaside
