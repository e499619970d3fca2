#pragma once

#include "io/bytes.h"

namespace lookaside {

// The two halves of the 128-bit product, folded together.
inline uint64_t mix(uint64_t a, uint64_t b) {
  const WideProduct product = multiplyWide(a, b);
  return product.low ^ product.high;
}

// Places keys in a hash file, so it is part of the format and must never change.
inline uint64_t hashKey(Bytes key) {
  // The fractional parts of the square roots of 2, 3 and 5.
  constexpr uint64_t kA = 0x6A09E667F3BCC909, kB = 0xBB67AE8584CAA73B, kC = 0x3C6EF372FE94F82B;
  const char* at = key.data();
  const size_t size = key.size();
  uint64_t state = kB;
  uint64_t first = 0;
  uint64_t second = 0;
  // The last two words may overlap each other and the rounds before them, which saves a loop over the odd bytes.
  if (size >= 8) {
    size_t done = 0;
    for (; size - done > 16; done += 16) {
      state = mix(load<uint64_t>(at + done) ^ kA, load<uint64_t>(at + done + 8) ^ state);
    }
    first = load<uint64_t>(at + (size > 16 ? size - 16 : 0));
    second = load<uint64_t>(at + size - 8);
  } else if (size >= 4) {
    first = load<uint32_t>(at);
    second = load<uint32_t>(at + size - 4);
  } else if (size > 0) {
    first = load<uint8_t>(at) | load<uint8_t>(at + size / 2) << 8 | load<uint8_t>(at + size - 1) << 16;
  }
  return mix(mix(first ^ kA, second ^ state) ^ size, kC);
}

}  // namespace lookaside
