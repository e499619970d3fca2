#pragma once

#include <memory>

#include "compile/container_writer.h"

namespace lookaside {

// Gathers numbers in a scratch file, and writes them as narrow as the greatest allows.
class NumberTable {
 public:
  explicit NumberTable(const std::string& spillDirectory)
      : directory_(spillDirectory), numbers_(std::make_unique<ScratchFile>(spillDirectory)) {}

  void add(uint64_t number) {
    numbers_->append(bytesOf(number));
    greatest_ = std::max(greatest_, number);
  }

  // These two return the width. The first writes a `NarrowArray`, the second a `WeightTree`.
  unsigned write(ContainerWriter& out) const;
  unsigned writeTree(ContainerWriter& out);

 private:
  std::string directory_;
  std::unique_ptr<ScratchFile> numbers_;
  uint64_t greatest_ = 1;
};

}  // namespace lookaside
