#include "compile/number_table.h"

#include "store/fst/weight_tree.h"

namespace lookaside {

unsigned NumberTable::write(ContainerWriter& out) const {
  const unsigned width = widthOf(greatest_);
  for (ScratchReader reader(*numbers_); !reader.done();) out.append(bytesOf(reader.fixed<uint64_t>()).substr(0, width));
  return width;
}

unsigned NumberTable::writeTree(ContainerWriter& out) {
  while (numbers_->size() > sizeof(uint64_t)) {
    write(out);
    auto above = std::make_unique<ScratchFile>(directory_);
    for (ScratchReader reader(*numbers_); !reader.done();) {
      uint64_t greatest = 0;
      for (uint64_t i = 0; i < WeightTree::kFanOut && !reader.done(); i++) {
        greatest = std::max(greatest, reader.fixed<uint64_t>());
      }
      above->append(bytesOf(greatest));
    }
    numbers_ = std::move(above);
  }
  return write(out);
}

}  // namespace lookaside
