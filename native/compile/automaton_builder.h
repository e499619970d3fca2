#pragma once

#include <string>
#include <vector>

#include "compile/state_writer.h"
#include "io/job.h"

namespace lookaside {

// Builds the automaton of store/fst/fst.h from keys in order (Daciuk, Mihov, Watson and Watson, 2000).
//
// Only the path of the latest key is open. When the next key leaves that path, the states behind the fork can gain no
// more edges. They are closed, and go in batches to a `StateWriter` on another thread.
class AutomatonBuilder {
 public:
  // Nothing else may use `out` until `finish` has returned.
  AutomatonBuilder(ScratchFile& out, bool numbered) : writer_(out, numbered) {}

  // Each key must be greater than the one before.
  void add(Bytes key);
  // Returns the root.
  State finish();

 private:
  struct OpenState {
    uint64_t hash = 0;  // of its closed edges
    uint16_t edgeCount = 0;
    bool final = false;
  };

  void closeBelow(size_t depth);

  StateWriter writer_;
  std::vector<ClosedState> writing_;
  alignas(64) std::vector<ClosedState> filling_;
  std::string key_;
  std::vector<OpenState> path_ = {OpenState()};  // by depth; blank beyond the key's end
  Job job_;
};

}  // namespace lookaside
