// A dictionary of ranges. The build has cut them, however they nest and overlap, into stretches that each have one
// answer or none, so a lookup is a search for the *boundary* at which its stretch starts:
//
//   boundary = folded leading parts | place
//
// A leaf's target is 0, or 1 more than the offset of a group in the records. Any other node's is the offset of a node.
#pragma once

#include "store/container.h"

namespace lookaside {

// Picks the shard of a point by its leading parts, so that all the ranges that may hold it lie together.
size_t routeByLeadingParts(Bytes key, size_t shards);

class RangeStore final : public ContainerStore {
 public:
  RangeStore(FileRef file, const Header& header);

  // A point that cannot be read is a miss whose value's bytes are not empty.
  bool advance(Lookup& lookup, Arena& arena) override;
  bool scan(uint64_t& position, Page& page, Arena& arena) override;

 private:
  // Turns the lookup's key into the boundary that a range from its point would have.
  bool readPoint(Lookup& lookup, Arena& arena);
  bool descend(Lookup& lookup) const;
  void readValue(Lookup& lookup) const;

  Bytes records_;
  Section boundaries_;
  std::string key_;
};

}  // namespace lookaside
