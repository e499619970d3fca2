#pragma once

#include <deque>
#include <string>
#include <vector>

#include "io/scratch_file.h"

namespace lookaside {

// Writes the tree of store/ranges/boundary_node.h from the leaves up, and holds one unfinished node for each level.
class BoundaryTreeBuilder {
 public:
  explicit BoundaryTreeBuilder(ScratchFile& nodes) : nodes_(nodes), levels_(1) {}

  // Boundaries must not descend. One that equals the last replaces it.
  void add(Bytes boundary, uint64_t target);
  // Returns the root's offset.
  uint64_t finish();

 private:
  struct Slot {
    std::string boundary;
    uint64_t target;
  };

  void addTo(size_t level, Slot slot);
  // Writes a level's node, and hands it to the level above.
  void close(size_t level);
  uint64_t write(size_t level);

  ScratchFile& nodes_;
  std::deque<std::vector<Slot>> levels_;
  std::string node_;
};

}  // namespace lookaside
