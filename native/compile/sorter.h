#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "compile/sort_buffer.h"
#include "io/scratch_file.h"

namespace lookaside {

// Sorts any number of records by key within a memory budget. Equal keys keep their order.
//
// One buffer fills while another thread sorts the one before it into a *run*. Buffers start small, so that they are
// sorted in the processor's cache and neither thread waits long for the other, and grow with the input, so that runs
// stay few. Runs are held in half of the budget, and the rest are spilled. Reading takes at most five eighths, and
// leaves the rest to the reader.
class Sorter {
 public:
  Sorter(size_t memoryBytes, std::string directory, Progress& progress);

  void add(Pieces key, Pieces payload) {
    if (!filling_->add(key, payload)) addToNextRun(key, payload);
  }

  // Ends the input. The result must not outlive the sorter.
  std::unique_ptr<RecordSource> finish();

 private:
  struct Run {
    std::unique_ptr<SortBuffer> held;  // null once it lies in the file
    uint64_t begin = 0;
    uint64_t end = 0;
  };

  size_t nextCapacity() const;
  void addToNextRun(Pieces key, Pieces payload);
  // Adds a sorted buffer whose keys share `prefix`.
  void addRun(std::unique_ptr<SortBuffer> buffer, Bytes prefix);
  // Spills the latest runs until no more than `mostBytes` are held. Returns a buffer that this emptied, if any.
  std::unique_ptr<SortBuffer> spillDownTo(size_t mostBytes);
  Run write(RecordSource& source, ScratchFile& file);
  std::unique_ptr<RecordSource> merge(size_t first, size_t count);
  // Merges neighbouring runs until few enough are left to be read side by side.
  void reduceRuns();

  size_t memoryBytes_;
  std::string directory_;
  Progress& progress_;
  std::vector<Run> runs_;
  size_t heldBytes_ = 0;
  size_t longestMisfit_ = 0;           // of the records that found a buffer full
  std::optional<std::string> prefix_;  // of the keys of all runs
  std::unique_ptr<ScratchFile> file_;
  std::unique_ptr<SortBuffer> filling_;
  std::unique_ptr<SortBuffer> other_;  // what the job sorts, and then an empty buffer or none
  Job job_;
};

}  // namespace lookaside
