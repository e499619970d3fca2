#pragma once

#include <vector>

#include "io/pager.h"
#include "store/store.h"

namespace lookaside {

// Runs many lookups side by side. Each round asks for the bytes that every lookup needs next, and only then reads
// any, so their waits overlap. It asks the processor while the file is cached, and the disk while it is not.
class Stages {
 public:
  // Enough to keep a disk's queue full.
  static constexpr size_t kBatch = 256;

  // Finishes up to `kBatch` lookups.
  void run(Lookup* lookups, size_t count, Arena& arena);
  // Runs the searches with the numbers below `count`: one after another while the file is cached, and side by side
  // while it is not. A search may then be attempted several times, and the last one counts. See io/pager.h.
  void search(size_t count, const Pager::Attempt& attempt);

 private:
  static constexpr size_t kFirstSearchBatch = 4;

  template <class Work>
  void runWarm(Work&& work);
  // Whether this thread has read from a disk since the last call.
  bool readFromDisk();

  bool cold_ = false;
  uint64_t diskReads_ = 0;
  Pager pager_;
  size_t searchBatch_ = kFirstSearchBatch;
};

}  // namespace lookaside
