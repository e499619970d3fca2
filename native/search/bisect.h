#pragma once

#include <cstdint>

namespace lookaside {

// The first index from `begin` up to `end` that passes `test`, or else `end`. All that follow it must pass too; in a
// damaged file, where they may not, the result is still within those bounds.
template <class Test>
uint64_t firstWhere(uint64_t begin, uint64_t end, Test&& test) {
  while (begin < end) {
    const uint64_t middle = begin + (end - begin) / 2;
    if (test(middle)) {
      end = middle;
    } else {
      begin = middle + 1;
    }
  }
  return begin;
}

}  // namespace lookaside
