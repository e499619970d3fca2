// How much a word or a gram says about the keys that have it. Builds and searches must agree on this.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace lookaside {

class Rarity {
 public:
  explicit Rarity(uint64_t keys) : keys_(static_cast<double>(keys)), greatest_(frequencyLog(0)) {}

  // Of something that `count` keys have: the inverse document frequency, scaled to be 1 for what no key has.
  double of(uint64_t count) const { return frequencyLog(count) / greatest_; }

  // A whole number, so that sums are exact in any order, and a small one, so that they fit in 16 bits.
  uint32_t gramMass(uint64_t count) const {
    const double rarity = of(count);
    return static_cast<uint32_t>(std::max(std::lround(255 * rarity * rarity), 1L));
  }

 private:
  double frequencyLog(uint64_t count) const {
    return std::log((keys_ + 1) / (std::min(static_cast<double>(count), keys_) + 0.5));
  }

  double keys_;
  double greatest_;
};

}  // namespace lookaside
