#pragma once

#include <string>
#include <vector>

#include "compile/state_register.h"
#include "io/scratch_file.h"

namespace lookaside {

// Builds the automaton of store/fst.h from keys in order (Daciuk, Mihov, Watson and Watson, 2000).
//
// Only the path of the latest key is open. When the next key leaves that path, the states behind the fork can gain no
// more edges, so each is replaced by an equal one that was written before, or is written now.
class AutomatonBuilder {
 public:
  AutomatonBuilder(ScratchFile& out, bool numbered);

  // Each key must be greater than the one before.
  void add(Bytes key);
  // Returns the root.
  State finish();

 private:
  struct OpenState {
    uint32_t firstEdge;  // in `edges_`; its edges run up to the next open state's
    bool final;
  };
  struct ClosedEdge {
    State target;
    uint64_t keys;  // at or below the target
    uint8_t label;
  };

  // Closes the deepest open state.
  ClosedEdge close(bool& written);
  void closeBelow(size_t depth);
  State write(const ClosedEdge* edges, size_t count, bool final);

  ScratchFile& out_;
  bool numbered_;
  StateRegister register_;
  std::string key_;
  std::vector<OpenState> path_;  // one more than the key has bytes
  std::vector<ClosedEdge> edges_;
};

}  // namespace lookaside
