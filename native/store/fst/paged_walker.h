#pragma once

#include "search/index.h"
#include "store/fst/fst.h"

namespace lookaside {

// A walker for attempts (see io/pager.h). It is compiled apart, so that the walks of a cached file pay nothing for it.
class PagedWalker final : public Walker {
 public:
  explicit PagedWalker(const Fst& fst) : fst_(fst) {}

  void walk(const Pattern& pattern, const HitSink& sink) override;
  size_t follow(Bytes text, std::vector<size_t>& keyLengths) override;

 private:
  Fst fst_;
};

}  // namespace lookaside
